//! A path under the ULE delay model, as the bare numbers that the solvers need.
//!
//! The source is Morgenshtein, Friedman, Ginosar and Kolodny, "Unified Logical Effort: A Method for
//! Delay Evaluation and Minimization in Logic Paths With RC Interconnect" (IEEE Trans. VLSI
//! Systems, 2010), equations 1-7 and 26-33. Equation numbers here are that paper's.
//!
//! Resistances are in kΩ, so that a resistance times a capacitance in fF is a delay in ps.

use crate::model::fit::Edge;
use crate::model::rc_tree::{NodeId, RcTree};
use crate::model::{Design, Rc, Stage, Technology};

/// One stage as bare numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// Output resistance at size 1; at size x it is this over x.
    pub unit_kohm: f64,
    /// Input capacitance at size 1; at size x it is this times x.
    pub unit_cin_ff: f64,
    /// τ·p.
    pub parasitic_ps: f64,
    pub wire_kohm: f64,
    pub wire_ff: f64,
    pub near_ff: f64,
    pub far_ff: f64,
    pub branching: f64,
    pub min_size: f64,
    pub max_size: f64,
}

impl Link {
    pub fn new(stage: &Stage, technology: &Technology) -> Self {
        let wire = technology.wire_rc(stage.wire);
        let (effort, unit_cin_ff) = technology.input(&stage.gate, stage.pin);
        let (min_size, max_size) = stage.size_range(technology);

        let link = Self {
            unit_kohm: effort.g * technology.tau_ps() / unit_cin_ff,
            unit_cin_ff,
            parasitic_ps: effort.p * technology.tau_ps(),
            wire_kohm: wire.r_ohm / 1000.0,
            wire_ff: wire.c_ff,
            near_ff: stage.near_load_ff,
            far_ff: stage.far_load_ff,
            branching: stage.branching,
            min_size,
            max_size,
        };
        if stage.tree.is_none() {
            return link;
        }
        let (tree, far_end) = stage.rc_tree(technology);
        link.with_tree(&tree, far_end)
    }

    /// With the one π section and two side loads that do exactly what a tree does for the delay to
    /// one of its nodes.
    ///
    /// A size enters that delay in only two ways: its gate charges all of the tree, and the next
    /// gate's input is charged through the trunk. So the trunk's resistance is kept, and the tree's
    /// capacitance is shared between the trunk's two ends so as to keep its Elmore delay. This is
    /// our extension of equations 26 to 31 to a tree of any shape.
    pub(crate) fn with_tree(self, tree: &RcTree, node: NodeId) -> Self {
        let wire_kohm = tree.kohm_to(node);
        let total_ff = tree.total_ff();
        let behind_ff = if wire_kohm > 0.0 {
            (tree.elmore_ps()[node] / wire_kohm).min(total_ff)
        } else {
            total_ff / 2.0
        };
        let half_ff = (tree.wire_ff() / 2.0).min(behind_ff).min(total_ff - behind_ff);
        Self {
            wire_kohm,
            wire_ff: 2.0 * half_ff,
            near_ff: total_ff - behind_ff - half_ff,
            far_ff: behind_ff - half_ff,
            ..self
        }
    }

    /// Gives the stage this share of a longer wire.
    pub(crate) fn set_wire(&mut self, whole: Rc, share: f64) {
        (self.wire_kohm, self.wire_ff) = (share * whole.r_ohm / 1000.0, share * whole.c_ff);
    }

    /// C_end = far + b·C_next: all that lies behind the wire's resistance.
    pub fn end_ff(&self, next_cin_ff: f64) -> f64 {
        self.far_ff + self.branching * next_cin_ff
    }

    /// near + Cw + C_end: all that the gate charges, its own diffusion apart.
    pub fn load_ff(&self, next_cin_ff: f64) -> f64 {
        self.near_ff + self.wire_ff + self.end_ff(next_cin_ff)
    }

    /// Its own diffusion at size 1: the capacitance by which its resistance gives τ·p.
    pub fn unit_diffusion_ff(&self) -> f64 {
        self.parasitic_ps / self.unit_kohm
    }

    /// Elmore's delay of the π model: Rw·(Cw/2 + C_end).
    pub(crate) fn wire_delay_ps(&self, next_cin_ff: f64) -> f64 {
        self.wire_kohm * (self.wire_ff / 2.0 + self.end_ff(next_cin_ff))
    }

    /// τ·p + R·(near + Cw + C_end) + Rw·(Cw/2 + C_end).
    pub fn delay_ps(&self, size: f64, next_cin_ff: f64) -> f64 {
        self.parasitic_ps
            + self.unit_kohm / size * self.load_ff(next_cin_ff)
            + self.wire_delay_ps(next_cin_ff)
    }

    pub fn is_free(&self) -> bool {
        self.min_size < self.max_size
    }

    pub fn clamp(&self, size: f64) -> f64 {
        size.max(self.min_size).min(self.max_size)
    }
}

/// The two delays that depend on one gate's size. Equation 33 says that they are equal at the
/// optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Balance {
    /// D_C = (R_prev + Rw_prev)·b_prev·Cin, which rises with size. Zero for the first gate, whose
    /// source is ideal.
    pub dc_ps: f64,
    /// D_R = R·(near + Cw + C_end), which falls with size.
    pub dr_ps: f64,
}

impl Balance {
    pub fn total_ps(self) -> f64 {
        self.dc_ps + self.dr_ps
    }

    /// The same for every size of the gate (equation 17).
    pub fn geometric_mean_ps(self) -> f64 {
        (self.dc_ps * self.dr_ps).sqrt()
    }

    /// The balance with this gate `factor` times as large and the others as they are.
    pub fn scaled(self, factor: f64) -> Self {
        Self { dc_ps: self.dc_ps * factor, dr_ps: self.dr_ps / factor }
    }

    /// The factor that makes the two equal (equation 32).
    pub(crate) fn best_factor(self) -> f64 {
        (self.dr_ps / self.dc_ps).sqrt()
    }

    /// |D_C − D_R| / (D_C + D_R), or zero where a limit forbids the move that would lower it.
    pub(crate) fn imbalance(self, link: &Link, size: f64) -> f64 {
        let blocked =
            if self.dr_ps > self.dc_ps { size >= link.max_size } else { size <= link.min_size };
        if blocked { 0.0 } else { (self.dc_ps - self.dr_ps).abs() / self.total_ps() }
    }
}

/// A path as bare numbers. Methods that take `sizes` want one for each link.
#[derive(Debug, Clone, PartialEq)]
pub struct Chain {
    pub links: Vec<Link>,
    pub load_ff: f64,
}

impl Chain {
    /// With each gate's mean g and p. [`Chain::new`] heeds the edge that the design is sized for.
    pub fn of_mean_edge(design: &Design) -> Self {
        let links =
            design.stages.iter().map(|stage| Link::new(stage, &design.technology)).collect();
        Self { links, load_ff: design.load_ff }
    }

    /// For one edge at the path's output.
    pub fn of_edge(design: &Design, edge: Edge) -> Self {
        let technology = &design.technology;
        let mut chain = Self::of_mean_edge(design);
        for ((link, stage), edge) in
            chain.links.iter_mut().zip(&design.stages).zip(design.stage_edges(edge))
        {
            let effort = technology.edge_effort(&stage.gate, stage.pin, edge);
            link.unit_kohm = effort.g * technology.tau_ps() / link.unit_cin_ff;
            link.parasitic_ps = effort.p * technology.tau_ps();
        }
        chain
    }

    /// The chain whose delay, at any sizes, is `share` of this one's and the rest of the other
    /// edge's.
    pub(crate) fn blended(&self, other: &Self, share: f64) -> Self {
        let between = |this: f64, other: f64| share * this + (1.0 - share) * other;
        let link = |(this, other): (&Link, &Link)| Link {
            unit_kohm: between(this.unit_kohm, other.unit_kohm),
            parasitic_ps: between(this.parasitic_ps, other.parasitic_ps),
            ..*this
        };
        Self {
            links: self.links.iter().zip(&other.links).map(link).collect(),
            load_ff: self.load_ff,
        }
    }

    /// The path as classic LE sees it: no wires and no fixed side loads.
    pub fn without_wires(&self) -> Self {
        let bare =
            |link: &Link| Link { wire_kohm: 0.0, wire_ff: 0.0, near_ff: 0.0, far_ff: 0.0, ..*link };
        Self { links: self.links.iter().map(bare).collect(), load_ff: self.load_ff }
    }

    /// The path as LE sees it when it counts wires and side loads as capacitance.
    pub(crate) fn without_resistance(&self) -> Self {
        Self {
            links: self.links.iter().map(|link| Link { wire_kohm: 0.0, ..*link }).collect(),
            load_ff: self.load_ff,
        }
    }

    /// The input capacitance of what follows a stage: the next gate, or the load.
    pub fn next_cin_ff(&self, sizes: &[f64], stage: usize) -> f64 {
        self.links.get(stage + 1).map_or(self.load_ff, |next| next.unit_cin_ff * sizes[stage + 1])
    }

    pub fn stage_delay_ps(&self, sizes: &[f64], stage: usize) -> f64 {
        self.links[stage].delay_ps(sizes[stage], self.next_cin_ff(sizes, stage))
    }

    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        (0..self.links.len()).map(|stage| self.stage_delay_ps(sizes, stage)).sum()
    }

    pub fn balance(&self, sizes: &[f64], stage: usize) -> Balance {
        let link = &self.links[stage];
        let upstream_kohm = stage.checked_sub(1).map_or(0.0, |before| {
            let driver = &self.links[before];
            (driver.unit_kohm / sizes[before] + driver.wire_kohm) * driver.branching
        });
        Balance {
            dc_ps: upstream_kohm * link.unit_cin_ff * sizes[stage],
            dr_ps: link.unit_kohm / sizes[stage] * link.load_ff(self.next_cin_ff(sizes, stage)),
        }
    }

    /// The worst gate's imbalance. The delay is convex in log sizes, so zero proves the optimum.
    pub(crate) fn imbalance(&self, sizes: &[f64]) -> f64 {
        let of =
            |stage: usize| self.balance(sizes, stage).imbalance(&self.links[stage], sizes[stage]);
        (0..self.links.len()).map(of).fold(0.0, f64::max)
    }
}

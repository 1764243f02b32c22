//! Sizing a path for the edge that it names.
//!
//! The slower of two edges is the greatest of all their weighted means. Both delays are convex, so
//! its least value is the greatest, over the weights, of the least weighted mean. Each of those is
//! an ordinary chain's optimum.

use super::ending::Ending;
use super::sizing::{SizedPath, Sizing, size_chain, ule_sizes, ule_sizes_and_ending};
use crate::delay::Chain;
use crate::model::fit::{Edge, Edges};
use crate::model::{Design, OutputEdge};

/// Of the weight between the two edges, which this many fix to 10⁻¹².
pub const HALVINGS: usize = 40;

impl Chain {
    /// The chain whose best sizes and least delay are the design's. At other sizes, ask
    /// [`Design::delay_ps`].
    pub fn new(design: &Design) -> Self {
        match design.output_edge {
            _ if design.has_dynamic_gates() => Self::of_edge(design, Edge::Fall),
            OutputEdge::Mean => Self::of_mean_edge(design),
            OutputEdge::One(edge) => Self::of_edge(design, edge),
            OutputEdge::Slower => for_slower_edge(&Edges::new(|edge| Self::of_edge(design, edge))),
        }
    }
}

fn for_slower_edge(edges: &Edges<Chain>) -> Chain {
    balanced_blend(edges, &ule_sizes)
}

/// The blend at whose best sizes both edges take the same time, or else the edge that is the slower
/// at its own best.
pub(super) fn balanced_blend(
    edges: &Edges<Chain>,
    best_sizes: &dyn Fn(&Chain) -> Vec<f64>,
) -> Chain {
    let blend = |share: f64| edges.rise.blended(&edges.fall, share);
    let is_rise_slower = |share: f64| {
        let sizes = best_sizes(&blend(share));
        edges.rise.delay_ps(&sizes) >= edges.fall.delay_ps(&sizes)
    };
    if is_rise_slower(1.0) {
        return edges.rise.clone();
    }
    if !is_rise_slower(0.0) {
        return edges.fall.clone();
    }
    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        if is_rise_slower(middle) { low = middle } else { high = middle }
    }
    blend((low + high) / 2.0)
}

/// The sizes that are best for a simpler view of a path.
#[derive(Debug, Clone, PartialEq)]
pub struct Simplified {
    /// With the delays that those sizes really give.
    pub path: SizedPath,
    /// These are of the simpler problem.
    pub predicted_ps: f64,
    pub imbalance: f64,
    pub ending: Ending,
}

impl Simplified {
    /// `chain` is the design's.
    pub fn new(design: &Design, chain: &Chain, simplify: fn(&Chain) -> Chain) -> Self {
        let edges = design.racing_edges();
        let seen = match &edges {
            Some(edges) => for_slower_edge(&Edges::new(|edge| simplify(&edges[edge]))),
            None => simplify(chain),
        };
        let (sizes, ending) = ule_sizes_and_ending(&seen);
        let real = edges.as_ref().map_or(chain, |edges| {
            &edges[Edges::new(|edge: Edge| edges[edge].delay_ps(&sizes)).later()]
        });
        Self {
            path: SizedPath::new(real, &sizes),
            predicted_ps: seen.delay_ps(&sizes),
            imbalance: seen.imbalance(&sizes),
            ending,
        }
    }

    /// LE that counts wire capacitance: every wire's R is taken as zero.
    pub fn le_with_wire_c(design: &Design, chain: &Chain, sizing: &Sizing) -> Self {
        if chain.links.iter().any(|link| link.wire_kohm > 0.0) {
            return Self::new(design, chain, Chain::without_resistance);
        }
        Self {
            path: sizing.ule.clone(),
            predicted_ps: sizing.ule.delay_ps,
            imbalance: sizing.imbalance,
            ending: sizing.ending,
        }
    }
}

impl Design {
    /// Sizes the path by LE and by ULE, under its pins and limits, in time linear in the number of
    /// stages.
    pub fn size(&self) -> Sizing {
        self.size_with(&Chain::new(self))
    }

    /// Each edge's chain, if the slower of the two is what counts.
    pub(crate) fn racing_edges(&self) -> Option<Edges<Chain>> {
        (self.output_edge == OutputEdge::Slower)
            .then(|| Edges::new(|edge| Chain::of_edge(self, edge)))
    }

    /// At any sizes, for the edge that it names.
    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        match self.racing_edges() {
            Some(edges) => Edges::new(|edge| edges[edge].delay_ps(sizes)).most(),
            None => Chain::new(self).delay_ps(sizes),
        }
    }

    /// `chain` is its own.
    pub fn size_with(&self, chain: &Chain) -> Sizing {
        let mut sizing = size_chain(chain);
        // Without the wires, the two edges balance at another blend.
        if self.output_edge == OutputEdge::Slower && chain.without_wires() != *chain {
            let le = Simplified::new(self, chain, Chain::without_wires);
            sizing.le = le.path;
            sizing.le_predicted_delay_ps = le.predicted_ps;
        }
        sizing
    }
}

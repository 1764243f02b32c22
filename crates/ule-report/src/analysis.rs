//! A path with its sizes by LE, by LE with wire capacitance, and by ULE. Every tab of the Path
//! workspace starts from one, as do `ule size`, `ule curve`, `ule elmore` and `ule power`.

use std::sync::Arc;
use ule_core::delay::{Balance, Chain};
use ule_core::model::{Design, Edges, OutputEdge};
use ule_core::solve::sizing::{SizedPath, Sizing};
use ule_core::solve::{Simplified, SizeCurve};

/// Whose sizes are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Method {
    Le,
    LeWithWireC,
    #[default]
    Ule,
}

#[derive(Debug, PartialEq)]
pub struct Analysis {
    pub design: Arc<Design>,
    pub chain: Chain,
    pub sizing: Sizing,
    pub le_with_wire_c: Simplified,
    pub le_sizes: Vec<f64>,
    pub ule_sizes: Vec<f64>,
}

impl Analysis {
    pub fn new(design: impl Into<Arc<Design>>) -> Self {
        let design = design.into();
        let chain = Chain::new(&design);
        let sizing = design.size_with(&chain);
        let le_with_wire_c = Simplified::le_with_wire_c(&design, &chain, &sizing);
        Self {
            le_sizes: sizing.le.sizes(),
            ule_sizes: sizing.ule.sizes(),
            design,
            chain,
            sizing,
            le_with_wire_c,
        }
    }

    pub fn sized(&self, method: Method) -> &SizedPath {
        match method {
            Method::Le => &self.sizing.le,
            Method::LeWithWireC => &self.le_with_wire_c.path,
            Method::Ule => &self.sizing.ule,
        }
    }

    /// At ULE's sizes, by the edge at the output. None if the two are alike.
    pub fn edge_delays_ps(&self) -> Option<Edges<f64>> {
        let delay_ps = |edge| Chain::of_edge(&self.design, edge).delay_ps(&self.ule_sizes);
        let delays_ps = self.design.has_unlike_edges().then(|| Edges::new(delay_ps))?;
        let are_alike = (delays_ps.rise - delays_ps.fall).abs() <= 1e-9 * delays_ps.rise;
        (!are_alike || self.design.output_edge != OutputEdge::Mean).then_some(delays_ps)
    }

    /// An edge must go round a ring twice to bring it back to where it was.
    pub fn ring_frequency_mhz(&self) -> Option<f64> {
        self.design
            .is_ring()
            .then(|| 1e6 / (2.0 * Chain::of_mean_edge(&self.design).delay_ps(&self.ule_sizes)))
    }

    pub fn has_free_gates(&self) -> bool {
        self.chain.links.iter().any(|link| link.is_free())
    }

    /// Whether it has nothing that classic LE leaves out.
    pub fn is_classic(&self) -> bool {
        !self.has_wires() && !self.has_side_loads()
    }

    pub fn stage_count(&self) -> usize {
        self.chain.links.len()
    }

    pub fn balance(&self, stage: usize) -> Balance {
        self.chain.balance(&self.ule_sizes, stage)
    }

    /// Fig. 4 for one gate, with the others at their ULE sizes.
    pub fn curve(&self, stage: usize) -> SizeCurve {
        SizeCurve::new(&self.design, &self.chain, &self.ule_sizes, stage)
    }

    pub fn has_applied_sizes(&self) -> bool {
        self.design.stages.iter().skip(1).any(|stage| stage.is_applied())
    }

    pub fn has_wires(&self) -> bool {
        self.chain.links.iter().any(|link| link.wire_kohm > 0.0 || link.wire_ff > 0.0)
    }

    pub(crate) fn has_side_loads(&self) -> bool {
        self.chain.links.iter().any(|link| link.near_ff > 0.0 || link.far_ff > 0.0)
    }

    /// What holds a gate's size in `sizes`, if anything does.
    pub fn restraint(&self, sizes: &[f64], stage: usize) -> Option<&'static str> {
        let link = &self.chain.links[stage];
        if !link.is_free() {
            Some("pinned")
        } else if sizes[stage] <= link.min_size {
            Some("at its least size")
        } else if sizes[stage] >= link.max_size {
            Some("at its greatest size")
        } else {
            None
        }
    }
}

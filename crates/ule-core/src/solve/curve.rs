//! Fig. 4 of the ULE paper: delay against one gate's size, with the other gates held.

use crate::delay::{Balance, Chain};
use crate::model::Design;
use crate::model::fit::Edges;

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct CurvePoint {
    pub size: f64,
    pub dc_ps: f64,
    pub dr_ps: f64,
    pub path_ps: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizeCurve {
    /// The gate's size where the curve was taken.
    pub size: f64,
    pub balance: Balance,
    pub path_ps: f64,
    /// The same two for each edge, where the path takes as long as the slower.
    edges: Option<Edges<(Balance, f64)>>,
}

impl SizeCurve {
    /// `chain` is the design's.
    pub fn new(design: &Design, chain: &Chain, sizes: &[f64], stage: usize) -> Self {
        let of = |chain: &Chain| (chain.balance(sizes, stage), chain.delay_ps(sizes));
        let (balance, path_ps) = of(chain);
        let edges = design.racing_edges().map(|edges| Edges::new(|edge| of(&edges[edge])));
        Self { size: sizes[stage], balance, path_ps, edges }
    }

    pub fn at(&self, size: f64) -> CurvePoint {
        let factor = size / self.size;
        let moved_ps = |(balance, path_ps): (Balance, f64)| {
            path_ps + (balance.scaled(factor).total_ps() - balance.total_ps())
        };
        let path_ps = match self.edges {
            Some(edges) => Edges::new(|edge| moved_ps(edges[edge])).most(),
            None => moved_ps((self.balance, self.path_ps)),
        };
        let balance = self.balance.scaled(factor);
        CurvePoint { size, dc_ps: balance.dc_ps, dr_ps: balance.dr_ps, path_ps }
    }

    /// Where D_C = D_R, whatever the gate's pin or limits. The first gate has no D_C, so no such
    /// size.
    pub fn balanced_size(&self) -> Option<f64> {
        (self.balance.dc_ps > 0.0).then(|| self.size * self.balance.best_factor())
    }
}

/// `count` ≥ 2 values from `from` to `to`, evenly spaced on a logarithmic axis.
pub fn log_spaced(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| from * (to / from).powf(index as f64 / (count - 1) as f64))
}

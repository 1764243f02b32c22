//! Fig. 4 of the ULE paper: delay against one gate's size, with the other gates held.

use crate::delay::{Balance, Chain};

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct CurvePoint {
    pub size: f64,
    pub dc_ps: f64,
    pub dr_ps: f64,
    pub path_ps: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SizeCurve {
    /// The gate's size where the curve was taken.
    pub size: f64,
    pub balance: Balance,
    pub path_ps: f64,
}

impl SizeCurve {
    pub fn new(chain: &Chain, sizes: &[f64], stage: usize) -> Self {
        Self { size: sizes[stage], balance: chain.balance(sizes, stage), path_ps: chain.delay_ps(sizes) }
    }

    pub fn at(&self, size: f64) -> CurvePoint {
        let balance = self.balance.scaled(size / self.size);
        let path_ps = self.path_ps + (balance.total_ps() - self.balance.total_ps());
        CurvePoint { size, dc_ps: balance.dc_ps, dr_ps: balance.dr_ps, path_ps }
    }

    /// Where D_C = D_R, whatever the gate's pin or limits. The first gate has no D_C, so no such size.
    pub fn balanced_size(&self) -> Option<f64> {
        (self.balance.dc_ps > 0.0).then(|| self.size * self.balance.best_factor())
    }
}

/// `count` ≥ 2 values from `from` to `to`, evenly spaced on a logarithmic axis.
pub(crate) fn log_spaced(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| from * (to / from).powf(index as f64 / (count - 1) as f64))
}

//! A block's figures as a whole.

use super::constraints::Limit;
use super::timer::{Timer, Totals};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Figures {
    pub totals: Totals,
    /// How many pins are past each kind of limit.
    pub broken: [usize; 3],
    pub area: f64,
    pub leakage_nw: Option<f64>,
    pub cells: usize,
}

impl Figures {
    pub fn of(timer: &Timer) -> Self {
        let block = timer.block();
        let broken = Limit::ALL.map(|wanted| timer.broken_limits().filter(|(_, limit, _)| *limit == wanted).count());
        Self {
            totals: timer.totals(),
            broken,
            area: block.area(),
            leakage_nw: block.leakage_nw(),
            cells: block.instance_ids().count(),
        }
    }
}

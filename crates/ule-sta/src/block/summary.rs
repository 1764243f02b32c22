//! A block's figures as a whole.

use super::constraints::Limit;
use super::timer::{Timer, TimingSummary};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Figures {
    pub summary: TimingSummary,
    /// How many pins are past each kind of limit.
    pub broken: [usize; 3],
    pub area: f64,
    pub leakage_nw: Option<f64>,
    pub cells: usize,
}

impl Figures {
    pub fn of(timer: &Timer) -> Self {
        let block = timer.block();
        let broken = Limit::ALL
            .map(|wanted| timer.violations().filter(|(_, limit, _)| *limit == wanted).count());
        Self {
            summary: timer.summary(),
            broken,
            area: block.area(),
            leakage_nw: block.leakage_nw(),
            cells: block.instance_ids().count(),
        }
    }
}

//! A block's figures as a whole.

use super::constraints::Limit;
use super::timer::{Timer, TimingSummary};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Figures {
    pub summary: TimingSummary,
    /// How many pins violate each design rule, in the order of `Limit::ALL`.
    pub violations: [usize; 3],
    pub area: f64,
    pub leakage_nw: Option<f64>,
    pub cells: usize,
}

impl Figures {
    pub fn of(timer: &Timer) -> Self {
        let block = timer.block();
        let violations = Limit::ALL
            .map(|wanted| timer.violations().filter(|(_, limit, _)| *limit == wanted).count());
        Self {
            summary: timer.summary(),
            violations,
            area: block.area(),
            leakage_nw: block.leakage_nw(),
            cells: block.instance_ids().count(),
        }
    }
}

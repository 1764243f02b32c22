//! The voltages at which a cell library measures slews and delays.

use super::fit::{Edge, Edges};
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};

/// All are shares of the supply. A slew of 1 in the tables takes `derate` to go from `lower` to
/// `upper`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Thresholds {
    pub lower: f64,
    pub upper: f64,
    pub derate: f64,
    /// Where a delay starts, at a cell's input.
    pub input: Edges<f64>,
    /// Where it ends, at the cell's output.
    pub output: Edges<f64>,
}

impl Thresholds {
    pub fn validate(self) -> Result<()> {
        let is_sound = 0.0 <= self.lower
            && self.lower + 0.01 < self.upper
            && self.upper <= 1.0
            && (0.01..=100.0).contains(&self.derate);
        if !is_sound {
            return Err(Error::new(
                "the slew thresholds must rise within 0 to 100%, with a derating above zero",
            ));
        }
        let levels = [self.input.rise, self.input.fall, self.output.rise, self.output.fall];
        if !levels.iter().all(|level| (0.0..=1.0).contains(level)) {
            return Err(Error::new("the delay thresholds must lie within 0 to 100%"));
        }
        Ok(())
    }

    /// The time from rail to rail of a straight ramp with this slew.
    pub(crate) fn ramp_ps(self, slew_ps: f64) -> f64 {
        slew_ps * self.derate / (self.upper - self.lower)
    }

    /// One of our edges as a cell of another library sees it: how much later it crosses that cell's
    /// threshold, and its slew in that cell's measure.
    #[inline]
    pub fn seen_by(self, sink: Self, edge: Edge, slew_ps: f64) -> (f64, f64) {
        if self == sink {
            return (0.0, slew_ps);
        }
        let ramp_ps = self.ramp_ps(slew_ps);
        let higher = sink.input[edge] - self.output[edge];
        let later_ps = ramp_ps * if edge == Edge::Rise { higher } else { -higher };
        (later_ps, ramp_ps / sink.ramp_ps(1.0))
    }
}

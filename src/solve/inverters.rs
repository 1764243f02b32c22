//! The best number of stages: inverters added after the last gate.

use crate::error::Result;
use crate::model::{Design, Gate};

/// The path with `count` more inverters, which take over its last wire and its load.
pub(crate) fn with_inverters(design: &Design, count: usize) -> Result<Design> {
    let mut design = design.clone();
    for _ in 0..count {
        let last = design.stages.len() - 1;
        let inverter = design.stages[last].split(Gate::INVERTER, 0.0);
        design.stages.push(inverter);
    }
    design.validated()
}

//! The wires, drivers and loads that a netlist is taken to have.

use ule_core::error::{Error, Result};
use ule_core::model::limits::NON_NEGATIVE;
use ule_core::model::{Technology, Wire};

/// In unit inverters. A judgement: behind a much weaker driver, the inputs' own delay would decide
/// the sizes; behind an ideal one, the first gates could grow for nothing.
const USUAL_DRIVER_SIZE: f64 = 8.0;

/// What a netlist does not say. None is the usual value for its kind.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct Conditions {
    /// The wire after each gate of a netlist, on the first layer.
    pub wire_um: Option<f64>,
    /// The size of each input's driver.
    pub driver_size: Option<f64>,
    /// The load on each output.
    pub load_ff: Option<f64>,
}

impl Conditions {
    pub(super) fn wire(self, usual_um: f64, technology: &Technology) -> Result<Option<Wire>> {
        let length_um =
            self.wire_um.unwrap_or(if technology.layers.is_empty() { 0.0 } else { usual_um });
        NON_NEGATIVE.check("the wire length", length_um)?;
        match length_um > 0.0 {
            true if technology.layers.is_empty() => {
                Err(Error::new("a wire length needs a technology with layers"))
            }
            has_wire => Ok(has_wire.then_some(Wire::routed(length_um, 0))),
        }
    }

    pub(super) fn driver(self) -> f64 {
        self.driver_size.unwrap_or(USUAL_DRIVER_SIZE)
    }
}

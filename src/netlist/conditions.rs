//! The wires, drivers and loads that a netlist is taken to have.

use crate::error::{Error, Result};
use crate::model::limits::NON_NEGATIVE;
use crate::model::{Technology, Wire};

/// What a netlist does not say. None is the usual value for its kind.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(crate) struct Conditions {
    /// The wire after each gate of a netlist, on the first layer [default: 20; for Verilog, none]
    #[cfg_attr(feature = "cli", arg(long, value_name = "L"))]
    pub wire_um: Option<f64>,
    /// The size of each input's driver [default: 8]
    #[cfg_attr(feature = "cli", arg(long, value_name = "X"))]
    pub driver_size: Option<f64>,
    /// The load on each output [default: 20; for Verilog, four unit inverters]
    #[cfg_attr(feature = "cli", arg(long, value_name = "C"))]
    pub load_ff: Option<f64>,
}

impl Conditions {
    pub(super) fn wire(self, usual_um: f64, technology: &Technology) -> Result<Option<Wire>> {
        let length_um = self.wire_um.unwrap_or(if technology.layers.is_empty() { 0.0 } else { usual_um });
        NON_NEGATIVE.check("the wire length", length_um)?;
        match length_um > 0.0 {
            true if technology.layers.is_empty() => Err(Error::new("a wire length needs a technology with layers")),
            has_wire => Ok(has_wire.then_some(Wire::routed(length_um, 0))),
        }
    }

    pub(super) fn driver(self) -> f64 {
        self.driver_size.unwrap_or(8.0)
    }
}

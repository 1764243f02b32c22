//! Circuits from generators, `.bench` files and Verilog, and paths out of them and back.

mod bench;
mod builder;
pub(crate) mod generators;
pub(crate) mod paths;
mod verilog;

use crate::error::{Error, Result};
use crate::formats::detect::FileKind;
use crate::formats::{circuit, json, source, text};
use crate::library::Library;
use crate::model::circuit::Circuit;
use crate::model::limits::NON_NEGATIVE;
use crate::model::{Technology, Wire};

pub(crate) use verilog::VerilogOptions;

/// For a circuit file, which may hold its cells' tables.
pub(crate) const MAX_BYTES: usize = circuit::MAX_BYTES;
/// For Verilog and `.bench`.
const MAX_SOURCE_BYTES: usize = 32 << 20;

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
    fn wire(self, usual_um: f64, technology: &Technology) -> Result<Option<Wire>> {
        let length_um = self.wire_um.unwrap_or(if technology.layers.is_empty() { 0.0 } else { usual_um });
        NON_NEGATIVE.check("the wire length", length_um)?;
        match length_um > 0.0 {
            true if technology.layers.is_empty() => Err(Error::new("a wire length needs a technology with layers")),
            has_wire => Ok(has_wire.then_some(Wire::Routed { length_um, layer: 0 })),
        }
    }

    fn driver(self) -> f64 {
        self.driver_size.unwrap_or(8.0)
    }
}

/// A circuit in any of the three formats. `technology` is for a `.bench` file, which has none.
pub(crate) fn read(
    bytes: &[u8],
    name: &str,
    library: Option<&Library>,
    technology: &Technology,
    conditions: Conditions,
    options: &VerilogOptions,
) -> Result<Circuit> {
    let bytes = source::unpacked(bytes, MAX_BYTES)?;
    let text = text::decode(&bytes)?;
    let kind = FileKind::of(&text);
    if kind != FileKind::Json {
        text::check_length(bytes.len(), MAX_SOURCE_BYTES)?;
    }
    match kind {
        FileKind::Json => circuit::read(&json::parse_within(&text, MAX_BYTES)?, library.map(Library::cells)),
        FileKind::Bench => bench::read(&text, name, technology, conditions),
        FileKind::Verilog => {
            let library = library.ok_or_else(|| Error::new("a Verilog netlist needs its Liberty library"))?;
            verilog::read(&text, library, conditions, options)
        }
        FileKind::Empty => Err(Error::new("the file is empty")),
        _ => Err(Error::new(
            kind.advice().unwrap_or("this is not a circuit file, an ISCAS .bench file or structural Verilog"),
        )),
    }
}

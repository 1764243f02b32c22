//! Circuits from generators, `.bench` files and Verilog, and paths out of them and back.

mod bench;
mod builder;
mod conditions;
pub mod generators;
pub mod paths;
pub mod verilog;

use crate::formats::detect::{FileKind, JsonKind, part_of_document};
use crate::library::Library;
pub use conditions::Conditions;
use ule_core::error::{Error, Result};
use ule_core::formats::{circuit, json, source, text};
use ule_core::model::{Circuit, Technology};
pub use verilog::VerilogOptions;

/// For a circuit file, which may hold its cells' tables.
pub const MAX_BYTES: usize = circuit::MAX_BYTES;
/// For Verilog and `.bench`. It leaves over 300 bytes for each of the most gates that a circuit may
/// have.
const MAX_SOURCE_BYTES: usize = 32 << 20;

/// A circuit in any of the three formats. `technology` is for a `.bench` file, which has none.
pub fn read(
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
        FileKind::Json => {
            let mut value = json::parse_within(&text, MAX_BYTES)?;
            if JsonKind::of(&value) == JsonKind::Document {
                value = part_of_document(value, "drawn_circuit")?;
                if value.is_null() {
                    return Err(Error::new(
                        "this example holds no circuit; use ule size for its path, or --generate",
                    ));
                }
            }
            circuit::read(&value, library.map(Library::cells))
        }
        FileKind::Bench => bench::read(&text, name, technology, conditions),
        FileKind::Verilog => {
            let library =
                library.ok_or_else(|| Error::new("a Verilog netlist needs its Liberty library"))?;
            verilog::read(&text, library, conditions, options)
        }
        FileKind::Empty => Err(Error::new("the file is empty")),
        _ => {
            Err(Error::new(kind.advice().unwrap_or(
                "this is not a circuit file, an ISCAS .bench file or structural Verilog",
            )))
        }
    }
}

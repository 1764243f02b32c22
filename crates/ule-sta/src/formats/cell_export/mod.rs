//! Cells for other tools: Tcl that makes the changes, and a path as Verilog with SPEF that stands
//! alone.

mod names;
mod spef;
mod tcl;
mod verilog;

pub use spef::spef;
pub use tcl::{circuit_tcl, comment, tcl, word};
pub use verilog::verilog;

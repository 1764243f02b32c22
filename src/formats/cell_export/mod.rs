//! Cells for other tools: Tcl that makes the changes, and a path as Verilog with SPEF that stands alone.

mod names;
mod spef;
mod tcl;
mod verilog;

pub(crate) use spef::spef;
pub(crate) use tcl::{circuit_tcl, comment, tcl, word};
pub(crate) use verilog::verilog;

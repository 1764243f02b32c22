//! Cells for other tools: an ECO in Tcl, and a path as Verilog with SPEF that stands alone.

mod names;
mod spef;
mod tcl;
mod verilog;

pub use spef::spef;
pub use tcl::{circuit_tcl, tcl};
pub use verilog::verilog;

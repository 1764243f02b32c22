//! A changed block as files for other tools.

mod names;
mod spef;
mod tcl;
mod verilog;

pub(crate) use spef::spef;
pub(crate) use tcl::tcl;
pub(crate) use verilog::verilog;

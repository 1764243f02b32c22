//! A changed block as files for other tools.

mod names;
mod spef;
mod tcl;
mod verilog;

pub use spef::spef;
pub use tcl::tcl;
pub use verilog::verilog;

//! The readers and writers of other tools' files.

pub mod cell_export;
pub mod detect;
pub(crate) mod eco;
pub(crate) mod escape;
pub mod liberty;
pub mod spef;
pub(crate) mod tcl;
pub mod timing_report;
pub(crate) mod verilog;

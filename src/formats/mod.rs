//! Text in and out.

mod built_gate;
pub(crate) mod cell_export;
mod cells;
pub(crate) mod circuit;
#[cfg(any(test, feature = "worker"))]
pub(crate) mod csv;
pub(crate) mod design;
pub(crate) mod detect;
pub(crate) mod function;
pub(crate) mod json;

pub(crate) mod liberty;
pub(crate) mod number;
pub(crate) mod pasted;
pub(crate) mod presets;
pub(crate) mod quantity;
pub(crate) mod rich;
pub(crate) mod source;
pub(crate) mod spef;
pub(crate) mod spice;
mod switching;
pub(crate) mod table;
pub(crate) mod tcl;
pub(crate) mod technology;
mod technology_object;
pub(crate) mod text;
pub(crate) mod timing_report;
pub(crate) mod typed_path;
pub(crate) mod units;
pub(crate) mod v1;
pub(crate) mod verilog;
mod wire;

//! What each tab shows, as charts, tables and words. No browser is needed.

mod cells;
mod changes;
pub(crate) mod circuit;
pub(crate) mod compare;
pub(crate) mod converge;
pub(crate) mod curves;
pub(crate) mod energy;
mod inputs;
mod job;
pub(crate) mod library;
mod loaded;
pub(crate) mod long_wires;
mod measured;
mod open;
pub(crate) mod printout;
mod sheet;
pub(crate) mod simulation;
pub(crate) mod sweep;
pub(crate) mod timing;
pub(crate) mod working;

pub(crate) use inputs::{Context, JobInputs, Lab, ParsedFiles};
pub(crate) use job::{Job, Task};
pub(crate) use loaded::{HeldLibrary, LoadedFiles};
pub(crate) use sheet::{Download, PageChanges, Sheet};

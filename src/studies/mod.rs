//! What each tab shows, as charts, tables and words. No browser is needed.

pub(crate) mod block;
mod block_files;
mod cells;
mod changes;
pub(crate) mod circuit;
pub(crate) mod compare;
pub(crate) mod converge;
pub(crate) mod curves;
mod download;
pub(crate) mod energy;
mod inputs;
mod job;
pub(crate) mod library;
mod loaded;
pub(crate) mod long_wires;
mod measured;
mod open;
pub(crate) mod origin;
pub(crate) mod poster;
pub(crate) mod printout;
mod sheet;
pub(crate) mod simulation;
pub(crate) mod sweep;
pub(crate) mod timing;
pub(crate) mod working;

pub(crate) use download::Download;
pub(crate) use inputs::{Context, JobInputs, Lab, ParsedFiles};
pub(crate) use job::{Job, Task};
pub(crate) use loaded::{HeldLibrary, LoadedFiles};
pub(crate) use sheet::{PageChanges, Sheet};

//! What each tab shows, as charts, tables and words. No browser is needed.

pub(crate) mod compare;
pub(crate) mod converge;
pub(crate) mod curves;
pub(crate) mod energy;
mod job;
pub(crate) mod long_wires;
mod measured;
pub(crate) mod printout;
pub(crate) mod sweep;
pub(crate) mod timing;
pub(crate) mod working;

pub(crate) use job::{Context, Download, Job, Sheet, Task};

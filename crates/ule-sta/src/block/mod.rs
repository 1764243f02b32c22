//! A *block*: a whole netlist of library cells, with its wires and its constraints.
//!
//! `open` reads one, by way of `link` (Verilog), `sdc` and `wires` (SPEF). `timer` is its static
//! timing analysis, and `paths` and `through` trace paths in that. `changes` is its engineering
//! change order (ECO), which `repair` searches for and `export` writes out.

mod assumed;
mod buffers;
mod cells;
pub mod changes;
mod constraints;
mod design;
pub mod example;
pub mod export;
mod ids;
mod link;
mod open;
mod path_design;
mod paths;
pub mod repair;
pub mod sdc;
mod slopes;
mod summary;
mod through;
mod timer;
mod warnings;
mod wires;

pub use constraints::{Clock, Limit};
pub use ids::{CellId, InstanceId, PinId};
pub use open::{ConstraintInput, LinkedNetlist, OpenBlock, Source, Sources};
pub use path_design::hops;
pub use paths::{PathPoint, slack_through_ps};
pub use slopes::slopes;
pub use summary::Figures;
pub use through::Found;
pub use timer::{ArcKind, Endpoint, Timer, TimingArc, TimingSummary};

#[cfg(test)]
mod tests;

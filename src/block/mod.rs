//! A *block*: a whole netlist of library cells, with its wires and its constraints.

mod assumed;
mod buffers;
pub(crate) mod cells;
pub(crate) mod changes;
pub(crate) mod constraints;
pub(crate) mod design;
pub(crate) mod example;
pub(crate) mod export;
pub(crate) mod ids;
mod link;
mod open;
pub(crate) mod path_design;
pub(crate) mod paths;
pub(crate) mod repair;
pub(crate) mod sdc;
pub(crate) mod slopes;
pub(crate) mod through;
pub(crate) mod timer;
mod wires;

pub(crate) use open::{Demands, OpenBlock, Source, Sources};

#[cfg(all(test, feature = "cli"))]
mod tests;

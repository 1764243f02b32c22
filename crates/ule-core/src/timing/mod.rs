//! When each net switches. One graph carries arrivals and slews, by any delay model, for a path and
//! for a circuit.

pub(crate) mod cell_path;
pub(crate) mod circuit;
pub(crate) mod clocking;
mod graph;
mod ids;
pub(crate) mod path;
mod signals;
pub(crate) mod slack;

pub use cell_path::CellPath;
pub use circuit::{TimedCircuit, best_model};
pub use graph::Graph;
pub use path::{TimedArc, Timing, net_of};
pub use signals::Signals;
pub use slack::{Endpoint, Slacks, Times};

#[cfg(test)]
mod tests;

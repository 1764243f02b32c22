//! When each net switches. One graph carries arrivals and slews, by any delay model, for a path and for a circuit.

pub(crate) mod cell_path;
pub(crate) mod circuit;
pub(crate) mod clocking;
mod graph;
mod ids;
pub(crate) mod path;
mod signals;
pub(crate) mod slack;

pub(crate) use graph::Graph;
pub(crate) use signals::Signals;

#[cfg(test)]
mod tests;

//! Sizing a whole circuit.

mod bound;
mod clusters;
mod critical_loop;
pub mod lagrangian;
pub mod mapping;
mod recovery;

pub use clusters::{Clusters, levels, merged, total_wire};
pub use critical_loop::CriticalLoop;

/// Where a method has got to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Milestone {
    pub delay_ps: f64,
    pub area: f64,
    /// No sizes give a lower delay. Zero where a method proves nothing.
    pub lower_bound_ps: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// For each net's driver.
    pub sizes: Vec<f64>,
    pub result: Milestone,
    /// The start, and then each round.
    pub history: Vec<Milestone>,
    pub ending: super::ending::Ending,
}

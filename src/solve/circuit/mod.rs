//! Sizing a whole circuit.

mod bound;
pub(crate) mod clusters;
pub(crate) mod critical_loop;
pub(crate) mod lagrangian;
pub(crate) mod mapping;
mod recovery;

/// Where a method has got to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Milestone {
    pub delay_ps: f64,
    pub area: f64,
    /// No sizes give a lower delay. Zero where a method proves nothing.
    pub lower_bound_ps: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Outcome {
    /// For each net's driver.
    pub sizes: Vec<f64>,
    pub result: Milestone,
    /// The start, and then each round.
    pub history: Vec<Milestone>,
    pub ending: super::ending::Ending,
}

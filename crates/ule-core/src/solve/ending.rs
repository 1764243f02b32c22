//! How a solver ended.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It met its own test of having finished.
    Converged,
    /// No step made anything better, though that test was not met.
    Stalled,
    /// It used up the steps or the work that it is allowed.
    OutOfSteps,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ending {
    pub status: Status,
    pub steps: usize,
    /// How far from finished it was, as a share. Each solver says of what.
    pub residual: f64,
}

impl Ending {
    pub fn has_converged(self) -> bool {
        self.status == Status::Converged
    }
}

//! Runs the solvers that belong side by side, and keeps their results as plain data. `report` puts those in words.

pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod efforts;
pub(crate) mod elmore;
pub(crate) mod energy;
mod path;
pub(crate) mod plans;
pub(crate) mod power;
pub(crate) mod repeated_wire;
pub(crate) mod size_spread;
pub(crate) mod spreads;
pub(crate) mod stack;
pub(crate) mod timed;

pub(crate) use path::{Analysis, Method};

//! Choosing sizes and places: one file for each method.

pub(crate) mod buffers;
pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod curve;
pub(crate) mod ending;
pub(crate) mod frontier;
pub(crate) mod inverters;
pub(crate) mod newton;
pub(crate) mod path;
pub(crate) mod plan;
pub(crate) mod regression;
pub(crate) mod relaxation;
pub(crate) mod sizing;
pub(crate) mod slide;
pub(crate) mod tilos;
mod tridiagonal;
pub(crate) mod with_slew;

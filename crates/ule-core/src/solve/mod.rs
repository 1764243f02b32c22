//! Choosing sizes and places: one file for each method.

mod buffers;
pub mod cells;
pub mod circuit;
mod curve;
mod ending;
mod frontier;
mod inverters;
mod newton;
mod path;
pub mod plan;
mod regression;
mod relaxation;
pub mod sizing;
mod slide;
mod tilos;
mod tridiagonal;
mod with_slew;

pub use buffers::{BufferLimits, add_buffers};
pub use curve::{SizeCurve, log_spaced};
pub use ending::{Ending, Status};
pub use frontier::{Frontier, Point};
pub use inverters::{StageCount, without_last_inverter};
pub use path::{HALVINGS, Simplified};
pub use regression::{LeastSquares, Line};
pub use relaxation::{flat_start, relaxed_size};
pub use slide::Slide;
pub use tilos::{Round, Tilos};
pub use with_slew::sizes_for;

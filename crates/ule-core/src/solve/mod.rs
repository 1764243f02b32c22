//! Choosing sizes and places: one file for each method.
//!
//! | File | Method |
//! |---|---|
//! | `relaxation` | The ULE sizing equation, at one gate after another |
//! | `newton`, `tridiagonal` | The same optimum by Newton's method, which every path uses |
//! | `sizing`, `path` | LE's sizes and ULE's, for the edge that a design names |
//! | `curve`, `slide` | Delay against one gate's size, and against its place on a wire |
//! | `inverters` | The best number of stages |
//! | `frontier` | The least energy or area for a delay, by a Lagrange multiplier |
//! | `with_slew` | Coordinate descent under a model with slew |
//! | `tilos` | TILOS, on a set of sizes |
//! | `cells`, `buffers` | Library cells for a path, by a beam search; and buffers on its wires |
//! | `plan` | Long wires: repeaters, LGR, and the joint optimum of sizes and places |
//! | `circuit` | Lagrangian relaxation and its bound, the critical-path loop, mapping to cells |
//! | `regression` | Least squares, for the fits |
//! | `ending` | How a solver ended |
//!
//! Equations are numbered as in the *ULE paper*: Morgenshtein et al., "Unified Logical Effort: A
//! Method for Delay Evaluation and Minimization in Logic Paths With RC Interconnect", IEEE Trans.
//! VLSI Systems, 2010. The *LGR paper* is Morgenshtein, Moreinis, Wagner and Kolodny, "Logic Gates
//! as Repeaters (LGR) for Timing Optimization of SoC Interconnects". The *XLE paper* is Yu,
//! Oklobdzija and Walker, "Application of Logical Effort on Design of Arithmetic Blocks".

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

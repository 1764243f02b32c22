//! Each feature's figures and its words, in a file of its own, for the page and the command line
//! alike.
//!
//! The public items serve this workspace, and are not stable. The stable interface is the crate
//! `ule`.

pub mod advice;
pub mod analysis;
pub mod block;
pub mod cells;
pub mod circuit;
pub mod circuit_advice;
pub mod efforts;
pub mod elmore;
pub mod ending;
pub mod energy;
mod fitted;
pub mod gate;
pub mod library;
pub mod path_advice;
pub mod plans;
pub mod power;
pub mod repeated_wires;
pub mod sizes;
pub mod spreads;
pub mod stack;
pub mod stages;
pub mod tables;
pub mod technology;
pub mod timing;
pub mod verdict;

#[cfg(any(test, feature = "samples"))]
pub mod samples;

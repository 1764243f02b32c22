//! Gates, wires, delay models, the timing graph of a path or a circuit, the solvers, and our own
//! file formats.
//!
//! The public items serve this workspace, and are not stable. The stable interface is the crate
//! `ule`.

pub mod delay;
pub mod error;
pub mod formats;
pub mod model;
pub mod solve;
pub mod timing;
pub mod warning;

#[cfg(any(test, feature = "samples"))]
pub mod samples;

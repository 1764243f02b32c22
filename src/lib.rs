//! Sizes a chain of CMOS gates and wires by logical effort (LE) and by unified logical effort (ULE).
//!
//! ```
//! let design = ule::Design::from_json(
//!     r#"{
//!         "version": 1,
//!         "technology": "ule-65nm",
//!         "stages": [
//!             {"gate": "inv", "size": 1, "wire": {"length_um": 1000, "layer": "intermediate"}},
//!             {"gate": "nand2", "wire": {"length_um": 100, "layer": "intermediate"}}
//!         ],
//!         "load_ff": 7.4
//!     }"#,
//! )?;
//! let sizing = design.size();
//! assert!((sizing.ule.delay_ps - 1503.34).abs() < 0.01);
//! assert!(sizing.ule.stages[1].size > sizing.le.stages[1].size);
//! # Ok::<(), ule::Error>(())
//! ```

// Much of the library serves only one front end, so dead code is judged in the build that has them all.
#![cfg_attr(not(all(feature = "cli", feature = "web", feature = "bench")), allow(dead_code, unused_imports))]

// Each module uses only those above it.
mod error;

mod model;

mod delay;

mod timing;

mod solve;

mod formats;

mod library;

mod netlist;

mod block;

mod analysis;

mod report;

#[cfg(any(test, feature = "cli", feature = "worker"))]
mod lab;

#[cfg(any(test, feature = "worker"))]
mod editor;

#[cfg(any(test, feature = "worker"))]
mod exercises;

#[cfg(any(test, feature = "worker"))]
mod storage;

#[cfg(any(test, feature = "worker"))]
mod charts;

#[cfg(any(test, feature = "worker"))]
mod drawing;

#[cfg(any(test, feature = "worker"))]
mod studies;

#[cfg(feature = "worker")]
mod worker;

#[cfg(feature = "web")]
mod web;

#[cfg(feature = "cli")]
mod cli;

#[cfg(test)]
mod samples;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::Error;
pub use model::Design;
pub use solve::sizing::{SizedPath, SizedStage, Sizing};
#[cfg(feature = "web")]
#[doc(hidden)]
pub use web::run_page;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub use worker::{poster, run_worker};

//! Sizes a chain of CMOS gates and wires by logical effort (LE) and by unified logical effort
//! (ULE).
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

#![warn(missing_docs)]

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "web")]
mod web;
#[cfg(feature = "web")]
mod worker;

pub use api::{Design, Error, SizedPath, SizedStage, Sizing};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
#[cfg(feature = "web")]
#[doc(hidden)]
pub use web::run_page;
#[cfg(feature = "web")]
#[doc(hidden)]
pub use worker::poster;
#[cfg(feature = "web")]
#[doc(hidden)]
pub use worker::run_worker;

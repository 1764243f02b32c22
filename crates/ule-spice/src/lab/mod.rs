//! Measurements made with ngspice, and the fits to them. The command line and the page differ only
//! in their [`Simulator`].

pub(crate) mod calibrate;
pub(crate) mod lines;
mod log;
mod program;
mod random_paths;
pub(crate) mod search;
mod slew_fit;
pub(crate) mod transient;
mod transistors;

pub use log::{Log, Simulator};
pub use program::Program;

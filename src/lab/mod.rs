//! Measurements made with ngspice, and the fits to them.

pub(crate) mod calibrate;
mod lines;
pub(crate) mod ngspice;
mod random_paths;
mod slew_fit;
mod transistors;

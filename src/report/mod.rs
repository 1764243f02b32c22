//! Results in words and tables, for the page and the command line alike.

pub(crate) mod advice;
pub(crate) mod block;
pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod circuit_advice;
pub(crate) mod elmore;
pub(crate) mod ending;
pub(crate) mod energy;
mod fitted;
pub(crate) mod gate;
pub(crate) mod library;
pub(crate) mod path_advice;
pub(crate) mod plans;
pub(crate) mod power;
pub(crate) mod repeated_wires;
pub(crate) mod sizes;
pub(crate) mod stages;
pub(crate) mod tables;
pub(crate) mod technology;
pub(crate) mod timing;
pub(crate) mod verdict;

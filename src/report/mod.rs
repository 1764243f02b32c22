//! Results in words and tables, for the page and the command line alike.

pub(crate) mod advice;
mod analysis;
pub(crate) mod circuit_advice;
mod fitted;
pub(crate) mod path_advice;
pub(crate) mod stages;
pub(crate) mod tables;
pub(crate) mod technology;
pub(crate) mod verdict;

pub(crate) use analysis::Analysis;
pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod energy;
pub(crate) mod library;
pub(crate) mod plans;
pub(crate) mod timing;

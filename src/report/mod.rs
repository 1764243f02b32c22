//! Results in words and tables, for the page and the command line alike.

mod analysis;
pub(crate) mod stages;
pub(crate) mod technology;
pub(crate) mod verdict;

pub(crate) use analysis::Analysis;
pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod energy;
pub(crate) mod library;
pub(crate) mod plans;
pub(crate) mod timing;

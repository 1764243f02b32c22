//! As much of Tcl as constraint files use. A script can reach no file and no process, and its work is limited.

mod budget;
mod control;
mod expression;
mod interpreter;
mod lists;
mod operators;
mod strings;
mod syntax;
mod variables;
mod words;

pub(crate) use budget::{Budget, MAX_STEPS};
pub(crate) use interpreter::{Host, run};
pub(crate) use lists::{joined, split};
pub(crate) use words::matches;

#[cfg(test)]
mod tests;

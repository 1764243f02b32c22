//! As much of Tcl as constraint files use. A script can reach no file and no process, and its work is limited.

mod control;
mod expression;
mod interpreter;
mod lists;
mod operators;
mod strings;
mod syntax;
mod variables;

pub(crate) use interpreter::{Budget, Host, MAX_STEPS, run};
pub(crate) use lists::{joined, split};
pub(crate) use strings::matches;

#[cfg(test)]
mod tests;

//! As much of Tcl as constraint files use. A script can reach no file and no process, and its work
//! is limited.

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

pub use budget::{Budget, MAX_STEPS};
pub use interpreter::{Host, run};
pub use lists::{joined, split};
pub use words::matches;

#[cfg(test)]
mod tests;

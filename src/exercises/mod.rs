//! Exercises: what each answer is, how an attempt is marked, and how the numbers vary.

mod answers;
mod by_hand;
mod givens;
mod marking;
pub(crate) mod numbers;
pub(crate) mod setting;
mod slips;

pub(crate) use marking::{Mark, Marked, Row, rows};

#[cfg(test)]
mod tests;
pub(crate) use givens::givens;

//! Exercises: what each answer is, how an attempt is marked, and how the numbers vary.

mod answers;
mod by_hand;
mod givens;
mod marking;
pub mod numbers;
mod setting;
mod slips;

pub use marking::{Mark, Marked, Row, rows};

#[cfg(test)]
mod tests;
pub use givens::givens;
pub use setting::{choices, draft, set};

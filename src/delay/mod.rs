//! What given sizes cost.

mod chain;
mod cost;
mod terms;

pub(crate) use chain::{Balance, Chain, Link};
pub(crate) use cost::{Cost, Resource};
pub(crate) use terms::EffortTerms;

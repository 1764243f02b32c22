//! What given sizes cost.

mod chain;
mod terms;

pub(crate) use chain::{Balance, Chain, Link};
pub(crate) use terms::EffortTerms;

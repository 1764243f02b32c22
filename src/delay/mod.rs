//! What given sizes cost.

mod chain;
mod cost;
pub(crate) mod network;
pub(crate) mod physical;
pub(crate) mod slack;
pub(crate) mod tables;
mod terms;
pub(crate) mod timing;
pub(crate) mod xle;

pub(crate) use chain::{Balance, Chain, Link};
pub(crate) use cost::{Cost, Resource};
pub(crate) use terms::EffortTerms;

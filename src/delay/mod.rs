//! What given sizes cost.

pub(crate) mod cell_arcs;
pub(crate) mod cell_timer;
mod chain;
pub(crate) mod clocking;
mod cost;
pub(crate) mod network;
pub(crate) mod physical;
pub(crate) mod slack;
pub(crate) mod tables;
mod terms;
pub(crate) mod timing;
pub(crate) mod wired;
pub(crate) mod xle;
pub(crate) mod xle_arcs;

pub(crate) use chain::{Balance, Chain, Link};
pub(crate) use cost::{Cost, Resource};
pub(crate) use terms::EffortTerms;

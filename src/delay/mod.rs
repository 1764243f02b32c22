//! What one arc costs. An arc is one edge at one input of a gate, making one edge at the far end of the gate's net.
//!
//! `models` has a file for each way to work that out. `chain` and `network` hold a path and a circuit as the bare numbers
//! of plain ULE, which is the form that the optimisers need.

pub(crate) mod activity;
pub(crate) mod arc;
mod chain;
mod cost;
pub(crate) mod effective_load;
pub(crate) mod forked_net;
pub(crate) mod load;
pub(crate) mod model;
pub(crate) mod models;
pub(crate) mod network;
pub(crate) mod pin;
mod ramp;
mod terms;

pub(crate) use chain::{Balance, Chain, Link};
pub(crate) use cost::{Cost, Resource};
pub(crate) use model::Needs;
pub(crate) use models::Model;
pub(crate) use terms::EffortTerms;

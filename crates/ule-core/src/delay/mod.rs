//! Delay calculation: what one timing arc costs. An arc is one edge at one input of a gate, making
//! one edge at the far end of the gate's net.
//!
//! `models` has a file for each way to work that out: ULE, XLE, the physical model and NLDM tables.
//! `ceff` gives the last its effective capacitance. `chain` and `network` hold a path and a circuit
//! as the bare numbers of plain ULE, which is the form that the optimisers need.

pub mod activity;
pub(crate) mod arc;
pub(crate) mod ceff;
mod chain;
mod cost;
pub(crate) mod forked_net;
pub(crate) mod load;
mod model;
pub(crate) mod models;
pub(crate) mod network;
pub(crate) mod pin;
mod ramp;
mod terms;

pub use arc::{Signal, TimeConstants};
pub use ceff::{Drive, Output, PiModel, SLOW_WIRE_DOUBT};
pub use chain::{Balance, Chain, Link};
pub use cost::{Cost, Resource};
pub use model::Needs;
pub use models::Model;
pub use models::physical::{SLEW_PER_TRANSITION, Transistor};
pub use models::tables::CellArc;
pub use models::xle::Terms;
pub use network::{Network, Route, driver_stage};
pub use terms::EffortTerms;

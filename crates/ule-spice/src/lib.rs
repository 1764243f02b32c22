//! SPICE decks and model cards, simulations, and the fits to them.
//!
//! The public items serve this workspace, and are not stable. The stable interface is the crate
//! `ule`.

pub mod card;
pub mod deck;
mod lab;
mod numbers;
mod subcircuit;

pub use lab::calibrate::{Calibrated, Calibration};
pub use lab::lines::Lines;
pub use lab::search::{Found, search, usual_runs};
pub use lab::transient::{Trace, Waveforms, counted_delay_ps, simulate, waveforms};
pub use lab::{Log, Program, Simulator};

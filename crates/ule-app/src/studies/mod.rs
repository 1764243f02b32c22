//! What each tab shows, as charts, tables and words. No browser is needed.

mod block;
mod cells;
mod circuit;
pub mod compare;
mod converge;
mod curves;
mod download;
mod energy;
mod handover;
mod inputs;
mod job;
mod library;
mod long_wires;
mod measured;
mod origin;
mod poster;
pub mod printout;
mod sheet;
mod simulation;
mod sweep;
pub mod timing;
mod working;

pub(crate) use block::BlockSession;
pub use block::{
    BlockAction, BlockEffect, BlockEvent, BlockExport, BlockMachine, BlockReply, BlockRequest,
    BlockView, GateView,
};
pub(crate) use circuit::run as run_on_circuit;
pub use circuit::{Action, CircuitDrawing, CircuitReply, CircuitTask};
pub use converge::{Run, parse_choices};
pub use curves::{axis_scale, delay_against_size, rest_of_path, sizes_along_the_path, trial_cost};
pub use download::Download;
pub use energy::{sized_near, sized_within, staged_within};
pub use inputs::Lab;
pub(crate) use inputs::{Context, JobInputs};
pub use job::{Job, Task};
pub use library::FIRST_FAMILY_BUTTON;
pub use long_wires::{axis_length, delay_against_place, place_and_size};
pub use origin::{Origin, how_to_open_a_path, in_words, kind_of};
pub use poster::poster;
pub use sheet::Sheet;
pub(crate) use simulation::run as simulate;
pub use simulation::{
    CardChoice, OwnCard, Readiness, SimulationReply, SimulationTask, site_corners, usual_process,
};
pub use working::{columns, html, width_table};

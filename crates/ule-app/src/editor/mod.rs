//! The edits a person can make, and their history, with no browser in it.

pub(crate) mod circuit;
mod document;
mod edit;
pub(crate) mod exercise;
mod field;
mod history;
mod layer_value;
mod parameter;
mod parts;
pub(crate) mod settings;
mod stored_block;
mod stored_circuit;
mod wire_value;

pub use circuit::{CircuitEdit, MOST_BYTES_EDITED, blank_circuit, forked, parameter_value};
pub use document::{Document, Part, Selection, Tab, View, Workspace};
pub use edit::{Edit, Place};
pub use exercise::{Ask, Exercise};
pub use field::{Field, MOST_PIECES_DRAWN, gate_named, typed_size};
pub use history::Editor;
pub use layer_value::{Dimension, LayerValue};
pub use parameter::Parameter;
pub use parts::{PALETTE, Piece, gate_choices};
pub use settings::{
    Algorithm, BlockSettings, BlockTab, CircuitTab, Experiment, ShownSizes, SimulationSettings,
    SweepSettings, Swept, WorkingPart,
};
pub use stored_block::{StoredBlock, WriteBack};
pub use stored_circuit::StoredCircuit;
pub use wire_value::{PieceValue, WireValue};

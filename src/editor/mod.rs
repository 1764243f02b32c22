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

pub(crate) use document::{Document, Part, Selection, Tab, View, Workspace};
pub(crate) use edit::{Edit, Place};
pub(crate) use field::{Field, MOST_PIECES_DRAWN, gate_named, typed_size};
pub(crate) use history::Editor;
pub(crate) use layer_value::{Dimension, LayerValue};
pub(crate) use parameter::Parameter;
pub(crate) use parts::{PALETTE, Piece, gate_choices};
pub(crate) use stored_block::{StoredBlock, WriteBack};
pub(crate) use stored_circuit::StoredCircuit;
pub(crate) use wire_value::{PieceValue, WireValue};

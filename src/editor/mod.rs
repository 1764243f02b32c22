//! The edits a person can make, and their history, with no browser in it.

mod document;
mod edit;
pub(crate) mod exercise;
mod field;
mod history;
mod parameter;
mod parts;
pub(crate) mod settings;
mod stored_circuit;

pub(crate) use document::{Document, Part, Selection, Tab, View, Workspace};
pub(crate) use edit::{Edit, Place};
pub(crate) use field::{Field, typed_size};
pub(crate) use history::Editor;
pub(crate) use parameter::Parameter;
pub(crate) use parts::{PALETTE, Piece, gate_choices};
pub(crate) use stored_circuit::StoredCircuit;

//! The schematic: where things lie, how they are drawn, and what dragging them means. No browser is needed.

mod bars;
pub(crate) mod block_path;
mod diagram;
mod forked_wire;
mod gesture;
mod grid;
mod keys;
mod labels;
mod layout;
pub(crate) mod patch;
mod rc_circuit;
mod route;
mod schematic;
mod svg;
mod symbols;
mod transistors;

pub(crate) use bars::{BAR_NAMES, bar_length, delay_bar};
pub(crate) use diagram::{Camera, Diagram, Grip};
pub(crate) use gesture::{Drag, Outcome, drop_piece};
pub(crate) use keys::{KeyAction, key_action};
pub(crate) use labels::{Blanks, Overlay, drawing_legend};
pub(crate) use layout::{HEIGHT as USUAL_HEIGHT, Hit, Layout};
pub(crate) use rc_circuit::rc_circuit;
pub(crate) use route::route_drawing;
pub(crate) use schematic::{LEAST_ZOOM_FOR_WORDS, Schematic, document_thumbnail, thumbnail};
pub(crate) use transistors::transistor_drawing;

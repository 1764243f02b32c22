//! The schematic: where things lie, how they are drawn, and what dragging them means. No browser is needed.

mod bars;
mod diagram;
mod gesture;
mod keys;
mod labels;
mod layout;
mod route;
mod schematic;
mod svg;
mod symbols;
mod transistors;

pub(crate) use bars::delay_bar;
pub(crate) use diagram::Diagram;
pub(crate) use gesture::{Drag, Outcome, drop_piece};
pub(crate) use keys::{KeyAction, key_action};
pub(crate) use labels::{Blanks, Overlay, drawing_legend};
pub(crate) use layout::{HEIGHT, Hit, Layout};
pub(crate) use route::route_drawing;
pub(crate) use schematic::{Schematic, document_thumbnail, thumbnail};
pub(crate) use transistors::transistor_drawing;

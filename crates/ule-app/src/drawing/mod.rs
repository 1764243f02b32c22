//! The schematic: where things lie, how they are drawn, and what dragging them means. No browser is
//! needed.

mod bars;
pub(crate) mod block_path;
mod diagram;
mod forked_wire;
mod gesture;
mod grid;
mod keys;
mod labels;
mod layout;
mod patch;
mod rc_circuit;
mod route;
mod schematic;
mod svg;
mod symbols;
mod transistors;

pub use bars::{BAR_NAMES, bar_length, delay_bar};
pub use diagram::{Camera, Diagram, Grip};
pub use gesture::{Drag, Outcome, drop_piece};
pub use keys::{KeyAction, key_action};
pub use labels::{Blanks, Overlay, drawing_legend};
pub use layout::{HEIGHT as USUAL_HEIGHT, Hit, Layout};
pub use patch::{Target, patch};
pub use rc_circuit::rc_circuit;
pub use route::route_drawing;
pub use schematic::{LEAST_ZOOM_FOR_WORDS, Schematic, document_thumbnail, thumbnail};
pub use transistors::transistor_drawing;

//! Text in and out.

mod built_gate;
mod cells;
pub mod circuit;
pub mod design;
pub mod function;
pub mod json;

pub use table::{Cell, Table, heading};
pub use v1::frozen::Frozen;
pub use v1::{Edge, read, write};

pub mod number;
pub mod pasted;
pub mod presets;
pub mod quantity;
pub mod rich;
pub mod source;
mod switching;
mod table;
pub mod technology;
mod technology_object;
pub mod text;
pub mod typed_path;
pub mod units;
mod v1;
mod wire;

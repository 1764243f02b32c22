//! What a design is. Values are in µm, Ω, fF, ps, V and fJ, and each field names its unit.

pub(crate) mod built;
pub(crate) mod cells;
pub(crate) mod circuit;
mod design;
pub(crate) mod fit;
pub(crate) mod freedom;
mod gate;
mod layer;
pub(crate) mod limits;
mod net;
pub(crate) mod rc_tree;
mod sides;
mod stage;
pub(crate) mod switching;
mod technology;
mod thresholds;
mod topology;
pub(crate) mod transistors;
mod wire;
pub(crate) mod wire_tree;

pub use design::Design;
pub(crate) use design::OutputEdge;
pub(crate) use gate::Gate;
pub(crate) use layer::{Geometry, Layer, Parasitics};
pub(crate) use net::NetId;
pub(crate) use sides::{Side, Sides};
pub(crate) use stage::{PinnedSize, Stage};
pub(crate) use technology::Technology;
pub(crate) use topology::{Effort, Topology};
pub(crate) use wire::{Rc, Wire};

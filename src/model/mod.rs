//! What a design is. Values are in µm, Ω, fF, ps, V and fJ, and each field names its unit.

mod design;
mod gate;
pub(crate) mod limits;
mod net;
pub(crate) mod rc_tree;
mod stage;
mod technology;
mod thresholds;
pub(crate) mod transistors;

pub use design::Design;
pub(crate) use gate::{Effort, Gate, Topology};
pub(crate) use net::NetId;
pub(crate) use stage::{PinnedSize, Rc, Stage, Wire};
pub(crate) use technology::{Layer, Technology};
pub(crate) mod cells;
pub(crate) mod circuit;
pub(crate) mod fit;
pub(crate) mod freedom;

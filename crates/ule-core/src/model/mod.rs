//! What a design is. Values are in µm, Ω, fF, ps, V and fJ, and each field names its unit.

pub(crate) mod built;
pub(crate) mod cells;
pub(crate) mod circuit;
mod design;
mod early_late;
pub(crate) mod fit;
pub mod freedom;
mod gate;
mod layer;
pub mod limits;
mod net;
pub(crate) mod rc_tree;
mod stage;
pub(crate) mod switching;
mod technology;
mod thresholds;
mod topology;
pub(crate) mod transistors;
mod wire;
pub(crate) mod wire_tree;

pub use built::{Basis, BuiltGate, Figures, MAX_INPUTS, Skew, Style, WidthRule};
pub use cells::{
    CellGate, EffortLine, Family, GOOD_FIT, Lookup, MAX_TABLE_POINTS, Member, Origin,
    ReportedSlack, Role, Thresholds, Transition, bus_bit, short_name,
};
pub use circuit::{
    Circuit, ClockEdge, Draft, Drive, IDEAL_DRIVER, Input, Node, Output, check_gate_count,
    usual_load_ff,
};
pub use design::{Design, OutputEdge};
pub use early_late::{EarlyAndLate, EarlyLate};
pub use fit::{AlphaPower, Devices, Edge, EdgeFit, Edges, Fit, GateFit, PhysicalFit, Weights};
pub use gate::Gate;
pub use layer::{Geometry, Layer, Parasitics};
pub use net::NetId;
pub use rc_tree::{Ladder, LadderPoint, NodeId, RcTree};
pub use stage::{PinnedSize, Stage};
pub use switching::{Counted, EVEN, Logic, Switching};
pub use technology::Technology;
pub use topology::{Effort, Topology};
pub use transistors::{Control, Network, Networks, OUTPUT_NODE, RAIL_NODE, Width};
pub use wire::{Rc, Wire};
pub use wire_tree::{NEXT, Point, WirePiece, WireTree};

//! What the timer keeps for each pin.

use crate::block::ids::PinId;
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ArcKind {
    /// Whatever drives an input from outside.
    Source,
    Wire,
    Logic,
    /// From a register's clock to its output.
    Launch,
}

/// A timing arc: one edge at one pin making one edge at the next, through a cell or a wire. Of the
/// library's several arcs for that, it has the worst.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimingArc {
    pub from: PinId,
    pub kind: ArcKind,
    pub from_edge: Edge,
    pub to_edge: Edge,
    pub delay_ps: EarlyAndLate<f64>,
    pub slew_ps: EarlyAndLate<f64>,
    /// The effective capacitance (Ceff): the load that a cell feels, for a late signal.
    pub ceff_ff: f64,
}

/// Where a path is from, and which exceptions it may be on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TagId(pub(super) u32);

/// A pin of one clock's network, as a node of the CRPR tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct CrprNodeId(pub(super) u32);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arrival {
    /// After the launching clock's edge at its source.
    pub time_ps: f64,
    pub tag: TagId,
    /// For a clock, where it is. For data, the driver of the clock pin that launched it.
    pub crpr_node: CrprNodeId,
    pub early_late: EarlyLate,
    pub edge: Edge,
}

#[derive(Debug, Clone, Default)]
pub struct PinTiming {
    /// Those that end here.
    pub arcs: Vec<TimingArc>,
    pub slews_ps: EarlyAndLate<Edges<f64>>,
    pub arrivals: Vec<Arrival>,
    /// For a driver: all the capacitance on its net, for a late signal.
    pub load_ff: Edges<f64>,
}

//! Which clock edge launches and captures each path of a circuit.
//!
//! A netlist has no constraints, so all clocks are taken to share one period with even halves, and
//! the ports to follow a rising edge. A path between opposite edges then has half a period.

use super::ids::TapId;
use crate::model::circuit::{Circuit, ClockEdge};
use crate::model::fit::Edge;

/// The ports, then clock edges. Every tap holds an arrival for each, so this is a judgement between
/// memory and the number of clocks that can be told apart.
pub(crate) const MAX_DOMAINS: usize = 6;

/// A domain is a set of startpoints or endpoints that are timed together: the ports, or the
/// registers of one clock edge.
#[derive(Clone)]
pub struct Clocking {
    /// For each domain.
    pub edges: Vec<Edge>,
    /// For each net: the domain that launches it, if it is a startpoint.
    pub launches: Vec<usize>,
    /// Each endpoint, and the domain that captures it.
    pub captures: Vec<(TapId, usize)>,
    /// There are too many clocks to tell apart, so all rising edges are one domain, and all falling
    /// ones another.
    pub are_clocks_merged: bool,
}

/// The share of a period from a launch to the capture after it.
pub(crate) fn share_of_period(launch: Edge, capture: Edge) -> f64 {
    if launch == capture { 1.0 } else { 0.5 }
}

impl Clocking {
    /// One domain, in which every path has a whole period.
    pub(crate) fn none(circuit: &Circuit) -> Self {
        let captures = circuit.outputs.iter().map(|output| (TapId::first(output.net), 0)).collect();
        Self {
            edges: vec![Edge::Rise],
            launches: vec![0; circuit.nets().len()],
            captures,
            are_clocks_merged: false,
        }
    }

    pub(crate) fn domains(&self) -> std::ops::Range<usize> {
        0..self.edges.len()
    }

    pub fn new(circuit: &Circuit) -> Self {
        let mut clocks = circuit.clock_edges();
        let are_clocks_merged = clocks.len() >= MAX_DOMAINS;
        if are_clocks_merged {
            clocks = Edge::BOTH
                .iter()
                .filter_map(|&edge| clocks.iter().copied().find(|clock| clock.edge == edge))
                .collect();
        }
        let domain = |clock: &Option<ClockEdge>| {
            let Some(clock) = clock else { return 0 };
            let same = clocks.iter().position(|known| *known == clock);
            same.or(clocks.iter().position(|known| known.edge == clock.edge))
                .map_or(0, |index| index + 1)
        };
        let of_inputs = circuit.inputs.iter().map(|_| 0);
        Self {
            are_clocks_merged,
            edges: [Edge::Rise].into_iter().chain(clocks.iter().map(|clock| clock.edge)).collect(),
            launches: of_inputs
                .chain(circuit.gates.iter().map(|gate| domain(&gate.clock)))
                .collect(),
            captures: circuit
                .outputs
                .iter()
                .map(|output| (TapId::first(output.net), domain(&output.clock)))
                .collect(),
        }
    }
}

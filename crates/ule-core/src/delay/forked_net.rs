//! A circuit's net whose wire is an RC tree, as bare numbers.
//!
//! Its gate's link has all of its capacitance and none of its resistance. The wire's Elmore delay
//! differs from one *tap*, a point that has sinks, to the next. Taps are numbered through the whole
//! circuit.

use crate::model::circuit::Circuit;
use crate::model::rc_tree::{NodeId, RcTree};
use crate::model::wire_tree::Point;
use crate::model::{NetId, Stage};
use std::ops::Range;

/// That of every net which does not fork. It has no delay of its own.
pub(crate) const PLAIN_TAP: usize = 0;
/// That of every input which shares the budget. It has no delay either, but its capacitance has a
/// price.
pub(crate) const BUDGET_TAP: usize = 1;

#[derive(Debug, Clone, PartialEq)]
pub struct ForkedNet {
    pub tree: RcTree,
    /// The first is that of its outputs, if it has any.
    pub taps: Vec<NodeId>,
    pub first_tap: usize,
    pub branching: f64,
    pub output_ff: f64,
    /// For each pin on it: its gate, its tap's place in `taps`, and its capacitance at size 1.
    pub sinks: Vec<(NetId, usize, f64)>,
    /// Each piece's far end.
    ends: Vec<NodeId>,
}

impl ForkedNet {
    /// With no sinks yet. None unless the stage's wire forks.
    pub fn new(circuit: &Circuit, net: NetId, stage: &Stage) -> Option<Self> {
        let (_, ends) = stage.tree.as_ref()?.rc_tree(0.0, &circuit.technology);
        let (tree, _) = stage.rc_tree(&circuit.technology);
        let mut fork = Self {
            tree,
            taps: Vec::new(),
            first_tap: 0,
            branching: stage.branching,
            output_ff: 0.0,
            sinks: Vec::new(),
            ends,
        };
        if let Some(point) = circuit.points_of_outputs(net).next() {
            fork.tap_at(point);
        }
        Some(fork)
    }

    /// Its place in `taps`, where it is added if it is new.
    pub(crate) fn tap_at(&mut self, point: Point) -> usize {
        let node = point.map_or(RcTree::ROOT, |piece| self.ends[piece]);
        self.taps.iter().position(|&known| known == node).unwrap_or_else(|| {
            self.taps.push(node);
            self.taps.len() - 1
        })
    }

    pub(crate) fn tap_numbers(&self) -> Range<usize> {
        self.first_tap..self.first_tap + self.taps.len()
    }

    /// With its outputs on it, and its sinks but for one gate.
    pub(crate) fn loaded(&self, sizes: &[f64], without: Option<NetId>) -> RcTree {
        let mut tree = self.tree.clone();
        tree.add_load(self.taps[0], self.branching * self.output_ff);
        for &(gate, tap, unit_ff) in self.sinks.iter().filter(|(gate, ..)| Some(*gate) != without) {
            tree.add_load(self.taps[tap], self.branching * unit_ff * sizes[gate]);
        }
        tree
    }

    /// Fills in the wire's delay to each of its taps.
    pub(crate) fn set_delays(&self, sizes: &[f64], delays_ps: &mut [f64]) {
        let elmore_ps = self.loaded(sizes, None).elmore_ps();
        for (tap, &node) in self.tap_numbers().zip(&self.taps) {
            delays_ps[tap] = elmore_ps[node];
        }
    }

    /// Fills in what a femtofarad at each tap adds to the sum of all taps' delays, each weighed by
    /// its flow.
    ///
    /// Two taps share the same resistance whichever way round they are taken, so this is Elmore's
    /// sum with the flows in place of the capacitors.
    pub(crate) fn set_prices(&self, flows: &[f64], prices_kohm: &mut [f64]) {
        let shared_kohm = self.tree.elmore_of_ps(
            self.tap_numbers().zip(&self.taps).map(|(tap, &node)| (node, flows[tap])),
        );
        for (tap, &node) in self.tap_numbers().zip(&self.taps) {
            prices_kohm[tap] = self.branching * shared_kohm[node];
        }
    }
}

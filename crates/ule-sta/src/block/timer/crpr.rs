//! Clock reconvergence pessimism removal (CRPR, also called CPPR).
//!
//! The path that a launching and a capturing clock share cannot be both early and late at once. So
//! the gap between the two arrivals at its last pin is added to the slack, as the *CRPR credit*
//! (Zejda and Frain, "General framework for removal of clock network pessimism", ICCAD 2002).
//!
//! Here each clock's pins form a dominator tree, in which that pin is the lowest common ancestor.
//! A data pin keeps an arrival for each launching node that could still turn out the worst.
//! `Timer::crpr_credit_ps`, in `checks`, applies the credit to a check.

use super::state::{Arrival, CrprNodeId};
use crate::block::constraints::ClockEdge;
use crate::block::ids::{ClockId, PinId};
use std::collections::HashMap;
use ule_core::model::{EarlyLate, Edges};

/// Of one tag and one edge, early or late. Beyond these, the least critical two become one, which
/// can only lose credit. It is a judgement: more take longer to prune, as their square, and fewer
/// make slacks pessimistic.
const MOST_LAUNCHES: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
struct Node {
    /// The last pin that every way here goes through.
    parent: CrprNodeId,
    depth: u32,
    clock: Option<ClockId>,
    /// Late less early, by the clock's edge at its source.
    gaps_ps: Edges<f64>,
}

/// The first is the root, which stands for no shared path.
pub(super) struct CrprTree {
    nodes: Vec<Node>,
    ids: HashMap<(PinId, ClockId), CrprNodeId>,
}

impl Default for CrprTree {
    fn default() -> Self {
        Self { nodes: vec![Node::default()], ids: HashMap::new() }
    }
}

impl CrprTree {
    fn get(&self, id: CrprNodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// `before` are those that lead to it.
    pub fn at(
        &mut self,
        pin: PinId,
        clock: ClockId,
        before: impl Iterator<Item = CrprNodeId>,
    ) -> CrprNodeId {
        if let Some(&id) = self.ids.get(&(pin, clock)) {
            return id;
        }
        let parent = before.reduce(|one, other| self.common(one, other)).unwrap_or_default();
        self.nodes.push(Node {
            parent,
            depth: self.get(parent).depth + 1,
            clock: Some(clock),
            ..Node::default()
        });
        *self.ids.entry((pin, clock)).or_insert(CrprNodeId(self.nodes.len() as u32 - 1))
    }

    pub fn set_gaps(&mut self, id: CrprNodeId, gaps_ps: Edges<f64>) {
        self.nodes[id.0 as usize].gaps_ps = gaps_ps;
    }

    /// For data from a register whose clock pin is here. All the registers on one net are alike.
    pub fn of_launch(&self, id: CrprNodeId) -> CrprNodeId {
        Some(self.get(id).parent)
            .filter(|&parent| self.get(parent).gaps_ps.most() > 0.0)
            .unwrap_or_default()
    }

    fn common(&self, mut one: CrprNodeId, mut other: CrprNodeId) -> CrprNodeId {
        while one != other {
            let deeper =
                if self.get(one).depth >= self.get(other).depth { &mut one } else { &mut other };
            *deeper = self.get(*deeper).parent;
        }
        one
    }

    fn gap_ps(&self, id: CrprNodeId, edge: ClockEdge) -> f64 {
        let Node { clock, gaps_ps, .. } = self.get(id);
        if *clock == Some(edge.clock) { gaps_ps[edge.edge] } else { gaps_ps.rise.min(gaps_ps.fall) }
    }

    pub fn credit_ps(
        &self,
        launch: (CrprNodeId, ClockEdge),
        capture: (CrprNodeId, ClockEdge),
    ) -> f64 {
        let shared = self.common(launch.0, capture.0);
        self.gap_ps(shared, launch.1).min(self.gap_ps(shared, capture.1))
    }

    /// Keeps only the arrivals that could be the worst for some capturing clock. `clock_of` gives a
    /// tag's.
    pub fn prune(
        &self,
        arrivals: &mut Vec<Arrival>,
        clock_of: impl Fn(&Arrival) -> Option<ClockEdge>,
    ) {
        let group =
            |arrival: &Arrival| (arrival.tag, arrival.early_late == EarlyLate::Late, arrival.edge);
        let badness = |arrival: &Arrival| arrival.early_late.sign() * arrival.time_ps;
        arrivals.sort_by(|a, b| {
            group(a).cmp(&group(b)).then_with(|| badness(b).total_cmp(&badness(a)))
        });
        let (mut first, mut kept) = (0, 0);
        for index in 0..arrivals.len() {
            let next = arrivals[index];
            if group(&next) != group(&arrivals[first]) {
                first = kept;
            }
            // A worse arrival can get no more extra credit than it gathers after the two clocks
            // part.
            let covers = |worse: &Arrival| {
                worse.crpr_node == next.crpr_node
                    || clock_of(worse).is_none_or(|clock| {
                        let lead_ps = badness(worse) - badness(&next);
                        let gap_ps = self.gap_ps(worse.crpr_node, clock);
                        lead_ps >= gap_ps
                            || lead_ps
                                >= gap_ps
                                    - self
                                        .gap_ps(self.common(worse.crpr_node, next.crpr_node), clock)
                    })
            };
            if arrivals[first..kept].iter().any(covers) {
                continue;
            }
            if kept - first == MOST_LAUNCHES {
                arrivals[kept - 1].crpr_node =
                    self.common(arrivals[kept - 1].crpr_node, next.crpr_node);
            } else {
                arrivals[kept] = next;
                kept += 1;
            }
        }
        arrivals.truncate(kept);
    }
}

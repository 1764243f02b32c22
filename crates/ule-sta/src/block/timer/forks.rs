//! The clock network as a tree, for crediting the path that a launching and a capturing clock
//! share.
//!
//! That path cannot be both early and late at once, so the gap between its two arrivals is given
//! back to the slack.

use super::state::{Arrival, ForkId};
use crate::block::constraints::ClockEdge;
use crate::block::ids::{ClockId, PinId};
use std::collections::HashMap;
use ule_core::model::{EarlyLate, Edges};

/// Of one tag, one side and one edge. Beyond these, the least critical two become one, which can
/// only lose credit.
const MOST_LAUNCHES: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
struct Fork {
    /// The last pin that every way here goes through.
    parent: ForkId,
    depth: u32,
    clock: Option<ClockId>,
    /// Late less early, by the clock's edge at its source.
    gaps_ps: Edges<f64>,
}

/// The first is the root, which stands for no shared path.
pub(super) struct Forks {
    forks: Vec<Fork>,
    ids: HashMap<(PinId, ClockId), ForkId>,
}

impl Default for Forks {
    fn default() -> Self {
        Self { forks: vec![Fork::default()], ids: HashMap::new() }
    }
}

impl Forks {
    fn get(&self, id: ForkId) -> &Fork {
        &self.forks[id.0 as usize]
    }

    /// `before` are those that lead to it.
    pub fn at(
        &mut self,
        pin: PinId,
        clock: ClockId,
        before: impl Iterator<Item = ForkId>,
    ) -> ForkId {
        if let Some(&id) = self.ids.get(&(pin, clock)) {
            return id;
        }
        let parent = before.reduce(|one, other| self.common(one, other)).unwrap_or_default();
        self.forks.push(Fork {
            parent,
            depth: self.get(parent).depth + 1,
            clock: Some(clock),
            ..Fork::default()
        });
        *self.ids.entry((pin, clock)).or_insert(ForkId(self.forks.len() as u32 - 1))
    }

    pub fn set_gaps(&mut self, id: ForkId, gaps_ps: Edges<f64>) {
        self.forks[id.0 as usize].gaps_ps = gaps_ps;
    }

    /// For data from a register whose clock pin is here. All the registers on one net are alike.
    pub fn of_launch(&self, id: ForkId) -> ForkId {
        Some(self.get(id).parent)
            .filter(|&parent| self.get(parent).gaps_ps.most() > 0.0)
            .unwrap_or_default()
    }

    fn common(&self, mut one: ForkId, mut other: ForkId) -> ForkId {
        while one != other {
            let deeper =
                if self.get(one).depth >= self.get(other).depth { &mut one } else { &mut other };
            *deeper = self.get(*deeper).parent;
        }
        one
    }

    fn gap_ps(&self, id: ForkId, edge: ClockEdge) -> f64 {
        let Fork { clock, gaps_ps, .. } = self.get(id);
        if *clock == Some(edge.clock) { gaps_ps[edge.edge] } else { gaps_ps.rise.min(gaps_ps.fall) }
    }

    pub fn credit_ps(&self, launch: (ForkId, ClockEdge), capture: (ForkId, ClockEdge)) -> f64 {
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
        let group = |own: &Arrival| (own.tag, own.early_late == EarlyLate::Late, own.edge);
        let badness = |own: &Arrival| own.early_late.sign() * own.time_ps;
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
                worse.fork == next.fork
                    || clock_of(worse).is_none_or(|clock| {
                        let lead_ps = badness(worse) - badness(&next);
                        let gap_ps = self.gap_ps(worse.fork, clock);
                        lead_ps >= gap_ps
                            || lead_ps
                                >= gap_ps - self.gap_ps(self.common(worse.fork, next.fork), clock)
                    })
            };
            if arrivals[first..kept].iter().any(covers) {
                continue;
            }
            if kept - first == MOST_LAUNCHES {
                arrivals[kept - 1].fork = self.common(arrivals[kept - 1].fork, next.fork);
            } else {
                arrivals[kept] = next;
                kept += 1;
            }
        }
        arrivals.truncate(kept);
    }
}

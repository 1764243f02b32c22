//! The timing graph: a block under its constraints, with an order in which to time its pins.

use crate::block::constraints::Constraints;
use crate::block::design::Block;
use crate::block::ids::{ClockId, InstanceId, PinId};
use crate::constant_propagation::{Constants, Passing};
use crate::formats::liberty::TimingArc;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Between the ranks of two pins at first. A buffer takes two ranks, so about 30 in a row fit
/// before the pins after them must be ranked again. Any gap gives the same timing.
const GAP: u64 = 64;

pub struct Graph {
    pub block: Block,
    pub constraints: Constraints,
    pub(super) constants: Constants<Block>,
    /// By pin. Each is above those of the pins that lead to it.
    pub(super) ranks: Vec<u64>,
    /// The arcs that are left out, because they close loops.
    pub loop_arcs: BTreeSet<(PinId, PinId)>,
    pub(super) clocks_at: BTreeMap<PinId, Vec<ClockId>>,
    /// The pins that lead to a generated clock that registers make.
    pub(super) feeds_generated: HashSet<PinId>,
}

impl Graph {
    pub(super) fn new(block: Block, constraints: Constraints) -> Self {
        let mut clocks_at = BTreeMap::<_, Vec<_>>::new();
        for (index, clock) in constraints.clocks.iter().enumerate() {
            for &pin in &clock.pins {
                clocks_at.entry(pin).or_default().push(ClockId::new(index));
            }
        }
        let constants = super::case_analysis::propagate(&block, &constraints);
        let mut graph = Self {
            block,
            constraints,
            constants,
            ranks: Vec::new(),
            loop_arcs: BTreeSet::new(),
            clocks_at,
            feeds_generated: HashSet::new(),
        };
        graph.rank();
        graph.trace_generated_clocks();
        graph
    }

    /// Whether no path goes through it.
    pub(crate) fn is_untimed(&self, pin: PinId) -> bool {
        self.constants.is_constant(pin.index()) || self.constraints.disabled_pins.contains(&pin)
    }

    /// The arcs that carry paths to an output of a cell, each with the pin that it is from.
    pub(super) fn arcs_to(
        &self,
        instance: InstanceId,
        place: usize,
    ) -> impl Iterator<Item = (PinId, &TimingArc, Passing)> {
        let kind = self.block.kind(instance);
        let effect = self.constants.effect(&self.block, instance);
        let to = self.block.pin_at(instance, place);
        kind.arcs_to[place].iter().filter_map(move |&index| {
            let arc = &kind.cell.arcs[index];
            let from = self.block.pin_at(instance, arc.from);
            let passing = effect.as_ref().map_or(Passing::All, |effect| effect.arcs[index]);
            let is_cut = self.constraints.disabled_arcs.contains(&(from, to))
                || self.loop_arcs.contains(&(from, to));
            (passing != Passing::None && !is_cut && !self.is_untimed(from) && !self.is_untimed(to))
                .then_some((from, arc, passing))
        })
    }

    /// Whether a wire carries paths from one of its pins to another.
    pub(super) fn joins(&self, driver: PinId, sink: PinId) -> bool {
        let ports = &self.block.ports;
        let is_one_port = ports
            .get(driver.index())
            .zip(ports.get(sink.index()))
            .is_some_and(|(a, b)| a.name == b.name);
        !is_one_port
            && !self.is_untimed(driver)
            && !self.is_untimed(sink)
            && !self.loop_arcs.contains(&(driver, sink))
    }

    fn pins_before(&self, pin: PinId, passes_registers: bool) -> Vec<PinId> {
        match self.block.place(pin) {
            Some((instance, place)) if self.block.pins[pin].is_driver => {
                let arcs = self
                    .arcs_to(instance, place)
                    .filter(|(_, arc, _)| passes_registers || arc.clock_edge.is_none());
                arcs.map(|(from, ..)| from).collect()
            }
            None if self.block.pins[pin].is_driver => Vec::new(),
            _ => self
                .block
                .drivers_of(pin)
                .iter()
                .map(|tap| tap.pin)
                .filter(|&driver| self.joins(driver, pin))
                .collect(),
        }
    }

    pub(super) fn pins_after(&self, pin: PinId) -> impl Iterator<Item = PinId> {
        let sinks = self
            .block
            .sinks_of(pin)
            .iter()
            .map(|tap| tap.pin)
            .filter(move |&sink| self.joins(pin, sink));
        let has_arc = move |output: &PinId| {
            let arcs =
                self.block.place(*output).map(|(instance, place)| self.arcs_to(instance, place));
            arcs.is_some_and(|mut arcs| arcs.any(|(from, ..)| from == pin))
        };
        sinks.chain(self.block.outputs_after(pin).filter(has_arc))
    }

    /// A topological sort by depth-first search from the ports (Tarjan, Acta Informatica, 1976). An
    /// arc back to a pin that is still open closes a loop.
    fn rank(&mut self) {
        const OPEN: u64 = 1;
        let mut ranks = vec![0; self.block.pins.len()];
        let mut next_rank = GAP * (ranks.len() as u64 + 1);
        let mut loop_arcs = BTreeSet::new();
        let drivers = self.block.pin_ids().filter(|&pin| self.block.pins[pin].is_driver);
        for start in drivers.chain(self.block.pin_ids()) {
            if ranks[start] != 0 {
                continue;
            }
            ranks[start] = OPEN;
            let mut open = vec![(start, self.pins_after(start))];
            while let Some((pin, after)) = open.last_mut() {
                match after.next() {
                    Some(next) if ranks[next] == OPEN => _ = loop_arcs.insert((*pin, next)),
                    Some(next) if ranks[next] == 0 => {
                        ranks[next] = OPEN;
                        open.push((next, self.pins_after(next)));
                    }
                    Some(_) => {}
                    None => {
                        ranks[*pin] = next_rank;
                        next_rank -= GAP;
                        open.pop();
                    }
                }
            }
        }
        (self.ranks, self.loop_arcs) = (ranks, loop_arcs);
    }

    /// After some pins have been given new sinks.
    pub(super) fn rank_after(&mut self, mut pins: Vec<PinId>) {
        self.ranks.resize(self.block.pins.len(), 0);
        while let Some(pin) = pins.pop() {
            let rank = self.ranks[pin];
            for next in
                self.pins_after(pin).filter(|&next| self.ranks[next] <= rank).collect::<Vec<_>>()
            {
                self.ranks[next] = rank + 1;
                pins.push(next);
            }
        }
    }

    /// Each after those that lead to it.
    pub(crate) fn pins_in_order(&self) -> Vec<PinId> {
        self.in_order(self.block.pin_ids())
    }

    pub(crate) fn in_order(&self, pins: impl IntoIterator<Item = PinId>) -> Vec<PinId> {
        let mut ranked: Vec<_> = pins.into_iter().map(|pin| (self.ranks[pin], pin)).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, pin)| pin).collect()
    }

    /// A clock that its master reaches through logic alone is not made by the registers that enable
    /// or select it.
    fn trace_generated_clocks(&mut self) {
        let clocks = &self.constraints.clocks;
        for (clock, (master, _)) in clocks.iter().filter_map(|clock| Some((clock, clock.master?))) {
            let is_undivided = clock.period_ps == clocks[master].period_ps;
            if is_undivided
                && clocks[master]
                    .pins
                    .iter()
                    .any(|pin| self.fan_in(&clock.pins, false).contains(pin))
            {
                continue;
            }
            let found = self.fan_in(&clock.pins, true);
            self.feeds_generated.extend(found);
        }
    }

    fn fan_in(&self, ends: &[PinId], passes_registers: bool) -> HashSet<PinId> {
        let (mut found, mut pins) = (HashSet::new(), ends.to_vec());
        while let Some(pin) = pins.pop() {
            if found.insert(pin) {
                pins.extend(self.pins_before(pin, passes_registers));
            }
        }
        found
    }
}

//! A repair under way, with the best block that the timer has passed so far.

use super::guards::{Fault, Guards};
use super::prices::Prices;
use super::weights::Weights;
use super::{buffering, sizing};
use crate::block::changes::Edits;
use crate::block::ids::{InstanceId, NetId, PinId};
use crate::block::paths::Slacks;
use crate::block::timer::Timer;
use ule_core::model::EarlyLate;

/// How fast the weights follow the slacks. Before the first round they are given two steps more.
const RATE: f64 = 6.0;
const FIRST_STEPS: usize = 2;

pub(super) struct Search<'a> {
    pub timer: &'a mut Timer,
    pub guards: Guards,
    pub weights: Weights,
    start: Edits,
    best: (Merit, Edits),
    /// The least cost, whether or not it meets the aims.
    cheapest: (f64, Edits),
}

/// The less, the better.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Merit {
    /// Meeting every aim is worth any area.
    pub falls_short: bool,
    pub cost_ps: f64,
}

impl<'a> Search<'a> {
    pub fn new(timer: &'a mut Timer, guards: Guards) -> Self {
        let start = timer.block().edits();
        let best = (Merit { falls_short: true, cost_ps: f64::MAX }, start.clone());
        let mut own = Self {
            weights: Weights::new(timer),
            timer,
            guards,
            cheapest: (f64::MAX, start.clone()),
            start,
            best,
        };
        own.start_afresh();
        own
    }

    /// Takes the block as it now is for the best so far, and forgets the weights.
    pub(crate) fn start_afresh(&mut self) {
        self.best = (self.merit(), self.timer.block().edits());
        self.cheapest = (self.best.0.cost_ps, self.best.1.clone());
        self.weights = Weights::new(self.timer);
        let slacks = Slacks::new(self.timer, &self.timer.graph.pins_in_order(), EarlyLate::Late);
        (0..FIRST_STEPS).for_each(|_| self.move_weights(&slacks));
    }

    pub(crate) fn start_over(&mut self) {
        self.timer.restore(&self.start);
        self.start_afresh();
    }

    fn move_weights(&mut self, slacks: &Slacks) {
        let worst = self
            .timer
            .endpoints
            .iter()
            .filter_map(|end| end.worst.late)
            .min_by(|a, b| a.slack_ps.total_cmp(&b.slack_ps));
        let span_ps = worst
            .map_or(0.0, |own| own.arrival.time_ps)
            .clamp(0.2 * self.guards.span_ps, self.guards.span_ps);
        self.weights.learn(self.timer, slacks, self.guards.target_ps, RATE / span_ps);
    }

    pub(crate) fn merit(&self) -> Merit {
        let (timer, block) = (&*self.timer, self.timer.block());
        let area_ps: f64 = block
            .instance_ids()
            .map(|id| self.guards.area_cost_ps(timer, id, block.instances[id].cell))
            .sum();
        self.merit_with(area_ps)
    }

    pub(crate) fn merit_with(&self, area_ps: f64) -> Merit {
        let shortfall_ps = self.guards.shortfall_ps(self.timer);
        Merit { falls_short: shortfall_ps > 0.0, cost_ps: shortfall_ps + area_ps }
    }

    /// Whether it is the best, or the cheapest.
    pub(crate) fn keep_if_best(&mut self) -> bool {
        let merit = self.merit();
        let (is_best, is_cheapest) = (merit < self.best.0, merit.cost_ps < self.cheapest.0);
        if !(is_best || is_cheapest) || !self.guards.are_kept(self.timer) {
            return false;
        }
        if is_best {
            self.best = (merit, self.timer.block().edits());
        }
        if is_cheapest {
            self.cheapest = (merit.cost_ps, self.timer.block().edits());
        }
        true
    }

    pub(crate) fn has_met_aims(&self) -> bool {
        !self.best.0.falls_short
    }

    pub(crate) fn return_to_cheapest(&mut self) {
        self.timer.restore(&self.cheapest.1);
    }

    pub(crate) fn return_to_best(&mut self) {
        self.timer.restore(&self.best.1);
    }

    /// The pins in order, their slacks and their prices. The weights may first move by those
    /// slacks.
    pub(crate) fn learn(&mut self, moves_weights: bool) -> (Vec<PinId>, Slacks, Prices) {
        let order = self.timer.graph.pins_in_order();
        let slacks = Slacks::new(self.timer, &order, EarlyLate::Late);
        if moves_weights {
            self.move_weights(&slacks);
        }
        let prices = Prices::new(self.timer, &self.weights, &order);
        (order, slacks, prices)
    }

    /// One round of Lagrangian relaxation.
    pub fn relax(&mut self, places_buffers: bool) {
        let (order, _, mut prices) = self.learn(true);
        match places_buffers {
            true => buffering::sweep(self.timer, &prices, &self.guards),
            false => sizing::sweep(self.timer, &mut prices, &self.guards, &order),
        }
        self.timer.update();
    }

    /// Takes back one change behind each thing that is broken, for good. Gives whether there was
    /// any.
    pub(crate) fn take_back_faults(&mut self, includes_limits: bool) -> bool {
        let faults = self
            .guards
            .faults(self.timer)
            .filter(|fault| includes_limits || matches!(fault, Fault::Hold(_)));
        let culprits: Vec<_> = faults.filter_map(|fault| self.culprit(fault)).collect();
        for &culprit in &culprits {
            match culprit {
                Culprit::Cell(id) => {
                    self.guards.is_fixed[id] = true;
                    self.timer.set_cell(id, self.guards.start_cells[id]);
                }
                Culprit::Buffers(net) => {
                    self.guards.takes_buffers[net] = false;
                    self.timer
                        .set_buffers(net, self.start.buffers.get(&net).map_or(&[], |own| own));
                }
            }
        }
        self.timer.update();
        !culprits.is_empty()
    }

    /// The nearest change: on the fault's own pins, then beside them, and then on the capturing
    /// clock's net.
    fn culprit(&self, fault: Fault) -> Option<Culprit> {
        let (timer, block) = (&*self.timer, self.timer.block());
        let mut pins: Vec<_> = match fault {
            Fault::Hold(end) => timer
                .worst_path(end, EarlyLate::Early)
                .iter()
                .rev()
                .map(|point| point.pin)
                .collect(),
            Fault::Limit(pin) => {
                block.drivers_of(pin).iter().map(|tap| tap.pin).chain([pin]).collect()
            }
        };
        if let Fault::Hold(end) = fault {
            pins.extend(timer.endpoint_at(end).and_then(|end| end.worst.early?.capture?.pin));
        }
        let changed = |pin: &PinId| {
            let is_changed = |id: &InstanceId| {
                block.instances[*id].given.is_some()
                    && block.instances[*id].cell != self.guards.start_cells[*id]
            };
            block.pins[*pin].instance.filter(is_changed).map(Culprit::Cell)
        };
        let nets = || pins.iter().filter_map(|&pin| block.whole_net(pin));
        let is_rebuffered = |net: &NetId| {
            block.buffers_on(*net) != self.start.buffers.get(net).cloned().unwrap_or_default()
        };
        let beside =
            || nets().flat_map(|net| &block.given_net(net).sinks).find_map(|tap| changed(&tap.pin));
        pins.iter()
            .find_map(changed)
            .or_else(beside)
            .or_else(|| nets().find(is_rebuffered).map(Culprit::Buffers))
    }
}

#[derive(Clone, Copy)]
enum Culprit {
    Cell(InstanceId),
    Buffers(NetId),
}

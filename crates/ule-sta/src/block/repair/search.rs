//! The rounds of Lagrangian relaxation, and the best ECO that they have found.

use super::multipliers::Multipliers;
use super::prices::Prices;
use super::problem::{Problem, Violation, worst_setup_check};
use super::{buffering, sizing};
use crate::block::changes::Edits;
use crate::block::ids::{InstanceId, NetId, PinId};
use crate::block::paths::Slacks;
use crate::block::timer::Timer;
use ule_core::model::EarlyLate;

/// Discrete LR oscillates and has no test of convergence, so this bounds the run time. Each round
/// times the whole block. The count is even, so that sizing and buffering get as many turns.
const MOST_ROUNDS: usize = 26;
/// It stops once this many rounds have found nothing better. With fewer, it could give up within
/// one swing of the multipliers.
const MOST_IDLE_ROUNDS: usize = 8;
/// New hold violations are reverted from this round on. Reverting freezes a cell for good, and the
/// first rounds overshoot, so doing it sooner would freeze cells that were about to move back.
const FIRST_ROUND_TO_REVERT_HOLD: usize = 4;
/// Design rules have a term in the cost, which gets most of the rounds to fix them by itself.
const FIRST_ROUND_TO_REVERT_RULES: usize = MOST_ROUNDS * 3 / 4;
/// A second pass of timing recovery sees the prices that the first one left. Each more would cost
/// as much, with less left to gain.
const TIMING_RECOVERY_PASSES: usize = 2;

/// A span's worth of slack takes this from ln λ in one update, so a path with 10% to spare keeps
/// e^−0.6 = 55% of its multiplier. A larger step oscillates, and a smaller one needs more rounds.
const STEP_SIZE: f64 = 6.0;
/// The step grows as the critical path gets shorter than the span, but only down to this share of
/// it. Otherwise a very short worst path, as from a port, would make the step huge.
const LEAST_SPAN_SHARE: f64 = 0.2;
/// The multipliers start equal. These updates come before the first round, so that it does not
/// size every path as if it were critical.
const WARM_UP_UPDATES: usize = 2;

/// Rough shares of a run's time, for its progress.
const PROGRESS_OF_ROUNDS: f64 = 0.7;
const PROGRESS_OF_PASS: f64 = 0.1;
const PROGRESS_BEFORE_AREA_RECOVERY: f64 = 0.9;

pub(super) struct Search<'a> {
    pub timer: &'a mut Timer,
    pub problem: Problem,
    pub multipliers: Multipliers,
    /// The edits that the block had before the repair.
    given: Edits,
    best: (Cost, Edits),
    /// The least `Cost::total_ps`, whether or not it meets the targets.
    cheapest: (f64, Edits),
}

/// The less, the better. The fields are compared in order, so meeting every target is worth any
/// area.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Cost {
    pub misses_targets: bool,
    /// The shortfall, and the weighted area.
    pub total_ps: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    TargetsAreMet,
    GainsEnd,
}

/// What a multiplier update leaves for the subproblem.
pub(super) struct Subproblem {
    /// The pins, in topological order.
    pub order: Vec<PinId>,
    pub slacks: Slacks,
    pub prices: Prices,
}

/// The change that a new violation is blamed on.
#[derive(Clone, Copy)]
enum Culprit {
    Cell(InstanceId),
    Buffers(NetId),
}

impl<'a> Search<'a> {
    pub fn new(timer: &'a mut Timer, problem: Problem) -> Self {
        let given = timer.block().edits();
        let mut search = Self {
            multipliers: Multipliers::new(timer),
            timer,
            problem,
            best: (Cost { misses_targets: true, total_ps: f64::MAX }, given.clone()),
            cheapest: (f64::MAX, given.clone()),
            given,
        };
        search.restart_from_here();
        search
    }

    /// Takes the block as it is for the best so far, and resets the multipliers.
    pub(crate) fn restart_from_here(&mut self) {
        self.best = (self.cost(), self.timer.block().edits());
        self.cheapest = (self.best.0.total_ps, self.best.1.clone());
        self.multipliers = Multipliers::new(self.timer);
        let slacks = Slacks::new(self.timer, &self.timer.graph.pins_in_order(), EarlyLate::Late);
        for _ in 0..WARM_UP_UPDATES {
            self.step_multipliers(&slacks);
        }
    }

    pub(crate) fn restart_from_given(&mut self) {
        self.timer.restore(&self.given);
        self.restart_from_here();
    }

    /// The rounds, and then timing and area recovery. It leaves the block with the best ECO.
    pub fn run(&mut self, until: Until, progress: &dyn Fn(f64)) {
        let mut last_gain = 0;
        for round in 0..MOST_ROUNDS {
            self.relax(round);
            if round >= FIRST_ROUND_TO_REVERT_HOLD {
                self.revert_new_violations(round >= FIRST_ROUND_TO_REVERT_RULES);
            }
            if self.keep_if_best() {
                last_gain = round;
            }
            if until == Until::TargetsAreMet && self.has_met_targets() {
                return;
            }
            if last_gain > 0 && round >= last_gain + MOST_IDLE_ROUNDS {
                break;
            }
            progress(PROGRESS_OF_ROUNDS * round as f64 / MOST_ROUNDS as f64);
        }
        while self.revert_new_violations(true) {}
        self.keep_if_best();
        // A small ECO that just misses the targets may be a few trials from being the best.
        self.timer.restore(&self.cheapest.1);
        for pass in 0..TIMING_RECOVERY_PASSES {
            progress(PROGRESS_OF_ROUNDS + PROGRESS_OF_PASS * pass as f64);
            if !self.cost().misses_targets || self.recover_timing() == 0 {
                break;
            }
        }
        progress(PROGRESS_BEFORE_AREA_RECOVERY);
        self.timer.restore(&self.best.1);
        self.recover_area();
    }

    /// One round: a multiplier update, and one greedy pass over the subproblem.
    fn relax(&mut self, round: usize) {
        let Subproblem { order, mut prices, .. } = self.update_multipliers();
        if self.problem.options.adds_buffers && round % 2 == 1 {
            buffering::sweep(self.timer, &prices, &self.problem);
        } else {
            sizing::sweep(self.timer, &mut prices, &self.problem, &order);
        }
        self.timer.update();
    }

    pub(crate) fn update_multipliers(&mut self) -> Subproblem {
        let order = self.timer.graph.pins_in_order();
        let slacks = Slacks::new(self.timer, &order, EarlyLate::Late);
        self.step_multipliers(&slacks);
        let prices = Prices::new(self.timer, &self.multipliers, &order);
        Subproblem { order, slacks, prices }
    }

    fn step_multipliers(&mut self, slacks: &Slacks) {
        let Problem { span_ps, target_slack_ps, .. } = self.problem;
        let critical_ps = worst_setup_check(self.timer)
            .map_or(0.0, |check| check.arrival.time_ps)
            .clamp(LEAST_SPAN_SHARE * span_ps, span_ps);
        self.multipliers.update(self.timer, slacks, target_slack_ps, STEP_SIZE / critical_ps);
    }

    pub(crate) fn cost(&self) -> Cost {
        let block = self.timer.block();
        let area_ps: f64 = block
            .instance_ids()
            .map(|id| self.problem.area_cost_ps(self.timer, id, block.instances[id].cell))
            .sum();
        self.cost_with_area(area_ps)
    }

    /// For a caller that keeps the weighted area up as it goes.
    pub(crate) fn cost_with_area(&self, area_ps: f64) -> Cost {
        let shortfall_ps = self.problem.shortfall_ps(self.timer);
        Cost { misses_targets: shortfall_ps > 0.0, total_ps: shortfall_ps + area_ps }
    }

    /// Records the block's ECO if it is feasible, and is the best or the cheapest. Gives whether
    /// it was.
    pub(crate) fn keep_if_best(&mut self) -> bool {
        let cost = self.cost();
        let is_best = cost < self.best.0;
        let is_cheapest = cost.total_ps < self.cheapest.0;
        if !(is_best || is_cheapest) || !self.problem.is_feasible(self.timer) {
            return false;
        }
        if is_best {
            self.best = (cost, self.timer.block().edits());
        }
        if is_cheapest {
            self.cheapest = (cost.total_ps, self.timer.block().edits());
        }
        true
    }

    pub(crate) fn has_met_targets(&self) -> bool {
        !self.best.0.misses_targets
    }

    /// Reverts one change behind each new violation, and freezes that cell or net. Gives whether
    /// there was any.
    fn revert_new_violations(&mut self, includes_design_rules: bool) -> bool {
        let culprits: Vec<_> = self
            .problem
            .new_violations(self.timer)
            .filter(|violation| includes_design_rules || matches!(violation, Violation::Hold(_)))
            .filter_map(|violation| self.culprit(violation))
            .collect();
        for &culprit in &culprits {
            match culprit {
                Culprit::Cell(id) => {
                    self.problem.is_frozen[id] = true;
                    self.timer.set_cell(id, self.problem.start_cells[id]);
                }
                Culprit::Buffers(net) => {
                    self.problem.takes_buffers[net] = false;
                    let given = self.given.buffers.get(&net);
                    self.timer.set_buffers(net, given.map_or(&[], Vec::as_slice));
                }
            }
        }
        self.timer.update();
        !culprits.is_empty()
    }

    /// The nearest change: a cell at one of the suspect pins, or else one that loads their nets, or
    /// else the buffers on those nets.
    fn culprit(&self, violation: Violation) -> Option<Culprit> {
        let block = self.timer.block();
        let pins = self.suspect_pins(violation);
        let resized = |pin: &PinId| {
            let is_resized = |id: &InstanceId| {
                block.instances[*id].given.is_some()
                    && block.instances[*id].cell != self.problem.start_cells[*id]
            };
            block.pins[*pin].instance.filter(is_resized).map(Culprit::Cell)
        };
        let nets = || pins.iter().filter_map(|&pin| block.whole_net(pin));
        let resized_sink =
            || nets().flat_map(|net| &block.given_net(net).sinks).find_map(|tap| resized(&tap.pin));
        let is_rebuffered = |net: &NetId| {
            block.buffers_on(*net) != self.given.buffers.get(net).cloned().unwrap_or_default()
        };
        pins.iter()
            .find_map(resized)
            .or_else(resized_sink)
            .or_else(|| nets().find(is_rebuffered).map(Culprit::Buffers))
    }

    /// For hold, the early path from its endpoint back, and then the capturing clock's pin. For a
    /// design rule, the net's drivers and then the pin.
    fn suspect_pins(&self, violation: Violation) -> Vec<PinId> {
        let timer = &*self.timer;
        match violation {
            Violation::Hold(pin) => {
                let path = timer.worst_path(pin, EarlyLate::Early);
                let clock_pin =
                    timer.endpoint_at(pin).and_then(|endpoint| endpoint.worst.early?.capture?.pin);
                path.iter().rev().map(|point| point.pin).chain(clock_pin).collect()
            }
            Violation::DesignRule(pin) => {
                timer.block().drivers_of(pin).iter().map(|tap| tap.pin).chain([pin]).collect()
            }
        }
    }
}

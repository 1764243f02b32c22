//! Timing recovery and area recovery: greedy passes that try one change at a time on the full
//! timer, and keep each that lowers the cost. Flach and others (2014) also end with two such
//! passes. Ranking the trials by the prices is our own.

use super::buffering;
use super::buffering::Proposal;
use super::prices::Prices;
use super::search::{Cost, Search, Subproblem};
use super::sizing::Gate;
use crate::block::ids::{CellId, InstanceId, NetId};

/// A gate is tried with this many of its likeliest cells. The prices rank them only roughly, so one
/// is too few, and each more takes visits from other gates.
const CELLS_TRIED_FOR_TIMING: usize = 3;
const CELLS_TRIED_FOR_AREA: usize = 2;
/// The prices are linear estimates, so a change that seems to lose less than this is still tried.
const PRICE_ERROR_IN_SPANS: f64 = 0.01;
/// A net is tried from this share of a design rule's limit, which is just short of where the cost
/// counts it as a violation.
const NEARLY_VIOLATING: f64 = 0.99;
/// A pass of timing recovery may time each pin this often, so it costs about as much as two rounds.
/// Counting visits and not seconds gives the same ECO on every machine.
const VISITS_PER_PIN: usize = 2;
/// And this many pins more, since a small block can afford many more trials for its size.
const EXTRA_VISITS: usize = 12_000;
/// Area recovery has one pass, so it gets the visits of both passes of timing recovery.
const AREA_VISITS_FACTOR: usize = 2;

enum Trial {
    Resize(InstanceId, CellId),
    AddBuffer(NetId, Proposal),
    /// By its name, since an earlier trial may have given it another id.
    RemoveBuffer(NetId, String),
}

/// A trial, after the gain in ps that the prices expect of it.
type Ranked = (f64, Trial);

fn best_first(mut trials: Vec<Ranked>) -> impl Iterator<Item = Ranked> {
    trials.sort_by(|a, b| b.0.total_cmp(&a.0));
    trials.into_iter()
}

impl Search<'_> {
    /// Stops once the targets are met. Gives how many changes were kept.
    pub(crate) fn recover_timing(&mut self) -> usize {
        let trials = self.timing_trials();
        self.try_each(trials, self.most_visits(), |cost| !cost.misses_targets)
    }

    pub(crate) fn recover_area(&mut self) {
        let trials = self.area_trials();
        self.try_each(trials, AREA_VISITS_FACTOR * self.most_visits(), |_| false);
    }

    fn most_visits(&self) -> usize {
        VISITS_PER_PIN * self.timer.pins.len() + EXTRA_VISITS
    }

    /// What the prices favour, or nearly, on the nets that miss a target.
    fn timing_trials(&mut self) -> Vec<Ranked> {
        let Subproblem { slacks, prices, .. } = self.update_multipliers();
        let timer = &*self.timer;
        let problem = &self.problem;
        let block = timer.block();
        let misses_target = |net: NetId| {
            let mut drivers = block.nets[net].drivers.iter();
            drivers.any(|tap| slacks.of_pin_ps(tap.pin) < problem.target_slack_ps)
                || prices.nets[net].worst_share() > NEARLY_VIOLATING
        };
        let mut trials = Vec::new();
        for id in block.instance_ids() {
            if block.pins_of(id).filter_map(|pin| block.pins[pin].net).any(misses_target) {
                let mut others = problem.choices(timer, id);
                others.retain(|&cell| cell != block.instances[id].cell);
                trials.extend(self.resizings(&prices, id, others).take(CELLS_TRIED_FOR_TIMING));
            }
        }
        for net in block.net_ids() {
            if misses_target(net)
                && buffering::is_promising(timer, &prices, problem, net)
                && let Some(proposal) = buffering::propose(timer, &prices, problem, net)
            {
                trials.push((proposal.gain_ps, Trial::AddBuffer(net, proposal)));
            }
        }
        trials.retain(|(gain_ps, _)| *gain_ps > -PRICE_ERROR_IN_SPANS * problem.span_ps);
        trials
    }

    /// Each gate with a cell whose area costs less, and each added buffer removed.
    fn area_trials(&self) -> Vec<Ranked> {
        let timer = &*self.timer;
        let problem = &self.problem;
        let block = timer.block();
        let prices = Prices::new(timer, &self.multipliers, &timer.graph.pins_in_order());
        let mut trials = Vec::new();
        for id in block.instance_ids() {
            let instance = &block.instances[id];
            let mut cheaper = problem.choices(timer, id);
            cheaper.retain(|&cell| problem.area_cost_ps(timer, id, cell) < self.area_cost_ps(id));
            if !cheaper.is_empty() {
                trials.extend(self.resizings(&prices, id, cheaper).take(CELLS_TRIED_FOR_AREA));
            }
            if block.buffer(id).is_some()
                && let Some(whole) = block.whole_net(instance.first_pin)
                && problem.takes_buffers[whole]
            {
                let gain_ps = buffering::removal_gain_ps(timer, &prices, problem, id);
                trials.push((gain_ps, Trial::RemoveBuffer(whole, instance.name.clone())));
            }
        }
        trials
    }

    /// The likeliest comes first.
    fn resizings(
        &self,
        prices: &Prices,
        id: InstanceId,
        cells: Vec<CellId>,
    ) -> impl Iterator<Item = Ranked> {
        let gate = Gate::new(self.timer, prices, &self.problem, id);
        let now_ps = gate.with(self.timer.block().instances[id].cell).cost_ps;
        let ranked = |cell| (now_ps - gate.with(cell).cost_ps, Trial::Resize(id, cell));
        best_first(cells.into_iter().map(ranked).collect())
    }

    fn area_cost_ps(&self, id: InstanceId) -> f64 {
        self.problem.area_cost_ps(self.timer, id, self.timer.block().instances[id].cell)
    }

    /// Stops once the timer has visited `most_visits` pins. Gives how many changes were kept.
    fn try_each(
        &mut self,
        trials: Vec<Ranked>,
        most_visits: usize,
        is_done: fn(Cost) -> bool,
    ) -> usize {
        let last_visit = self.timer.visits + most_visits;
        let mut cost = self.cost();
        let mut area_ps = cost.total_ps - self.problem.shortfall_ps(self.timer);
        let mut kept = 0;
        for (_, trial) in best_first(trials) {
            if self.timer.visits > last_visit || is_done(cost) {
                break;
            }
            if let Some(lower) = self.attempt(trial, cost, &mut area_ps) {
                cost = lower;
                kept += 1;
            }
        }
        self.timer.update();
        self.keep_if_best();
        kept
    }

    /// Makes a change, and reverts it unless the block is then feasible and costs less than `cost`.
    /// If it is kept, this gives the new cost and updates `area_ps`, the block's weighted area.
    fn attempt(&mut self, trial: Trial, cost: Cost, area_ps: &mut f64) -> Option<Cost> {
        let mut judge = |search: &mut Self, more_area_ps: f64| {
            search.timer.update();
            let new_cost = search.cost_with_area(*area_ps + more_area_ps);
            if new_cost < cost && search.problem.is_feasible(search.timer) {
                *area_ps += more_area_ps;
                Some(new_cost)
            } else {
                None
            }
        };
        match trial {
            Trial::Resize(id, cell) => {
                let instance = &self.timer.block().instances[id];
                let was = instance.cell;
                if instance.is_removed || was == cell {
                    return None;
                }
                let more_ps =
                    self.problem.area_cost_ps(self.timer, id, cell) - self.area_cost_ps(id);
                self.timer.set_cell(id, cell);
                let lower = judge(self, more_ps);
                self.timer.set_cell(id, if lower.is_some() { cell } else { was });
                lower
            }
            Trial::AddBuffer(net, proposal) => {
                let id = buffering::add(self.timer, net, proposal)?;
                let lower = judge(self, self.area_cost_ps(id));
                if lower.is_none() {
                    self.timer.remove_buffer(id);
                }
                lower
            }
            Trial::RemoveBuffer(whole, name) => {
                let id = self.timer.block().instance_called(&name)?;
                let before = self.timer.block().buffers_on(whole);
                let less_ps = self.area_cost_ps(id);
                self.timer.remove_buffer(id);
                let lower = judge(self, -less_ps);
                if lower.is_none() {
                    self.timer.set_buffers(whole, &before);
                }
                lower
            }
        }
    }
}

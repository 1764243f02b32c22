//! From continuous sizes to a library's cells, judged by the tables.
//!
//! A netlist comes without its constraints and its wires, so a change must earn its place. It is
//! kept only if it shortens the longest path, breaks no limit, and slows the longest path between
//! no two clock domains; and all that both with the wires as given and with a guess at the ones
//! that are missing.
//!
//! The search is our own: greedy cell swaps with incremental timing, nearest to TILOS (Fishburn and
//! Dunlop, ICCAD 1985).

mod scenario;

use crate::delay::network::Network;
use crate::model::NetId;
use crate::model::cells::{CellGate, Role};
use crate::model::circuit::Circuit;
use crate::model::freedom::Freedom;
use crate::solve::ending::{Ending, Status};
use crate::timing::slack::Slacks;
use scenario::{Scenario, with_likely_wires};
use std::collections::BTreeSet;

/// Nets timed in each of the two searches, which bounds them on a large circuit. It is a count, so
/// that a result does not depend on the machine. Taking changes back may use as much again.
const MOST_WORK: usize = 1_500_000;
/// Gates with at most this share of the delay as slack are tried. A judgement: more spends the work
/// on gates that do not matter, and less misses paths that one change makes critical.
const NEAR_CRITICAL: f64 = 0.02;
/// The share of the delay that doubling the area must gain. A judgement of what area is worth.
const AREA_PRICE: f64 = 0.05;
/// Any change costs as much as this share of the cell's area, so that none is made for nothing. A
/// smaller cell earns no credit. The share is a judgement.
const CHANGE_COST: f64 = 0.2;
/// The share of the delay that one change must gain. It is well above the timer's rounding, so the
/// search cannot cycle.
const LEAST_GAIN: f64 = 1e-6;
/// The share that all of them must gain. A judgement: less is not worth an ECO.
const LEAST_WHOLE_GAIN: f64 = 1e-3;
/// Putting a net's sinks back moves a violation at most towards the outputs, so a few passes settle
/// it. After this many, every cell is put back.
const MOST_PUT_BACKS: usize = 20;
/// Reading this many endpoints counts as much work as timing one net. It is a rough figure.
const ENDPOINTS_PER_NET: usize = 16;

/// `sizes` are the continuous optimum's, for each net's driver. It is out of steps if either search
/// was, since the one that lost might have gone on to win. The residual is what that search's last
/// pass gained.
pub fn to_cells(given: &Circuit, sizes: &[f64], freedom: Freedom) -> (Circuit, Ending) {
    let network = Network::new(given);
    let wired = with_likely_wires(given, &network);
    let wired_network = wired.as_ref().map(Network::new);
    let options: Vec<_> = network.nets().map(|net| options(given, net, freedom)).collect();
    let search = |start: Option<&[f64]>| {
        let mut scenarios = vec![Scenario::told(given.clone(), &network)];
        scenarios.extend(
            wired
                .clone()
                .zip(wired_network.as_ref())
                .map(|(wired, network)| Scenario::guessed(wired, network)),
        );
        Search::new(given, &options, scenarios).run(start)
    };
    let [from_given, from_optimum] = [None, Some(sizes)].map(search);
    let endings = [from_given.ending, from_optimum.ending];
    let gainful = [from_given, from_optimum].into_iter().filter(|found| found.is_worth_having);
    let best = gainful.min_by(|a, b| a.cost.total_cmp(&b.cost));
    let (circuit, ending) =
        best.map_or_else(|| (given.clone(), endings[0]), |found| (found.circuit, found.ending));
    (circuit, first_out_of_steps(ending, endings))
}

/// The winner's ending, unless only another search ran out of work.
fn first_out_of_steps(winner: Ending, all: [Ending; 2]) -> Ending {
    let mut endings = [winner].into_iter().chain(all);
    endings.find(|ending| ending.status == Status::OutOfSteps).unwrap_or(winner)
}

/// What one search came to.
struct Found {
    circuit: Circuit,
    cost: f64,
    /// False if its start did harm, or if it gained little.
    is_worth_having: bool,
    ending: Ending,
}

/// The members that a net's driver may have, its own among them. Empty if it must stay.
fn options<'a>(circuit: &'a Circuit, net: NetId, freedom: Freedom) -> Vec<usize> {
    let Some((gate, current)) = circuit.gate(net).zip(circuit.cell(net)) else { return Vec::new() };
    if gate.stage.pinned.is_some() && !gate.stage.is_applied() || freedom.keeps(current).is_some() {
        return Vec::new();
    }
    let is_clock_net =
        |net: NetId| circuit.cell(net).is_some_and(|driver| driver.role == Some(Role::Clock));
    let on_clocks = gate
        .cell_arcs
        .iter()
        .zip(&gate.inputs)
        .filter(|(_, read)| is_clock_net(**read))
        .map(|(cell_arc, _)| cell_arc);
    let on_clocks: Vec<_> = on_clocks
        .chain(current.family.is_clocked.then_some(current))
        .filter(|_| !freedom.clock)
        .collect();
    let sizes = gate.stage.min_size.unwrap_or(0.0)..=gate.stage.max_size.unwrap_or(f64::INFINITY);
    let suits = |&member: &usize| {
        let name = &current.family.members[member].name;
        let namesake = |cell_arc: &'a CellGate| {
            cell_arc.family.members.iter().find(|other| other.name == *name)
        };
        sizes.contains(&current.family.size_of(member, circuit.technology.r0_ohm))
            && gate.cell_arcs.iter().all(|cell_arc| namesake(cell_arc).is_some())
            && on_clocks.iter().all(|cell_arc| {
                namesake(cell_arc).is_some_and(|other| cell_arc.spares_clock(other))
            })
    };
    let members: BTreeSet<_> =
        current.replacements(freedom.vt).filter(suits).chain([current.member]).collect();
    if members.len() > 1 { members.into_iter().collect() } else { Vec::new() }
}

struct Search<'a> {
    given: &'a Circuit,
    /// By net.
    options: &'a [Vec<usize>],
    /// The first is the circuit as it was told.
    scenarios: Vec<Scenario<'a>>,
    given_area: f64,
    added_area: f64,
    work: usize,
}

impl<'a> Search<'a> {
    fn new(given: &'a Circuit, options: &'a [Vec<usize>], scenarios: Vec<Scenario<'a>>) -> Self {
        let given_area =
            given.instances().map(|gate| gate.cell().area).sum::<f64>().max(f64::MIN_POSITIVE);
        Self { given, options, scenarios, given_area, added_area: 0.0, work: 0 }
    }

    /// From the given cells, or from those nearest to `start`.
    fn run(mut self, start: Option<&[f64]>) -> Found {
        if let Some(sizes) = start {
            self.round_up(sizes);
        }
        let Some(start_cost) = self.cost() else {
            let ending = Ending { status: Status::Stalled, steps: 0, residual: 0.0 };
            return Found {
                circuit: self.given.clone(),
                cost: f64::INFINITY,
                is_worth_having: false,
                ending,
            };
        };
        let (mut cost, mut ending) = self.descend(start_cost);
        // Changes that have come to buy nothing are taken back.
        for net in self.given.nets().filter(|&net| !self.options[net].is_empty()) {
            if self.work > 2 * MOST_WORK {
                ending.status = Status::OutOfSteps;
                break;
            }
            let given = self.given.cell(net).map_or(0, |cell| cell.member);
            cost = self.attempt(net, given, cost + LEAST_GAIN).unwrap_or(cost);
        }
        let told = self.scenarios.swap_remove(0);
        Found {
            is_worth_having: told.gain() >= LEAST_WHOLE_GAIN,
            circuit: told.circuit,
            cost,
            ending,
        }
    }

    /// Passes over the gates with little slack, until one gains nothing. Gives the cost that is
    /// reached.
    fn descend(&mut self, mut cost: f64) -> (f64, Ending) {
        let mut steps = 0;
        loop {
            let before = cost;
            for net in self.near_critical() {
                cost = self.improve(net, &self.options[net], cost);
            }
            steps += 1;
            let status = if self.work > MOST_WORK { Status::OutOfSteps } else { Status::Converged };
            if status == Status::OutOfSteps || cost == before {
                return (cost, Ending { status, steps, residual: 1.0 - cost / before });
            }
        }
    }

    fn cell(&self, net: NetId) -> &CellGate {
        self.scenarios[0].circuit.cell(net).expect("only cells have options")
    }

    fn set(&mut self, net: NetId, member: usize) {
        let current = self.cell(net).clone();
        let new = &current.family.members[member];
        let given = self.given.cell(net).map_or(current.member, |cell| cell.member);
        let given_area = current.family.members[given].area;
        let spent = |member: usize| match member == given {
            true => 0.0,
            false => {
                (current.family.members[member].area - given_area).max(0.0)
                    + CHANGE_COST * given_area
            }
        };
        self.added_area += spent(member) - spent(current.member);
        for scenario in &mut self.scenarios {
            scenario.circuit.set_cell(net, &new.name);
        }
    }

    /// Gives each gate the cell nearest to its size, if that is stronger than its own and breaks no
    /// limit.
    fn round_up(&mut self, sizes: &[f64]) {
        for (net, options) in
            self.given.nets().zip(self.options).filter(|(_, options)| !options.is_empty())
        {
            let current = self.cell(net);
            let stronger = options.iter().copied().filter(|&member| member >= current.member);
            if let Some(member) =
                current.family.nearest(stronger, sizes[net], self.given.technology.r0_ohm)
            {
                self.set(net, member);
            }
        }
        for _ in 0..MOST_PUT_BACKS {
            self.scenarios[0].time_anew();
            let broken: Vec<_> =
                self.given.nets().filter(|&net| self.scenarios[0].breaks_limit(net)).collect();
            if broken.is_empty() {
                for guess in &mut self.scenarios[1..] {
                    guess.time_anew();
                }
                return;
            }
            let graph = &self.scenarios[0].timed.graph;
            let around: BTreeSet<_> = broken
                .iter()
                .flat_map(|&net| graph.sinks(net).iter().map(|sink| sink.gate).chain([net]))
                .collect();
            self.put_back(around);
        }
        self.put_back(self.given.nets());
        for scenario in &mut self.scenarios {
            scenario.time_anew();
        }
    }

    fn put_back(&mut self, nets: impl IntoIterator<Item = NetId>) {
        for net in nets.into_iter().filter(|&net| !self.options[net].is_empty()) {
            self.set(net, self.given.cell(net).map_or(0, |cell| cell.member));
        }
    }

    /// None if the cells as they stand do harm.
    fn cost(&self) -> Option<f64> {
        let sum = self.scenarios.iter().map(Scenario::cost).sum::<Option<f64>>()?;
        Some(sum / self.scenarios.len() as f64 + AREA_PRICE * self.added_area / self.given_area)
    }

    /// The gates with little slack in any scenario, least first; then the others that load their
    /// nets.
    fn near_critical(&mut self) -> Vec<NetId> {
        let mut critical = Vec::new();
        for scenario in &self.scenarios {
            let timed = scenario.timed_plainly();
            let slacks = Slacks::new(&timed);
            let shares =
                self.given.nets().map(|net| (slacks.slack_ps(net) / slacks.times.delay_ps, net));
            critical.extend(shares.filter(|(share, _)| *share <= NEAR_CRITICAL));
            self.work += 2 * self.options.len();
        }
        critical.sort_by(|a, b| a.0.total_cmp(&b.0));
        let graph = &self.scenarios[0].timed.graph;
        let loading = critical.iter().flat_map(|&(_, net)| graph.sinks(net)).map(|sink| sink.gate);
        let mut seen = BTreeSet::new();
        let all = critical.iter().map(|&(_, net)| net).chain(loading);
        all.filter(|&net| !self.options[net].is_empty() && seen.insert(net)).collect()
    }

    /// Tries each option at a net. Gives the cost with the best of them.
    fn improve(&mut self, net: NetId, options: &[usize], mut cost: f64) -> f64 {
        for &member in options {
            if self.work <= MOST_WORK {
                cost = self.attempt(net, member, cost - LEAST_GAIN).unwrap_or(cost);
            }
        }
        cost
    }

    /// Keeps the member if it does no harm and brings the cost below `bar`, and then gives that
    /// cost.
    fn attempt(&mut self, net: NetId, member: usize, bar: f64) -> Option<f64> {
        let old = self.cell(net).member;
        if member == old {
            return None;
        }
        self.set(net, member);
        let name = self.cell(net).cell().name.clone();
        let trials: Vec<_> = self
            .scenarios
            .iter_mut()
            .map(|scenario| scenario.timed.graph.try_cell(net, &name))
            .collect();
        self.work += trials.iter().map(|trial| trial.nets().len()).sum::<usize>()
            + self.given.outputs.len() / ENDPOINTS_PER_NET;
        let is_within_limits = !trials[0].nets().any(|net| self.scenarios[0].breaks_limit(net));
        let cost = self.cost().filter(|&cost| is_within_limits && cost < bar);
        if cost.is_none() {
            self.set(net, old);
            for (scenario, trial) in self.scenarios.iter_mut().zip(trials) {
                scenario.timed.graph.undo(trial);
            }
        }
        cost
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loser_that_ran_out_of_work_is_reported_and_one_that_never_began_is_not() {
        let [converged, stalled, out] = [Status::Converged, Status::Stalled, Status::OutOfSteps]
            .map(|status| Ending { status, steps: 1, residual: 0.0 });
        assert_eq!(first_out_of_steps(converged, [converged, out]), out);
        assert_eq!(first_out_of_steps(converged, [converged, stalled]), converged);
    }
}

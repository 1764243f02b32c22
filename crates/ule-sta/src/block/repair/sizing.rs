//! The sizing half of the Lagrangian subproblem: each gate in topological order takes the cell that
//! lowers L most, with its neighbours as they are, as in Flach and others (2014).
//!
//! The gate's own arcs are looked up in the NLDM tables at their Ceff. What it does to its drivers
//! and to its sinks is only priced, so no candidate needs the timer.

use super::TINY;
use super::prices::{Drive, Prices};
use super::problem::Problem;
use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::slopes::{MOST_TAIL, input_slew_ps};
use crate::block::timer::Timer;
use crate::formats::liberty::CheckKind;
use ule_core::delay::PiModel;
use ule_core::model::{EarlyLate, Edge, Edges};

/// The next gate is taken to slow by this share of the slew that is added. It is a rule of thumb,
/// and feeds only the curvature: the linear cost has each arc's true slope.
const DELAY_PER_SLEW: f64 = 0.25;

/// Below this share of max slew a net is far from any cost, so it is scaled as a whole, to save
/// looking at each sink.
const FAR_FROM_LIMIT: f64 = 0.5;
/// From this share of a limit on, a net's gates are always sized, whatever their multipliers. It is
/// below `LIMIT_TARGET`, since neighbours may add load in the same sweep.
const NEAR_LIMIT: f64 = 0.9;
/// A guess at the most that another cell could take from a register's setup time. It only decides
/// whether the register is looked at.
const SETUP_GAIN_IN_SPANS: f64 = 0.01;

/// An output of the gate that is being sized.
struct Output {
    pin: PinId,
    /// Among its cell's pins.
    place: usize,
    net: NetId,
    loads: Edges<PiModel>,
    /// For each arc to it.
    input_slews_ps: Vec<f64>,
}

pub(super) struct Gate<'a> {
    timer: &'a Timer,
    prices: &'a Prices,
    problem: &'a Problem,
    id: InstanceId,
    outputs: Vec<Output>,
}

/// One cell's part of L, up to a constant, and what the gate's nets would be like with it.
pub(super) struct Choice {
    pub cell: CellId,
    pub cost_ps: f64,
    drives: Vec<(NetId, Drive)>,
}

/// An arc's delay with a candidate cell, and how that grows with the load.
#[derive(Clone, Copy)]
struct ArcDelay {
    delay_ps: f64,
    kohm: f64,
}

impl<'a> Gate<'a> {
    pub fn new(timer: &'a Timer, prices: &'a Prices, problem: &'a Problem, id: InstanceId) -> Self {
        let block = timer.block();
        let output = |pin: PinId| {
            let input_slews_ps =
                timer.pins[pin].arcs.iter().map(|arc| input_slew_ps(timer, arc)).collect();
            Some(Output {
                pin,
                place: block.place(pin)?.1,
                net: block.pins[pin].net?,
                loads: timer.graph.late_loads(pin),
                input_slews_ps,
            })
        };
        let outputs = block.outputs_of(id).filter_map(output).collect();
        Self { timer, prices, problem, id, outputs }
    }

    pub fn with(&self, cell: CellId) -> Choice {
        let mut choice = Choice {
            cell,
            cost_ps: self.problem.area_cost_ps(self.timer, self.id, cell),
            drives: Vec::new(),
        };
        self.add_input_loads(&mut choice);
        self.add_setup_times(&mut choice);
        for output in &self.outputs {
            self.add_output(&mut choice, output);
        }
        for (net, drive) in &choice.drives {
            let whole = self.timer.block().labels[*net].whole;
            choice.cost_ps += self.problem.rule_cost_ps(whole, Limit::Slew, drive.slew_share);
            choice.cost_ps += self.problem.rule_cost_ps(whole, Limit::Load, drive.load_share());
        }
        choice
    }

    fn add_input_loads(&self, choice: &mut Choice) {
        let block = self.timer.block();
        let now = &block.kind(self.id).cell;
        let new = &block.cells.types[choice.cell].cell;
        let pins = block.pins_of(self.id).enumerate();
        for (place, pin) in pins.filter(|(_, pin)| !block.pins[*pin].is_driver) {
            let Some(net) = block.pins[pin].net else { continue };
            let more_ff = Edges::new(|edge| {
                new.pins[place].cin_range_ff.late[edge] - now.pins[place].cin_range_ff.late[edge]
            });
            let drive = self.prices.nets[net];
            let wire_price = self.prices.pins[pin].wire;
            choice.cost_ps +=
                over_edges(|edge| more_ff[edge] * (drive.load_price(edge) + wire_price[edge]));
            let mut drive = drive.with_more(more_ff.mean());
            let pin_share = new.pins[place]
                .max_slew_ps
                .map_or(0.0, |most_ps| self.timer.pins[pin].slews_ps.late.most() / most_ps);
            drive.slew_share = drive.slew_share.max(pin_share);
            choice.drives.push((net, drive));
        }
    }

    fn add_setup_times(&self, choice: &mut Choice) {
        let timer = self.timer;
        let block = timer.block();
        let checks = block.cells.types[choice.cell].cell.checks.iter();
        for check in checks.filter(|c| [CheckKind::Setup, CheckKind::Recovery].contains(&c.kind)) {
            let [data, clock] = [check.data, check.clock].map(|place| block.pin_at(self.id, place));
            let clock_slew_ps = timer.clock_slews_ps(clock).early[check.clock_edge];
            let setup_ps = |edge: Edge| {
                check.times[edge].as_ref().map_or(0.0, |table| {
                    table.at(clock_slew_ps, timer.pins[data].slews_ps.late[edge])
                })
            };
            choice.cost_ps +=
                over_edges(|edge| self.prices.pins[data].endpoint[edge] * setup_ps(edge));
        }
    }

    fn add_output(&self, choice: &mut Choice, output: &Output) {
        let timing = &self.timer.pins[output.pin];
        let prices = &self.prices.pins[output.pin];
        let (delays, mut drive) = self.look_up(choice.cell, output);
        for ((arc, flow), new) in timing.arcs.iter().zip(&prices.arcs).zip(delays) {
            let Some(ArcDelay { delay_ps, kohm }) = new else { continue };
            let edge = arc.to_edge;
            let more_slew_ps = drive.slew_ps[edge] - timing.slews_ps.late[edge];
            let slower_ps = delay_ps - arc.delay_ps.late + DELAY_PER_SLEW * more_slew_ps;
            choice.cost_ps += flow * (delay_ps + self.problem.curvature_ps(slower_ps));
            drive.delay_price[edge] += flow * kohm.max(0.0);
        }
        choice.cost_ps += over_edges(|edge| prices.slew[edge] * drive.slew_ps[edge]);
        self.set_limits(&mut drive, choice.cell, output);
        choice.drives.push((output.net, drive));
    }

    /// With another cell: the delay of each arc to an output, and its net's drive with the new
    /// slews. A slope is the change in a table over 1 fF.
    fn look_up(&self, cell: CellId, output: &Output) -> (Vec<Option<ArcDelay>>, Drive) {
        let block = self.timer.block();
        let kind = &block.cells.types[cell];
        let arcs = &self.timer.pins[output.pin].arcs;
        let now = self.prices.nets[output.net];
        let mut drive = Drive { delay_price: Edges::default(), slew_ps: Edges::default(), ..now };
        let mut delays: Vec<Option<ArcDelay>> = vec![None; arcs.len()];
        for library_arc in kind.arcs_to[output.place].iter().map(|&index| &kind.cell.arcs[index]) {
            for transition in &library_arc.transitions {
                let edge = transition.to;
                let from = block.pin_at(self.id, library_arc.from);
                let key = (from, library_arc.clock_edge.unwrap_or(transition.from), edge);
                let index =
                    arcs.iter().position(|arc| (arc.from, arc.from_edge, arc.to_edge) == key);
                let Some(index) = index else { continue };
                let slew_ps = output.input_slews_ps[index];
                let found = output.loads[edge].output(transition, slew_ps, kind.cell.thresholds);
                if found.cell_ps > delays[index].map_or(f64::MIN, |worst| worst.delay_ps) {
                    let kohm = transition.delay.at(slew_ps, found.ceff_ff + 1.0) - found.cell_ps;
                    delays[index] = Some(ArcDelay { delay_ps: found.cell_ps, kohm });
                }
                if found.slew_ps > drive.slew_ps[edge] {
                    let table_ps = transition.slew.at(slew_ps, found.ceff_ff);
                    let loaded_ps = transition.slew.at(slew_ps, found.ceff_ff + 1.0);
                    let tail = (found.slew_ps / table_ps.max(TINY)).clamp(1.0, MOST_TAIL);
                    drive.slew_ps[edge] = found.slew_ps;
                    drive.slew_kohm[edge] = (loaded_ps - table_ps).max(0.0) * tail;
                }
            }
        }
        (delays, drive)
    }

    /// Gives a drive that has a new cell's slews its share of max slew, and its max capacitance.
    fn set_limits(&self, drive: &mut Drive, cell: CellId, output: &Output) {
        let timer = self.timer;
        let block = timer.block();
        let now = self.prices.nets[output.net];
        let new_slew_ps = drive.slew_ps;
        // A sink's slew is about the root of the sum of the squares of the driver's and the wire's.
        let sink_share = |sink: PinId| {
            let slew_ps = |edge: Edge| {
                let [near_ps, far_ps] =
                    [output.pin, sink].map(|pin| timer.pins[pin].slews_ps.late[edge]);
                (new_slew_ps[edge].powi(2) + (far_ps * far_ps - near_ps * near_ps).max(0.0)).sqrt()
            };
            timer
                .limit(sink, Limit::Slew)
                .map_or(0.0, |most_ps| Edges::new(slew_ps).most() / most_ps)
        };
        let library_pin = &block.cells.types[cell].cell.pins[output.place];
        let driver_share = timer
            .limit_with(output.pin, Some(library_pin), Limit::Slew)
            .map_or(0.0, |most_ps| new_slew_ps.most() / most_ps);
        let scaled_share = now.slew_share * new_slew_ps.most() / now.slew_ps.most().max(TINY);
        drive.slew_share = if scaled_share.max(now.slew_share) < FAR_FROM_LIMIT {
            driver_share.max(scaled_share)
        } else {
            let sinks = block.sinks_of(output.pin).iter();
            sinks.map(|tap| sink_share(tap.pin)).fold(driver_share, f64::max)
        };
        drive.most_load_ff = timer.limit_with(output.pin, Some(library_pin), Limit::Load);
    }
}

fn over_edges(term: impl Fn(Edge) -> f64) -> f64 {
    Edge::BOTH.into_iter().map(term).sum()
}

/// Whether another cell could pay: all that the gate adds to L is more than the least that a change
/// costs in area, or one of its nets is near a limit.
fn is_promising(
    timer: &Timer,
    prices: &Prices,
    problem: &Problem,
    id: InstanceId,
    choices: &[CellId],
) -> bool {
    let block = timer.block();
    let area_ps = |cell: CellId| problem.area_cost_ps(timer, id, cell);
    let now = block.instances[id].cell;
    let least_area_ps = choices
        .iter()
        .filter(|&&cell| cell != now)
        .map(|&cell| area_ps(cell) - area_ps(now))
        .fold(f64::MAX, f64::min);
    let stake_ps = |pin: PinId| {
        let drive = block.pins[pin].net.map_or(Drive::default(), |net| prices.nets[net]);
        let timing = &timer.pins[pin];
        let price = &prices.pins[pin];
        if drive.worst_share() > NEAR_LIMIT {
            f64::MAX
        } else if block.pins[pin].is_driver {
            let arcs = timing.arcs.iter().zip(&price.arcs);
            let delays_ps: f64 = arcs.map(|(arc, flow)| flow * arc.delay_ps.late).sum();
            delays_ps + price.slew.most() * timing.slews_ps.late.most()
        } else {
            let load_ps = Edges::new(|edge| {
                (drive.load_price(edge) + price.wire[edge])
                    * timer.graph.pin_load_ff(pin, EarlyLate::Late, edge)
            });
            load_ps.most() + price.endpoint.most() * problem.span_ps * SETUP_GAIN_IN_SPANS
        }
    };
    block.pins_of(id).map(stake_ps).sum::<f64>() > least_area_ps
}

/// Sizes each gate once, as `order` reaches its first output. It leaves the timer to be updated.
pub(super) fn sweep(timer: &mut Timer, prices: &mut Prices, problem: &Problem, order: &[PinId]) {
    for &pin in order {
        let block = timer.block();
        let Some(id) =
            block.pins[pin].instance.filter(|&id| block.outputs_of(id).next() == Some(pin))
        else {
            continue;
        };
        let choices = problem.choices(timer, id);
        if choices.len() < 2 || !is_promising(timer, prices, problem, id, &choices) {
            continue;
        }
        let gate = Gate::new(timer, prices, problem, id);
        let best = choices
            .into_iter()
            .map(|cell| gate.with(cell))
            .min_by(|a, b| a.cost_ps.total_cmp(&b.cost_ps));
        if let Some(best) = best.filter(|best| best.cell != block.instances[id].cell) {
            for (net, drive) in best.drives {
                prices.nets[net] = drive;
            }
            timer.set_cell(id, best.cell);
        }
    }
}

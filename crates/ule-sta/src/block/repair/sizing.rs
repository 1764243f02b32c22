//! Chooses each gate's cell for the least weighted delay, with its neighbours as they are.

use super::guards::Guards;
use super::prices::{Drive, Prices};
use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::slopes::input_slew_ps;
use crate::block::timer::Timer;
use crate::formats::liberty::CheckKind;
use ule_core::delay::PiModel;
use ule_core::model::{Edge, Edges};

/// An output of the gate that is being sized.
struct Output {
    pin: PinId,
    place: usize,
    net: NetId,
    loads: Edges<PiModel>,
    input_slews_ps: Vec<f64>,
}

pub(super) struct Gate<'a> {
    timer: &'a Timer,
    prices: &'a Prices,
    guards: &'a Guards,
    id: InstanceId,
    outputs: Vec<Output>,
}

/// What one cell would cost, and what its nets would be like.
pub(super) struct Choice {
    pub cell: CellId,
    pub cost_ps: f64,
    drives: Vec<(NetId, Drive)>,
}

impl<'a> Gate<'a> {
    pub fn new(timer: &'a Timer, prices: &'a Prices, guards: &'a Guards, id: InstanceId) -> Self {
        let block = timer.block();
        let output = |pin: PinId| {
            let input_slews_ps =
                timer.pins[pin].steps.iter().map(|step| input_slew_ps(timer, step)).collect();
            Some(Output {
                pin,
                place: block.place(pin)?.1,
                net: block.pins[pin].net?,
                loads: timer.graph.late_loads(pin),
                input_slews_ps,
            })
        };
        Self {
            timer,
            prices,
            guards,
            id,
            outputs: block.outputs_of(id).filter_map(output).collect(),
        }
    }

    pub fn with(&self, cell: CellId) -> Choice {
        let mut choice = Choice {
            cell,
            cost_ps: self.guards.area_cost_ps(self.timer, self.id, cell),
            drives: Vec::new(),
        };
        self.add_inputs(&mut choice);
        self.outputs.iter().for_each(|output| self.add_output(&mut choice, output));
        for (net, drive) in &choice.drives {
            let whole = self.timer.block().labels[*net].whole;
            choice.cost_ps += self.guards.limit_cost_ps(whole, Limit::Slew, drive.slew_share);
            choice.cost_ps += self.guards.limit_cost_ps(whole, Limit::Load, drive.load_share());
        }
        choice
    }

    fn add_inputs(&self, choice: &mut Choice) {
        let (timer, block) = (self.timer, self.timer.block());
        let (now, new) = (&block.kind(self.id).cell, &block.cells.types[choice.cell].cell);
        for (place, pin) in
            block.pins_of(self.id).enumerate().filter(|(_, pin)| !block.pins[*pin].is_driver)
        {
            let Some(net) = block.pins[pin].net else { continue };
            let more_ff = Edges::new(|edge| {
                new.pins[place].cin_range_ff.late[edge] - now.pins[place].cin_range_ff.late[edge]
            });
            let (drive, own) = (self.prices.nets[net], &self.prices.pins[pin]);
            choice.cost_ps += Edge::BOTH
                .into_iter()
                .map(|edge| more_ff[edge] * (drive.load_price(edge) + own.wire[edge]))
                .sum::<f64>();
            let mut drive = drive.with_more(more_ff.mean());
            let own_share = new.pins[place]
                .max_slew_ps
                .map_or(0.0, |most_ps| timer.pins[pin].slews_ps.late.most() / most_ps);
            drive.slew_share = drive.slew_share.max(own_share);
            choice.drives.push((net, drive));
        }
        let setups = new
            .checks
            .iter()
            .filter(|check| [CheckKind::Setup, CheckKind::Recovery].contains(&check.kind));
        for check in setups {
            let [data, clock] = [check.data, check.clock].map(|place| block.pin_at(self.id, place));
            let clock_slew_ps = timer.clock_slews_ps(clock).early[check.clock_edge];
            let setup_ps = |edge: Edge| {
                check.times[edge].as_ref().map_or(0.0, |table| {
                    table.at(clock_slew_ps, timer.pins[data].slews_ps.late[edge])
                })
            };
            choice.cost_ps += Edge::BOTH
                .into_iter()
                .map(|edge| self.prices.pins[data].end[edge] * setup_ps(edge))
                .sum::<f64>();
        }
    }

    fn add_output(&self, choice: &mut Choice, output: &Output) {
        let (timer, block) = (self.timer, self.timer.block());
        let kind = &block.cells.types[choice.cell];
        let (steps, prices) = (&timer.pins[output.pin].steps, &self.prices.pins[output.pin]);
        let now = self.prices.nets[output.net];
        let mut drive = Drive { delay_price: Edges::default(), slew_ps: Edges::default(), ..now };
        // For each step, its delay and how that grows with the load.
        let mut delays = vec![(f64::MIN, 0.0); steps.len()];
        for arc in kind.arcs_to[output.place].iter().map(|&index| &kind.cell.arcs[index]) {
            for transition in &arc.transitions {
                let key = (
                    block.pin_at(self.id, arc.from),
                    arc.clock_edge.unwrap_or(transition.from),
                    transition.to,
                );
                let Some(step) =
                    steps.iter().position(|step| (step.from, step.from_edge, step.to_edge) == key)
                else {
                    continue;
                };
                let (edge, slew_ps) = (transition.to, output.input_slews_ps[step]);
                let found = output.loads[edge].output(transition, slew_ps, kind.cell.thresholds);
                if found.cell_ps > delays[step].0 {
                    delays[step] = (
                        found.cell_ps,
                        transition.delay.at(slew_ps, found.ceff_ff + 1.0) - found.cell_ps,
                    );
                }
                if found.slew_ps > drive.slew_ps[edge] {
                    let [table_ps, more_ps] = [0.0, 1.0]
                        .map(|more_ff| transition.slew.at(slew_ps, found.ceff_ff + more_ff));
                    drive.slew_ps[edge] = found.slew_ps;
                    drive.slew_kohm[edge] = (more_ps - table_ps).max(0.0)
                        * (found.slew_ps / table_ps.max(1e-9)).clamp(1.0, 2.0);
                }
            }
        }
        for ((step, flow), (delay_ps, kohm)) in
            steps.iter().zip(&prices.steps).zip(delays).filter(|(_, own)| own.0 > f64::MIN)
        {
            let slower_ps = delay_ps - step.delay_ps.late
                + 0.25
                    * (drive.slew_ps[step.to_edge]
                        - timer.pins[output.pin].slews_ps.late[step.to_edge]);
            choice.cost_ps += flow * (delay_ps + self.guards.bend_ps(slower_ps));
            drive.delay_price[step.to_edge] += flow * kohm.max(0.0);
        }
        choice.cost_ps +=
            Edge::BOTH.into_iter().map(|edge| prices.slew[edge] * drive.slew_ps[edge]).sum::<f64>();

        // A sink's slew is about the root of the sum of the squares of the driver's and the wire's.
        let sink_share = |sink: PinId| {
            let slew_ps = |edge: Edge| {
                let [near_ps, far_ps] =
                    [output.pin, sink].map(|pin| timer.pins[pin].slews_ps.late[edge]);
                (drive.slew_ps[edge].powi(2) + (far_ps * far_ps - near_ps * near_ps).max(0.0))
                    .sqrt()
            };
            timer
                .limit(sink, Limit::Slew)
                .map_or(0.0, |most_ps| Edges::new(slew_ps).most() / most_ps)
        };
        let own = &kind.cell.pins[output.place];
        let own_share = timer
            .limit_with(output.pin, Some(own), Limit::Slew)
            .map_or(0.0, |most_ps| drive.slew_ps.most() / most_ps);
        let scaled_share = now.slew_share * drive.slew_ps.most() / now.slew_ps.most().max(1e-9);
        let sinks = block.sinks_of(output.pin).iter().map(|tap| sink_share(tap.pin));
        drive.slew_share = if scaled_share.max(now.slew_share) < 0.5 {
            own_share.max(scaled_share)
        } else {
            sinks.fold(own_share, f64::max)
        };
        drive.most_load_ff = timer.limit_with(output.pin, Some(own), Limit::Load);
        choice.drives.push((output.net, drive));
    }
}

/// Whether a gate is worth a look: it carries some weight, is near a limit, or has area that could
/// be saved.
fn matters(
    timer: &Timer,
    prices: &Prices,
    guards: &Guards,
    id: InstanceId,
    choices: &[CellId],
) -> bool {
    let block = timer.block();
    let cost_ps = |cell: CellId| guards.area_cost_ps(timer, id, cell);
    let now = block.instances[id].cell;
    let least_ps = choices
        .iter()
        .filter(|&&cell| cell != now)
        .map(|&cell| cost_ps(cell) - cost_ps(now))
        .fold(f64::MAX, f64::min);
    let stake_ps = |pin: PinId| {
        let drive = block.pins[pin].net.map_or(Drive::default(), |net| prices.nets[net]);
        let (timing, own) = (&timer.pins[pin], &prices.pins[pin]);
        match block.pins[pin].is_driver {
            _ if drive.slew_share.max(drive.load_share()) > 0.9 => f64::MAX,
            true => {
                timing
                    .steps
                    .iter()
                    .zip(&own.steps)
                    .map(|(step, flow)| flow * step.delay_ps.late)
                    .sum::<f64>()
                    + own.slew.most() * timing.slews_ps.late.most()
            }
            false => {
                Edges::new(|edge| {
                    (drive.load_price(edge) + own.wire[edge])
                        * timer.graph.pin_load_ff(pin, ule_core::model::EarlyLate::Late, edge)
                })
                .most()
                    + own.end.most() * guards.span_ps * 0.01
            }
        }
    };
    block.pins_of(id).map(stake_ps).sum::<f64>() > least_ps
}

/// Goes through the gates in order.
pub(super) fn sweep(timer: &mut Timer, prices: &mut Prices, guards: &Guards, order: &[PinId]) {
    for &pin in order {
        let block = timer.block();
        let Some(id) =
            block.pins[pin].instance.filter(|&id| block.outputs_of(id).next() == Some(pin))
        else {
            continue;
        };
        let choices = guards.choices(timer, id);
        if choices.len() < 2 || !matters(timer, prices, guards, id, &choices) {
            continue;
        }
        let gate = Gate::new(timer, prices, guards, id);
        let best = choices
            .into_iter()
            .map(|cell| gate.with(cell))
            .min_by(|a, b| a.cost_ps.total_cmp(&b.cost_ps));
        if let Some(best) = best.filter(|best| best.cell != block.instances[id].cell) {
            best.drives.into_iter().for_each(|(net, drive)| prices.nets[net] = drive);
            timer.set_cell(id, best.cell);
        }
    }
}

//! Finds where on a net one more buffer gains the most weighted delay, and which added buffers no
//! longer pay.

use super::guards::Guards;
use super::prices::{Drive, Prices};
use crate::block::buffers::Site;
use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::timer::Timer;
use ule_core::model::{EarlyLate, Edge, Edges, NodeId, RcTree};

/// A wire's own slew, over its Elmore delay.
const WIRE_SLEW: f64 = 1.6;
/// A cell's slew into a wire, over that in its table.
const TAIL: f64 = 1.15;

/// Some sinks, and the wire that leads to them.
#[derive(Debug, Clone, Copy, Default)]
struct Group {
    load_ff: f64,
    sinks: usize,
    ports: usize,
    delay_price: Edges<f64>,
    slew_price: Edges<f64>,
    /// The longest Elmore delay from the net's driver to one of them, and the greatest 1 over a
    /// limit on slew.
    elmore_ps: f64,
    strictness: f64,
}

impl Group {
    fn with(self, other: Self) -> Self {
        Self {
            load_ff: self.load_ff + other.load_ff,
            sinks: self.sinks + other.sinks,
            ports: self.ports + other.ports,
            delay_price: Edges::new(|edge| self.delay_price[edge] + other.delay_price[edge]),
            slew_price: Edges::new(|edge| self.slew_price[edge] + other.slew_price[edge]),
            elmore_ps: self.elmore_ps.max(other.elmore_ps),
            strictness: self.strictness.max(other.strictness),
        }
    }
}

/// A point of the wire.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    kohm: f64,
    elmore_ps: f64,
    /// What the wire before it makes each fF there cost.
    wire_price: Edges<f64>,
}

/// One of the things that hang on a node.
#[derive(Debug, Clone, Copy)]
enum Limb {
    Sink(PinId),
    Branch(NodeId),
}

pub struct Proposal {
    pub gain_ps: f64,
    pub cell: CellId,
    pub site: Site,
}

struct Survey<'a> {
    timer: &'a Timer,
    guards: &'a Guards,
    net: NetId,
    driver: PinId,
    /// A buffer cannot come between two ports of one net.
    ports: usize,
    drive: Drive,
    cells: Vec<CellId>,
    /// The best so far: its gain, its cell, what it drives, and how far along it is.
    best: Option<(f64, CellId, Vec<Limb>, f64)>,
}

impl Survey<'_> {
    fn limit_cost_ps(&self, slew_share: f64, load_share: f64) -> f64 {
        let whole = self.timer.block().labels[self.net].whole;
        self.guards.limit_cost_ps(whole, Limit::Slew, slew_share)
            + self.guards.limit_cost_ps(whole, Limit::Load, load_share)
    }

    fn gain_ps(&self, group: &Group, place: Place, cell: CellId) -> f64 {
        let kind = &self.timer.block().cells.types[cell];
        let (input, output) = kind.ends();
        let (drive, pins) = (&self.drive, &kind.cell.pins);
        let less_ff = group.load_ff - pins[input].cin_ff.mean();
        let mut after = drive.with_more(-less_ff);
        let elmore_ps = (place.elmore_ps - place.kohm * less_ff).max(0.0);
        let mut gain_ps = -self.guards.ps_per_area * kind.cell.area;
        let mut slew_share = 0.0_f64;
        for transition in kind.cell.arcs.iter().take(1).flat_map(|arc| &arc.transitions) {
            let edge = transition.to;
            let input_ps = after.slew_ps[edge].hypot(WIRE_SLEW * elmore_ps);
            let output_ps = TAIL * transition.slew.at(input_ps, group.load_ff);
            let others_price = (drive.slew_price[edge] - group.slew_price[edge]).max(0.0);
            gain_ps += less_ff
                * (drive.delay_price[edge]
                    + place.wire_price[edge]
                    + others_price * drive.slew_kohm[edge]);
            let delay_ps = transition.delay.at(input_ps, group.load_ff);
            let slower_ps = delay_ps - less_ff * (0.7 * drive.slew_kohm[edge] + place.kohm);
            gain_ps -=
                group.delay_price[edge] * (delay_ps + self.guards.bend_ps(slower_ps.max(0.0)));
            gain_ps += group.slew_price[edge] * (drive.slew_ps[edge] - output_ps);
            slew_share = slew_share.max(
                group.strictness * output_ps.hypot(WIRE_SLEW * (group.elmore_ps - place.elmore_ps)),
            );
        }
        // The wire's own part of the slew shrinks with the load too.
        after.slew_share = after
            .slew_share
            .min(drive.slew_share * (after.load_ff / drive.load_ff.max(1e-9)).sqrt())
            .max(after.slew_share * 0.5);
        let most_ff = self.timer.limit_with(self.driver, Some(&pins[output]), Limit::Load);
        let own_ps =
            self.limit_cost_ps(slew_share, most_ff.map_or(0.0, |most_ff| group.load_ff / most_ff));
        gain_ps + self.limit_cost_ps(drive.slew_share, drive.load_share())
            - self.limit_cost_ps(after.slew_share, after.load_share())
            - own_ps
    }

    fn try_at(&mut self, group: &Group, place: Place, limbs: impl Fn() -> Vec<Limb>) {
        let gains = self.cells.iter().map(|&cell| (self.gain_ps(group, place, cell), cell));
        let most_sinks = self
            .timer
            .graph
            .constraints
            .limits
            .get(&(Limit::Fanout, None))
            .copied()
            .unwrap_or(f64::MAX);
        let best = gains.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| {
            group.sinks > 0
                && group.sinks as f64 <= most_sinks
                && [0, self.ports].contains(&group.ports)
        });
        if let Some((gain_ps, cell)) =
            best.filter(|own| self.best.as_ref().is_none_or(|best| own.0 > best.0))
        {
            self.best = Some((gain_ps, cell, limbs(), place.kohm));
        }
    }

    /// The least critical of a node's limbs go behind the buffer: one, then two, and so on.
    fn try_limbs(&mut self, mut limbs: Vec<(Limb, Group)>, place: Place) {
        let urgency = |group: &Group| group.delay_price.mean() / group.load_ff.max(1e-9);
        limbs.sort_by(|a, b| urgency(&a.1).total_cmp(&urgency(&b.1)));
        let mut group = Group::default();
        for count in 1..=limbs.len() {
            group = group.with(limbs[count - 1].1);
            if count % (1 + count / 16) == 0 || count == limbs.len() {
                self.try_at(&group, place, || {
                    limbs[..count].iter().map(|(limb, _)| *limb).collect()
                });
            }
        }
    }
}

/// The best place and cell for one more buffer on a net, whether or not it gains.
pub(super) fn propose(
    timer: &Timer,
    prices: &Prices,
    guards: &Guards,
    net: NetId,
) -> Option<Proposal> {
    let block = timer.block();
    let driver = block.nets[net].drivers.first()?.pin;
    let like = block.pins[driver].instance.map(|own| block.instances[own].cell);
    let cells = block
        .cells
        .buffers_like(like)
        .iter()
        .copied()
        .filter(|cell| !timer.graph.constraints.barred_cells.contains(cell));
    let taps = block.nets[net].drivers.iter().chain(&block.nets[net].sinks);
    let ports = taps.filter(|tap| block.pins[tap.pin].instance.is_none()).count();
    let mut survey = Survey {
        timer,
        guards,
        net,
        driver,
        ports,
        drive: prices.nets[net],
        cells: cells.collect(),
        best: None,
    };

    // A guessed wire has no places, and each sink takes its share of it along.
    let (sinks, wiring) = (&block.nets[net].sinks, timer.graph.wiring(net));
    let bare = RcTree::new(0.0);
    let tree = if wiring.is_guessed { &bare } else { &*wiring.tree };
    let share_ff =
        if wiring.is_guessed { wiring.tree.total_ff() / sinks.len() as f64 } else { 0.0 };
    let pin_ff = |pin: PinId| {
        Edges::new(|edge| timer.graph.pin_load_ff(pin, EarlyLate::Late, edge)).mean() + share_ff
    };
    let (kohms, bare_ps) = (tree.kohms(), tree.elmore_ps());
    let added_ps = tree.elmore_of_ps(sinks.iter().map(|tap| (tap.node, pin_ff(tap.pin))));
    let wire_prices = Edges::new(|edge| {
        tree.elmore_of_ps(sinks.iter().map(|tap| (tap.node, prices.of_elmore(tap.pin, edge))))
    });
    let place = |node: NodeId| Place {
        kohm: kohms[node],
        elmore_ps: bare_ps[node] + added_ps[node],
        wire_price: Edges::new(|edge| wire_prices[edge][node]),
    };

    let mut limbs = vec![Vec::new(); tree.nodes().len()];
    for tap in sinks {
        let own = &prices.pins[tap.pin];
        let strictness = timer.limit(tap.pin, Limit::Slew).map_or(0.0, f64::recip);
        let group = Group {
            load_ff: pin_ff(tap.pin),
            sinks: 1,
            ports: usize::from(block.pins[tap.pin].instance.is_none()),
            delay_price: own.delay,
            slew_price: own.slew,
            elmore_ps: place(tap.node).elmore_ps,
            strictness,
        };
        limbs[tap.node].push((Limb::Sink(tap.pin), group));
    }
    for (id, node) in tree.nodes().rev() {
        let own: Vec<_> = std::mem::take(&mut limbs[id]);
        let group = own
            .iter()
            .fold(Group { load_ff: node.load_ff, ..Group::default() }, |all, (_, group)| {
                all.with(*group)
            });
        // Before each limb alone, and before several.
        for (limb, group) in own.iter().filter(|_| (2..=4).contains(&own.len())) {
            survey.try_at(group, place(id), || vec![*limb]);
        }
        if id == RcTree::ROOT || own.len() > 1 || matches!(own[..], [(Limb::Branch(_), _)]) {
            survey.try_limbs(
                own.into_iter().filter(|(_, group)| group.sinks > 0).collect(),
                place(id),
            );
        }
        if id != RcTree::ROOT {
            limbs[node.parent()].push((Limb::Branch(id), group));
        }
    }

    let (gain_ps, cell, limbs, kohm) = survey.best?;
    let mut is_behind = vec![false; tree.nodes().len()];
    let mut chosen = Vec::new();
    for limb in limbs {
        match limb {
            Limb::Sink(pin) => chosen.push(pin),
            Limb::Branch(node) => is_behind[node] = true,
        }
    }
    tree.nodes().skip(1).for_each(|(id, node)| is_behind[id] |= is_behind[node.parent()]);
    chosen.extend(sinks.iter().filter(|tap| is_behind[tap.node]).map(|tap| tap.pin));
    Some(Proposal { gain_ps, cell, site: block.site(net, &chosen, kohm) })
}

/// What taking an added buffer out would gain.
pub(super) fn gain_without_ps(
    timer: &Timer,
    prices: &Prices,
    guards: &Guards,
    buffer: InstanceId,
) -> f64 {
    let block = timer.block();
    let [input, output] = block.buffer_pins(buffer);
    let Some(near_net) = block.pins[input].net else { return 0.0 };
    let (near, far) = (prices.nets[near_net], prices.nets[block.net_after(buffer)]);
    let more_ff = far.load_ff - timer.graph.pin_load_ff(input, EarlyLate::Late, Edge::Rise);
    let merged = near.with_more(more_ff);
    let mut gain_ps = guards.ps_per_area * block.kind(buffer).cell.area;
    for (step, flow) in timer.pins[output].steps.iter().zip(&prices.pins[output].steps) {
        let edge = step.to_edge;
        let others_price = (near.slew_price[edge] - prices.pins[input].slew[edge]).max(0.0);
        gain_ps += flow * step.delay_ps.late;
        let others_flow =
            (prices.pins[block.nets[near_net].drivers[0].pin].delay[edge] - flow).max(0.0);
        let slower_ps = more_ff * 0.7 * near.slew_kohm[edge];
        gain_ps -= others_flow * guards.bend_ps(slower_ps)
            + flow * guards.bend_ps((slower_ps - step.delay_ps.late).max(0.0));
        gain_ps -= more_ff
            * (near.delay_price[edge]
                + prices.pins[input].wire[edge]
                + others_price * near.slew_kohm[edge]);
        gain_ps -= far.slew_price[edge] * (merged.slew_ps[edge] - far.slew_ps[edge]);
    }
    let whole = block.labels[near_net].whole;
    let cost_ps = |drive: &Drive| {
        guards.limit_cost_ps(whole, Limit::Slew, drive.slew_share)
            + guards.limit_cost_ps(whole, Limit::Load, drive.load_share())
    };
    let merged = Drive {
        slew_share: 1.1
            * merged.slew_share.max(near.slew_share * (merged.load_ff / near.load_ff.max(1e-9))),
        ..merged
    };
    let sinks = block.nets[near_net].sinks.len() + block.sinks_of(output).len() - 1;
    let fanout_share = timer
        .limit(block.nets[near_net].drivers[0].pin, Limit::Fanout)
        .map_or(0.0, |most| sinks as f64 / most);
    gain_ps + cost_ps(&near) + cost_ps(&far)
        - cost_ps(&merged)
        - guards.limit_cost_ps(whole, Limit::Fanout, fanout_share * 0.96)
}

/// Whether a buffer on a net could gain more than the smallest costs.
pub(super) fn is_promising(timer: &Timer, prices: &Prices, guards: &Guards, net: NetId) -> bool {
    let (block, drive) = (timer.block(), &prices.nets[net]);
    let wire_price = block.nets[net]
        .sinks
        .iter()
        .map(|tap| prices.pins[tap.pin].wire.most())
        .fold(0.0, f64::max);
    let stake_ps = drive.load_ff
        * (drive.load_price(Edge::Rise) + drive.load_price(Edge::Fall) + 2.0 * wire_price);
    guards.takes_buffers[block.labels[net].whole]
        && (drive.slew_share.max(drive.load_share()) > 0.96
            || stake_ps > guards.ps_per_area * block.cells.least_buffer_area)
}

/// Gives the new buffer, unless it does not fit.
pub(super) fn add(
    timer: &mut Timer,
    net: NetId,
    Proposal { cell, site, .. }: Proposal,
) -> Option<InstanceId> {
    let block = timer.block();
    let name = block.unused_buffer_name(block.labels[net].whole);
    timer.add_buffer(name, cell, site).ok()
}

/// Adds or takes out one buffer at most on each part of a net.
pub(super) fn sweep(timer: &mut Timer, prices: &Prices, guards: &Guards) {
    let block = timer.block();
    let mut is_taken = vec![false; block.nets.len()];
    let mut spent = Vec::new();
    for (&whole, buffered) in
        block.buffered.iter().filter(|(whole, _)| guards.takes_buffers[**whole])
    {
        for buffer in buffered.buffers.iter().map(|own| own.instance) {
            let nets = block.buffer_pins(buffer).map(|pin| block.pins[pin].net.unwrap_or(whole));
            if !nets.iter().any(|&net| is_taken[net])
                && gain_without_ps(timer, prices, guards, buffer) > 0.0
            {
                nets.into_iter().for_each(|net| is_taken[net] = true);
                spent.push(buffer);
            }
        }
    }
    let nets =
        block.net_ids().filter(|&net| !is_taken[net] && is_promising(timer, prices, guards, net));
    let proposals: Vec<_> = nets
        .filter_map(|net| {
            Some((net, propose(timer, prices, guards, net).filter(|own| own.gain_ps > 0.0)?))
        })
        .collect();
    proposals.into_iter().for_each(|(net, proposal)| _ = add(timer, net, proposal));
    spent.into_iter().for_each(|buffer| timer.remove_buffer(buffer));
}

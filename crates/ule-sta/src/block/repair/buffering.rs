//! The buffering half of the Lagrangian subproblem: where on a net one more buffer lowers L most,
//! and which added buffers no longer pay.
//!
//! The method is our own. Like van Ginneken's ("Buffer placement in distributed RC-tree networks
//! for minimal Elmore delay", ISCAS, 1990), it walks the RC tree from the sinks to the driver and
//! sums the load downstream of each node. But it keeps no lists of load and required time: it
//! prices one buffer at each place, and takes the best. So a buffer tree grows over several
//! rounds, and need not be optimal.

use super::TINY;
use super::prices::{Drive, Prices};
use super::problem::{LIMIT_TARGET, Problem};
use crate::block::buffers::Site;
use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::timer::Timer;
use ule_core::model::{EarlyLate, Edge, Edges, NodeId, RcTree};

/// A wire's own slew, over its Elmore delay. One pole gives ln 4 = 1.4 from 20% to 80%, and
/// ln 9 = 2.2 from 10% to 90%. This one figure between them serves every library's thresholds.
const WIRE_SLEW_PER_ELMORE: f64 = 1.6;
/// A buffer's slew into a wire, over that in its table: an allowance for the tail that resistance
/// leaves. Without it, a buffer that just meets max slew here could fail in the timer.
const SLEW_TAIL: f64 = 1.15;
/// A driver's delay is taken to grow with load by this share of what its slew does. It is rough,
/// and feeds only the curvature.
const DELAY_PER_SLEW_SLOPE: f64 = 0.7;
/// The guess at how much the wire's own slew shrinks behind a lighter load is crude, so it may take
/// the estimate down to this share and no further.
const LEAST_WIRE_RELIEF: f64 = 0.5;
/// The slew after a buffer is removed is overstated by this much, so that one near the limit is not
/// removed and added again by turns.
const REMOVAL_SLEW_MARGIN: f64 = 1.1;
/// At a fork of up to this many children, each is also tried alone. A wider one is mostly a net
/// with no known wires, where a buffer for each single sink would take long to try.
const MOST_CHILDREN_TRIED_ALONE: usize = 4;
/// Every count of children below this is tried. Above it they thin out, so that a net of thousands
/// of sinks takes about this many trials for each time that its count grows by e.
const DENSE_COUNTS: usize = 16;

/// Some sinks, and the wire that leads to them.
#[derive(Debug, Clone, Copy, Default)]
struct Subtree {
    load_ff: f64,
    sinks: usize,
    ports: usize,
    delay_price: Edges<f64>,
    slew_price: Edges<f64>,
    /// The longest Elmore delay from the net's driver to one of them.
    elmore_ps: f64,
    /// 1 over their tightest max slew, or 0 if they have none.
    share_per_slew_ps: f64,
}

impl Subtree {
    fn with(self, other: Self) -> Self {
        Self {
            load_ff: self.load_ff + other.load_ff,
            sinks: self.sinks + other.sinks,
            ports: self.ports + other.ports,
            delay_price: Edges::new(|edge| self.delay_price[edge] + other.delay_price[edge]),
            slew_price: Edges::new(|edge| self.slew_price[edge] + other.slew_price[edge]),
            elmore_ps: self.elmore_ps.max(other.elmore_ps),
            share_per_slew_ps: self.share_per_slew_ps.max(other.share_per_slew_ps),
        }
    }
}

/// A node of the RC tree, as the driver sees it.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    kohm: f64,
    elmore_ps: f64,
    /// What the wire before it makes each fF there cost.
    wire_price: Edges<f64>,
}

/// One of the things that hang on a node.
#[derive(Debug, Clone, Copy)]
enum Child {
    Sink(PinId),
    Branch(NodeId),
}

pub(super) struct Proposal {
    pub gain_ps: f64,
    cell: CellId,
    site: Site,
}

/// A buffer, what it drives, and the resistance from the net's driver to it.
struct Candidate {
    gain_ps: f64,
    cell: CellId,
    children: Vec<Child>,
    kohm: f64,
}

/// The search of one net.
struct Survey<'a> {
    timer: &'a Timer,
    problem: &'a Problem,
    net: NetId,
    driver: PinId,
    /// A buffer cannot come between two ports of one net.
    ports: usize,
    drive: Drive,
    cells: Vec<CellId>,
    best: Option<Candidate>,
}

/// What max slew and max capacitance cost on a part of the net `whole`.
fn rules_cost_ps(problem: &Problem, whole: NetId, slew_share: f64, load_share: f64) -> f64 {
    problem.rule_cost_ps(whole, Limit::Slew, slew_share)
        + problem.rule_cost_ps(whole, Limit::Load, load_share)
}

impl Survey<'_> {
    /// How much L falls if a buffer at `place` drives `behind`: the driver and the wire before it
    /// shed load, and the sinks behind it get its delay and its slew.
    fn gain_ps(&self, behind: &Subtree, place: Place, cell: CellId) -> f64 {
        let block = self.timer.block();
        let kind = &block.cells.types[cell];
        let (input, output) = kind.ends();
        let drive = &self.drive;
        let less_ff = behind.load_ff - kind.cell.pins[input].cin_ff.mean();
        let mut after = drive.with_more(-less_ff);
        let elmore_ps = (place.elmore_ps - place.kohm * less_ff).max(0.0);
        let mut gain_ps = -self.problem.area_weight * kind.cell.area;
        let mut slew_share = 0.0_f64;
        for transition in kind.cell.arcs.iter().take(1).flat_map(|arc| &arc.transitions) {
            let edge = transition.to;
            let input_ps = after.slew_ps[edge].hypot(WIRE_SLEW_PER_ELMORE * elmore_ps);
            let output_ps = SLEW_TAIL * transition.slew.at(input_ps, behind.load_ff);
            let others_price = (drive.slew_price[edge] - behind.slew_price[edge]).max(0.0);
            gain_ps += less_ff
                * (drive.delay_price[edge]
                    + place.wire_price[edge]
                    + others_price * drive.slew_kohm[edge]);
            let delay_ps = transition.delay.at(input_ps, behind.load_ff);
            let upstream_kohm = DELAY_PER_SLEW_SLOPE * drive.slew_kohm[edge] + place.kohm;
            let slower_ps = (delay_ps - less_ff * upstream_kohm).max(0.0);
            gain_ps -= behind.delay_price[edge] * (delay_ps + self.problem.curvature_ps(slower_ps));
            gain_ps += behind.slew_price[edge] * (drive.slew_ps[edge] - output_ps);
            let wire_ps = WIRE_SLEW_PER_ELMORE * (behind.elmore_ps - place.elmore_ps);
            slew_share = slew_share.max(behind.share_per_slew_ps * output_ps.hypot(wire_ps));
        }
        // The wire's own part of the slew shrinks with the load too.
        after.slew_share = after
            .slew_share
            .min(drive.slew_share * (after.load_ff / drive.load_ff.max(TINY)).sqrt())
            .max(after.slew_share * LEAST_WIRE_RELIEF);
        let load_share = self
            .timer
            .limit_with(self.driver, Some(&kind.cell.pins[output]), Limit::Load)
            .map_or(0.0, |most_ff| behind.load_ff / most_ff);
        let whole = block.labels[self.net].whole;
        let rules_ps = |slew, load| rules_cost_ps(self.problem, whole, slew, load);
        gain_ps + rules_ps(drive.slew_share, drive.load_share())
            - rules_ps(after.slew_share, after.load_share())
            - rules_ps(slew_share, load_share)
    }

    /// Tries each buffer cell at one place.
    fn try_at(&mut self, behind: &Subtree, place: Place, children: impl Fn() -> Vec<Child>) {
        let max_fanout = self.timer.graph.constraints.limits.get(&(Limit::Fanout, None));
        let is_allowed = behind.sinks > 0
            && behind.sinks as f64 <= max_fanout.copied().unwrap_or(f64::MAX)
            && [0, self.ports].contains(&behind.ports);
        if !is_allowed {
            return;
        }
        let gains = self.cells.iter().map(|&cell| (self.gain_ps(behind, place, cell), cell));
        if let Some((gain_ps, cell)) = gains.max_by(|a, b| a.0.total_cmp(&b.0))
            && self.best.as_ref().is_none_or(|best| gain_ps > best.gain_ps)
        {
            self.best = Some(Candidate { gain_ps, cell, children: children(), kohm: place.kohm });
        }
    }

    /// The least critical of a node's children go behind the buffer: one, then two, and so on.
    fn try_children(&mut self, mut children: Vec<(Child, Subtree)>, place: Place) {
        let criticality = |child: &Subtree| child.delay_price.mean() / child.load_ff.max(TINY);
        children.sort_by(|a, b| criticality(&a.1).total_cmp(&criticality(&b.1)));
        let mut behind = Subtree::default();
        for count in 1..=children.len() {
            behind = behind.with(children[count - 1].1);
            if count % (1 + count / DENSE_COUNTS) == 0 || count == children.len() {
                self.try_at(&behind, place, || {
                    children[..count].iter().map(|(child, _)| *child).collect()
                });
            }
        }
    }

    /// Tries every node, from the sinks up. Each sink bears `extra_ff` beside its pin's load.
    fn walk(&mut self, prices: &Prices, tree: &RcTree, extra_ff: f64) {
        let timer = self.timer;
        let block = timer.block();
        let sinks = &block.nets[self.net].sinks;
        let pin_ff = |pin: PinId| {
            Edges::new(|edge| timer.graph.pin_load_ff(pin, EarlyLate::Late, edge)).mean() + extra_ff
        };
        let kohms = tree.kohms();
        let by_wire_ps = tree.elmore_ps();
        let by_pins_ps = tree.elmore_of_ps(sinks.iter().map(|tap| (tap.node, pin_ff(tap.pin))));
        let wire_prices = Edges::new(|edge| {
            tree.elmore_of_ps(sinks.iter().map(|tap| (tap.node, prices.of_elmore(tap.pin, edge))))
        });
        let place = |node: NodeId| Place {
            kohm: kohms[node],
            elmore_ps: by_wire_ps[node] + by_pins_ps[node],
            wire_price: Edges::new(|edge| wire_prices[edge][node]),
        };

        let mut children_by_node = vec![Vec::new(); tree.nodes().len()];
        for tap in sinks {
            let sink = Subtree {
                load_ff: pin_ff(tap.pin),
                sinks: 1,
                ports: usize::from(block.pins[tap.pin].instance.is_none()),
                delay_price: prices.pins[tap.pin].delay,
                slew_price: prices.pins[tap.pin].slew,
                elmore_ps: place(tap.node).elmore_ps,
                share_per_slew_ps: timer.limit(tap.pin, Limit::Slew).map_or(0.0, f64::recip),
            };
            children_by_node[tap.node].push((Child::Sink(tap.pin), sink));
        }
        for (id, node) in tree.nodes().rev() {
            let mut children: Vec<_> = std::mem::take(&mut children_by_node[id]);
            let bare = Subtree { load_ff: node.load_ff, ..Subtree::default() };
            let downstream = children.iter().fold(bare, |all, (_, subtree)| all.with(*subtree));
            if (2..=MOST_CHILDREN_TRIED_ALONE).contains(&children.len()) {
                for (child, subtree) in &children {
                    self.try_at(subtree, place(id), || vec![*child]);
                }
            }
            // A buffer right at a lone sink's pin would shield no wire.
            if id == RcTree::ROOT
                || children.len() > 1
                || matches!(children[..], [(Child::Branch(_), _)])
            {
                children.retain(|(_, subtree)| subtree.sinks > 0);
                self.try_children(children, place(id));
            }
            if id != RcTree::ROOT {
                children_by_node[node.parent()].push((Child::Branch(id), downstream));
            }
        }
    }

    /// The sinks on some children.
    fn sinks_on(&self, tree: &RcTree, children: &[Child]) -> Vec<PinId> {
        let mut is_behind = vec![false; tree.nodes().len()];
        let mut pins = Vec::new();
        for &child in children {
            match child {
                Child::Sink(pin) => pins.push(pin),
                Child::Branch(node) => is_behind[node] = true,
            }
        }
        for (id, node) in tree.nodes().skip(1) {
            is_behind[id] |= is_behind[node.parent()];
        }
        let sinks = &self.timer.block().nets[self.net].sinks;
        pins.extend(sinks.iter().filter(|tap| is_behind[tap.node]).map(|tap| tap.pin));
        pins
    }
}

/// The best place and cell for one more buffer on a net, whether or not it gains.
pub(super) fn propose(
    timer: &Timer,
    prices: &Prices,
    problem: &Problem,
    net: NetId,
) -> Option<Proposal> {
    let block = timer.block();
    let sinks = &block.nets[net].sinks;
    let driver = block.nets[net].drivers.first()?.pin;
    let driver_cell = block.pins[driver].instance.map(|id| block.instances[id].cell);
    let buffers = block.cells.buffers_like(driver_cell).iter().copied();
    let taps = block.nets[net].drivers.iter().chain(sinks);
    let mut survey = Survey {
        timer,
        problem,
        net,
        driver,
        ports: taps.filter(|tap| block.pins[tap.pin].instance.is_none()).count(),
        drive: prices.nets[net],
        cells: buffers
            .filter(|cell| !timer.graph.constraints.barred_cells.contains(cell))
            .collect(),
        best: None,
    };

    // A wire-load model's wire has no places, and each sink takes its share of it along.
    let wiring = timer.graph.wiring(net);
    let point = RcTree::new(0.0);
    let (tree, extra_ff) = if wiring.is_guessed {
        (&point, wiring.tree.total_ff() / sinks.len() as f64)
    } else {
        (&*wiring.tree, 0.0)
    };
    survey.walk(prices, tree, extra_ff);

    let Candidate { gain_ps, cell, children, kohm } = survey.best.take()?;
    Some(Proposal { gain_ps, cell, site: block.site(net, &survey.sinks_on(tree, &children), kohm) })
}

/// How much L falls if an added buffer is removed, so that the net before it drives the one after.
pub(super) fn removal_gain_ps(
    timer: &Timer,
    prices: &Prices,
    problem: &Problem,
    buffer: InstanceId,
) -> f64 {
    let block = timer.block();
    let [input, output] = block.buffer_pins(buffer);
    let Some(near_net) = block.pins[input].net else { return 0.0 };
    let driver = block.nets[near_net].drivers[0].pin;
    let near = prices.nets[near_net];
    let far = prices.nets[block.net_after(buffer)];
    let more_ff = far.load_ff - timer.graph.pin_load_ff(input, EarlyLate::Late, Edge::Rise);
    let mut merged = near.with_more(more_ff);
    let mut gain_ps = problem.area_weight * block.kind(buffer).cell.area;
    for (arc, flow) in timer.pins[output].arcs.iter().zip(&prices.pins[output].arcs) {
        let edge = arc.to_edge;
        let others_price = (near.slew_price[edge] - prices.pins[input].slew[edge]).max(0.0);
        let others_flow = (prices.pins[driver].delay[edge] - flow).max(0.0);
        let slower_ps = more_ff * DELAY_PER_SLEW_SLOPE * near.slew_kohm[edge];
        gain_ps += flow * arc.delay_ps.late;
        gain_ps -= others_flow * problem.curvature_ps(slower_ps)
            + flow * problem.curvature_ps((slower_ps - arc.delay_ps.late).max(0.0));
        gain_ps -= more_ff
            * (near.delay_price[edge]
                + prices.pins[input].wire[edge]
                + others_price * near.slew_kohm[edge]);
        gain_ps -= far.slew_price[edge] * (merged.slew_ps[edge] - far.slew_ps[edge]);
    }

    let in_proportion = near.slew_share * (merged.load_ff / near.load_ff.max(TINY));
    merged.slew_share = REMOVAL_SLEW_MARGIN * merged.slew_share.max(in_proportion);
    let sinks = block.nets[near_net].sinks.len() + block.sinks_of(output).len() - 1;
    let fanout_share = timer.limit(driver, Limit::Fanout).map_or(0.0, |most| sinks as f64 / most);
    let whole = block.labels[near_net].whole;
    let rules_ps =
        |drive: &Drive| rules_cost_ps(problem, whole, drive.slew_share, drive.load_share());
    // A fan-out is exact and needs no margin, so it is scaled to start costing at its limit.
    gain_ps + rules_ps(&near) + rules_ps(&far)
        - rules_ps(&merged)
        - problem.rule_cost_ps(whole, Limit::Fanout, fanout_share * LIMIT_TARGET)
}

/// Whether a buffer could pay: shedding all of a net's load, on both edges, would gain more than
/// the smallest buffer's area costs, or a design rule costs something there.
pub(super) fn is_promising(timer: &Timer, prices: &Prices, problem: &Problem, net: NetId) -> bool {
    let block = timer.block();
    let drive = &prices.nets[net];
    let sinks = block.nets[net].sinks.iter();
    let wire_price = sinks.map(|tap| prices.pins[tap.pin].wire.most()).fold(0.0, f64::max);
    let stake_ps = drive.load_ff
        * (drive.load_price(Edge::Rise) + drive.load_price(Edge::Fall) + 2.0 * wire_price);
    problem.takes_buffers[block.labels[net].whole]
        && (drive.worst_share() > LIMIT_TARGET
            || stake_ps > problem.area_weight * block.cells.least_buffer_area)
}

/// Gives the new buffer, unless it does not fit.
pub(super) fn add(timer: &mut Timer, net: NetId, proposal: Proposal) -> Option<InstanceId> {
    let block = timer.block();
    let name = block.unused_buffer_name(block.labels[net].whole);
    timer.add_buffer(name, proposal.cell, proposal.site).ok()
}

/// Adds or removes at most one buffer on each part of a net, since the prices hold for only one
/// change there. It leaves the timer to be updated.
pub(super) fn sweep(timer: &mut Timer, prices: &Prices, problem: &Problem) {
    let block = timer.block();
    let mut is_changed = vec![false; block.nets.len()];
    let mut removals = Vec::new();
    for (&whole, buffered) in &block.buffered {
        if !problem.takes_buffers[whole] {
            continue;
        }
        for buffer in buffered.buffers.iter().map(|buffer| buffer.instance) {
            let nets = block.buffer_pins(buffer).map(|pin| block.pins[pin].net.unwrap_or(whole));
            if !nets.iter().any(|&net| is_changed[net])
                && removal_gain_ps(timer, prices, problem, buffer) > 0.0
            {
                for net in nets {
                    is_changed[net] = true;
                }
                removals.push(buffer);
            }
        }
    }
    let additions: Vec<_> = block
        .net_ids()
        .filter(|&net| !is_changed[net] && is_promising(timer, prices, problem, net))
        .filter_map(|net| Some((net, propose(timer, prices, problem, net)?)))
        .filter(|(_, proposal)| proposal.gain_ps > 0.0)
        .collect();
    for (net, proposal) in additions {
        add(timer, net, proposal);
    }
    for buffer in removals {
        timer.remove_buffer(buffer);
    }
}

//! Static timing analysis (STA) of a block, pin by pin, early and late.
//!
//! It is graph-based: each pin is timed once, in topological order, and keeps its worst slew
//! (Hitchcock, Smith and Cheng, "Timing analysis of computer hardware", IBM J. Res. Dev., 1982).
//! Where SDC leaves a choice, it follows OpenSTA's on-chip variation (OCV); docs/blocks.md lists
//! where the two differ.
//!
//! | Step | File |
//! |---|---|
//! | Constant propagation and case analysis | `case_analysis` |
//! | The timing graph: its order, and the arcs that are cut to break loops | `graph` |
//! | Parasitics: each net as a π model, with an Elmore delay to each sink | `loads` |
//! | Delay calculation: each timing arc's delay and slew, from NLDM tables at Ceff | `delays` |
//! | Arrival times of clocks and data | `arrivals` |
//! | Timing exceptions: false paths, multicycle paths, and max and min delays | `tags` |
//! | Clock reconvergence pessimism removal (CRPR) | `crpr` |
//! | Timing checks at endpoints: required time and slack, for setup and hold | `checks` |
//! | Time borrowing through latches | `latches` |
//! | Design-rule violations (DRVs): max slew, max capacitance and max fan-out | `design_rules` |
//!
//! `state` has what each pin keeps, and `block::paths` passes slack backward to every pin. This
//! file runs the steps and sums up WNS and TNS. It is incremental: an ECO marks the pins that it
//! touches, and the marks spread forward only while a slew or an arrival moves.

mod arrivals;
mod case_analysis;
mod checks;
mod crpr;
mod delays;
mod design_rules;
mod graph;
mod latches;
mod loads;
mod state;
mod tags;

use super::buffers::Site;
use super::constraints::Limit;
use super::design::Block;
use super::ids::{CellId, InstanceId, NetId, PinId};
pub use checks::{Endpoint, EndpointKind, TimingCheck};
use crpr::CrprTree;
pub(crate) use delays::Doubt;
pub(crate) use design_rules::NEAR_LIMIT;
pub use graph::Graph;
use state::PinTiming;
pub use state::{ArcKind, Arrival, TimingArc};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use tags::{Exceptions, Tags};
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

/// Of arrivals that differ by their clocks and their exceptions: at one pin, and in all. Exceptions
/// can multiply them without end. At 24 bytes each the total is 720 MB, which a browser can hold.
/// The figure for one pin is a judgement, of where pruning them would seem to hang.
const MAX_ARRIVALS_AT_PIN: usize = 20_000;
const MAX_ARRIVALS: usize = 30_000_000;
/// Borrowed time is passed on this many times, by one latch in each. A loop of latches that is
/// slightly too slow would take thousands of passes to use up its window, so it is cut short and
/// named in a warning. It is a judgement: well beyond the depth of a pipeline.
pub(crate) const MOST_LATCH_PASSES: usize = 200;
/// Often enough for a bar to move, and seldom enough to cost nothing.
const PINS_PER_PROGRESS: usize = 16_384;

/// What must be done again for a pin.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Default)]
enum Due {
    #[default]
    Nothing,
    Arrivals,
    /// And then its arrivals.
    Delays,
}

pub struct Timer {
    pub graph: Graph,
    pub pins: Vec<PinTiming>,
    /// In the order of their pins.
    pub endpoints: Vec<Endpoint>,
    /// Each pin that is near a design rule's limit or past it, with its share of that.
    pub near_limits: BTreeMap<(PinId, Limit), f64>,
    /// Each driver whose delays are in doubt, and why.
    pub(crate) doubts: BTreeSet<(PinId, Doubt)>,
    /// The data pins of the latches whose outputs were still moving when the passes ran out.
    pub(crate) unsettled_latches: BTreeSet<PinId>,
    tags: RefCell<Tags>,
    exceptions: Exceptions,
    crpr: CrprTree,
    /// By clock.
    source_latencies_ps: Vec<EarlyAndLate<Edges<f64>>>,
    source_crpr_nodes: Vec<state::CrprNodeId>,
    /// By a latch's output: when data that has borrowed time leaves it.
    through_latches_ps: BTreeMap<PinId, Edges<Option<f64>>>,
    due: Vec<Due>,
    queue: BinaryHeap<Reverse<(u64, PinId)>>,
    /// Since the queue was last put in order.
    are_ranks_new: bool,
    /// By pin: whether it is an endpoint, or in a cell that has one.
    is_near_endpoint: Vec<bool>,
    endpoints_due: Vec<usize>,
    scratch: Vec<Arrival>,
    /// How many pins have been timed so far: a measure of work that is the same on every machine.
    pub visits: usize,
}

/// A block's figures as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct TimingSummary {
    /// The worst slack (WNS), which is above zero if all are. Late is setup, and early is hold.
    /// None if nothing is constrained.
    pub wns_ps: EarlyAndLate<Option<f64>>,
    /// The total negative slack (TNS) over the endpoints, and how many of them fail.
    pub tns_ps: EarlyAndLate<f64>,
    pub failing: EarlyAndLate<usize>,
}

impl Timer {
    /// `progress` is told the share that has been timed.
    pub(super) fn new(
        block: Block,
        constraints: super::constraints::Constraints,
        progress: &dyn Fn(f64),
    ) -> Result<Self> {
        let count = block.pins.len();
        let mut timer = Self {
            pins: vec![PinTiming::default(); count],
            endpoints: Vec::new(),
            near_limits: BTreeMap::new(),
            doubts: BTreeSet::new(),
            unsettled_latches: BTreeSet::new(),
            tags: RefCell::default(),
            exceptions: Exceptions::new(&constraints.exceptions),
            crpr: CrprTree::default(),
            source_latencies_ps: vec![EarlyAndLate::default(); constraints.clocks.len()],
            source_crpr_nodes: vec![Default::default(); constraints.clocks.len()],
            through_latches_ps: BTreeMap::new(),
            due: vec![Due::Delays; count],
            queue: BinaryHeap::new(),
            are_ranks_new: false,
            is_near_endpoint: vec![false; count],
            endpoints_due: Vec::new(),
            scratch: Vec::new(),
            visits: 0,
            graph: Graph::new(block, constraints),
        };
        timer.state_source_latencies();
        let mut arrivals = 0;
        for (done, pin) in timer.graph.pins_in_order().into_iter().enumerate() {
            timer.visit(pin);
            arrivals += timer.pins[pin].arrivals.len();
            if timer.pins[pin].arrivals.len() > MAX_ARRIVALS_AT_PIN || arrivals > MAX_ARRIVALS {
                let cause = "the clocks and the exceptions make too many kinds of path; the limit is 20,000 arrivals at a pin, and 30,000,000 in all";
                return Err(Error::at(quoted(&timer.graph.block.pin_name(pin)), cause));
            }
            if done % PINS_PER_PROGRESS == 0 {
                progress(done as f64 / count as f64);
            }
        }
        timer.endpoints = timer.find_endpoints();
        for endpoint in &timer.endpoints {
            let block = &timer.graph.block;
            let siblings = block.pins[endpoint.pin]
                .instance
                .into_iter()
                .flat_map(|instance| block.pins_of(instance));
            for pin in siblings.chain([endpoint.pin]) {
                timer.is_near_endpoint[pin] = true;
            }
        }
        timer.endpoints_due.extend(0..timer.endpoints.len());
        timer.mark_ports();
        timer.update();
        Ok(timer)
    }

    pub fn block(&self) -> &Block {
        &self.graph.block
    }

    fn mark(&mut self, pin: PinId, due: Due) {
        if self.due[pin] == Due::Nothing {
            self.queue.push(Reverse((self.graph.ranks[pin], pin)));
        }
        if self.due[pin] < due {
            self.due[pin] = due;
        }
    }

    /// A port's delay may be counted from a generated clock, whose latency is found only by timing.
    fn mark_ports(&mut self) {
        let constraints = &self.graph.constraints;
        let is_generated = |delay: &super::constraints::PortDelay| {
            delay.clock.is_some_and(|edge| constraints.clocks[edge.clock].master.is_some())
        };
        let ports = self.graph.block.ports.iter().map(|port| port.pin);
        for pin in ports
            .filter(|&pin| constraints.port_constraints[pin].delays.iter().any(is_generated))
            .collect::<Vec<_>>()
        {
            self.mark(pin, Due::Delays);
        }
    }

    /// Brings every figure up to date with the edits so far.
    pub fn update(&mut self) {
        for pass in 1..=MOST_LATCH_PASSES {
            self.time_marked(usize::MAX);
            self.check_marked(pass < MOST_LATCH_PASSES);
            if self.queue.is_empty() {
                break;
            }
        }
    }

    /// The same, unless `visits` gets to `last_visit` first. Gives whether it is done; if not, no
    /// figure may be read yet.
    pub fn update_until(&mut self, last_visit: usize) -> bool {
        self.time_marked(last_visit);
        let is_done = self.queue.is_empty();
        if is_done {
            self.update();
        }
        is_done
    }

    fn time_marked(&mut self, last_visit: usize) {
        if std::mem::take(&mut self.are_ranks_new) {
            self.queue = self
                .queue
                .drain()
                .map(|Reverse((_, pin))| Reverse((self.graph.ranks[pin], pin)))
                .collect();
        }
        while !self.queue.is_empty() && self.visits < last_visit {
            let latencies_ps = self.source_latencies_ps.clone();
            while self.visits < last_visit
                && let Some(Reverse((_, pin))) = self.queue.pop()
            {
                self.visit(pin);
            }
            if latencies_ps != self.source_latencies_ps {
                self.mark_ports();
            }
        }
    }

    /// Without `passes_latches`, a latch whose outputs would move is only noted.
    fn check_marked(&mut self, passes_latches: bool) {
        let mut due = std::mem::take(&mut self.endpoints_due);
        due.sort_unstable();
        due.dedup();
        for index in due {
            let mut worst = EarlyAndLate::<Option<TimingCheck>>::default();
            let mut is_latch = false;
            let mut enters_ps = Edges::<Option<f64>>::default();
            self.check_endpoint(&self.endpoints[index], |_, check| {
                is_latch |= check.kind == EndpointKind::Latch;
                let edge = check.arrival.edge;
                enters_ps[edge] =
                    [enters_ps[edge], check.enters_ps].into_iter().flatten().reduce(f64::max);
                let known = &mut worst[check.arrival.early_late];
                let is_worse = |known: &TimingCheck| {
                    (known.slack_ps, -known.borrowed_ps) <= (check.slack_ps, -check.borrowed_ps)
                };
                *known = Some(known.filter(is_worse).unwrap_or(check));
            });
            self.endpoints[index].worst = worst;
            if is_latch {
                let data = self.endpoints[index].pin;
                let moved = self.moved_latch_outputs(data, enters_ps);
                if passes_latches || moved.is_empty() {
                    self.unsettled_latches.remove(&data);
                    self.pass_through_latch(moved);
                } else {
                    self.unsettled_latches.insert(data);
                }
            }
        }
    }

    fn visit(&mut self, pin: PinId) {
        self.visits += 1;
        let is_edited = self.due[pin] == Due::Delays;
        if is_edited && self.graph.block.pins[pin].is_driver {
            self.time_net(pin);
        }
        let arcs = &self.pins[pin].arcs;
        let slew_ps = |early_late: EarlyLate, edge: Edge| {
            let of_edge =
                arcs.iter().filter(|arc| arc.to_edge == edge).map(|arc| arc.slew_ps[early_late]);
            of_edge.reduce(|one, other| early_late.worse(one, other)).unwrap_or(0.0)
        };
        let slews_ps = if is_edited {
            EarlyAndLate::new(|early_late| Edges::new(|edge| slew_ps(early_late, edge)))
        } else {
            self.pins[pin].slews_ps
        };
        let has_new_slews = std::mem::replace(&mut self.pins[pin].slews_ps, slews_ps) != slews_ps;

        let mut arrivals = std::mem::take(&mut self.scratch);
        arrivals.clear();
        self.gather(pin, &mut arrivals);
        let has_moved = arrivals != self.pins[pin].arrivals;
        if has_moved {
            self.pins[pin].arrivals.clone_from(&arrivals);
        }
        self.scratch = arrivals;
        self.due[pin] = Due::Nothing;
        if is_edited {
            self.check_design_rules(pin);
        }
        if has_moved || has_new_slews {
            self.mark_after(pin, if has_new_slews { Due::Delays } else { Due::Arrivals });
        }
        let bears_on_endpoint = !self.graph.block.pins[pin].is_driver
            || (is_edited && self.through_latches_ps.contains_key(&pin));
        if self.is_near_endpoint[pin] && (has_moved || is_edited) && bears_on_endpoint {
            self.mark_endpoints(pin);
        }
    }

    /// `due` is for the outputs of its own cell.
    fn mark_after(&mut self, pin: PinId, due: Due) {
        for place in 0..self.graph.block.sinks_of(pin).len() {
            let sink = self.graph.block.sinks_of(pin)[place].pin;
            if self.graph.ranks[sink] > self.graph.ranks[pin] {
                self.mark(sink, Due::Arrivals);
            }
        }
        let Some((instance, place)) = self.graph.block.place(pin) else { return };
        for index in 0..self.graph.block.kind(instance).leads_to[place].len() {
            let output = self
                .graph
                .block
                .pin_at(instance, self.graph.block.kind(instance).leads_to[place][index]);
            if self.graph.ranks[output] > self.graph.ranks[pin] {
                self.mark(output, due);
            }
        }
    }

    fn mark_endpoints(&mut self, pin: PinId) {
        let block = &self.graph.block;
        let instance = block.pins[pin].instance;
        let first = self.endpoints.partition_point(|endpoint| {
            endpoint.pin < instance.map_or(pin, |id| block.instances[id].first_pin)
        });
        let is_affected = |endpoint: &&Endpoint| {
            endpoint.pin == pin
                || (instance.is_some() && block.pins[endpoint.pin].instance == instance)
        };
        self.endpoints_due
            .extend(first..first + self.endpoints[first..].iter().take_while(is_affected).count());
    }

    fn time_net(&mut self, driver: PinId) {
        let slews_ps = |pin, kind| {
            if kind == ArcKind::Launch { self.clock_slews_ps(pin) } else { self.pins[pin].slews_ps }
        };
        let delays = self.graph.delays(driver, &slews_ps);
        self.pins[driver].arcs = delays.arcs;
        self.pins[driver].load_ff = delays.load_ff;
        for (doubt, holds) in Doubt::ALL.into_iter().zip(delays.doubts) {
            if holds {
                self.doubts.insert((driver, doubt));
            } else {
                self.doubts.remove(&(driver, doubt));
            }
        }
        let is_alone = self.graph.block.drivers_of(driver).len() == 1;
        for (place, wire) in delays.wires.into_iter().enumerate() {
            let sink = self.graph.block.sinks_of(driver)[place].pin;
            let arcs = &mut self.pins[sink].arcs;
            let new = [wire.rise, wire.fall].into_iter().flatten();
            if !arcs.iter().copied().filter(|arc| is_alone || arc.from == driver).eq(new.clone()) {
                arcs.retain(|arc| !is_alone && arc.from != driver);
                arcs.reserve_exact(2);
                arcs.extend(new);
                arcs.sort_by_key(|arc| arc.from);
                self.mark(sink, Due::Delays);
            }
        }
    }

    /// It takes effect at the next update.
    pub fn set_cell(&mut self, instance: InstanceId, cell: CellId) {
        if std::mem::replace(&mut self.graph.block.instances[instance].cell, cell) == cell {
            return;
        }
        for pin in self.graph.block.pins_of(instance) {
            self.mark(pin, Due::Delays);
            if let Some(net) = self.graph.block.pins[pin].net {
                self.mark_net(net);
            }
        }
    }

    fn mark_net(&mut self, net: NetId) {
        for place in 0..self.graph.block.nets[net].drivers.len() {
            self.mark(self.graph.block.nets[net].drivers[place].pin, Due::Delays);
        }
    }

    /// It takes effect at the next update.
    pub fn add_buffer(&mut self, name: String, cell: CellId, site: Site) -> Result<InstanceId> {
        let driver = site
            .sinks
            .first()
            .and_then(|&pin| self.graph.block.drivers_of(pin).first())
            .map(|tap| tap.pin);
        let closes_loop = |pin: &PinId| self.graph.loop_arcs.iter().any(|(_, to)| to == pin);
        if driver.is_some_and(|driver| self.graph.is_untimed(driver))
            || site.sinks.iter().any(closes_loop)
        {
            return Err(Error::new("its net is not timed"));
        }
        let (instance, nets) = self.graph.block.add_buffer(name, cell, site)?;
        self.rewire(instance, nets);
        Ok(instance)
    }

    pub(crate) fn remove_buffer(&mut self, instance: InstanceId) {
        let nets = self.graph.block.remove_buffer(instance);
        for pin in self.graph.block.pins_of(instance) {
            self.pins[pin] = PinTiming::default();
        }
        self.rewire(instance, nets);
    }

    fn rewire(&mut self, buffer: InstanceId, nets: Vec<NetId>) {
        let block = &self.graph.block;
        let count = block.pins.len();
        self.pins.resize(count, PinTiming::default());
        self.due.resize(count, Due::Nothing);
        self.is_near_endpoint.resize(count, false);
        self.graph.ranks.resize(count, 0);
        let buffer_pins = block.buffer_pins(buffer);
        let drivers =
            nets.iter().flat_map(|&net| &block.nets[net].drivers).map(|tap| tap.pin).collect();
        for pin in buffer_pins {
            self.graph.ranks[pin] = 0;
        }
        self.graph.rank_after(drivers);
        self.are_ranks_new = true;
        for pin in buffer_pins {
            self.mark(pin, Due::Delays);
        }
        for net in nets {
            self.mark_net(net);
        }
    }

    pub fn endpoint_at(&self, pin: PinId) -> Option<&Endpoint> {
        self.is_near_endpoint[pin].then_some(())?;
        self.endpoints
            .binary_search_by_key(&pin, |endpoint| endpoint.pin)
            .ok()
            .map(|index| &self.endpoints[index])
    }

    pub fn summary(&self) -> TimingSummary {
        let slacks_ps = |early_late: EarlyLate| {
            self.endpoints.iter().filter_map(move |endpoint| endpoint.slack_ps(early_late))
        };
        let failing_ps =
            |early_late: EarlyLate| slacks_ps(early_late).filter(|&slack_ps| slack_ps < 0.0);
        TimingSummary {
            wns_ps: EarlyAndLate::new(|early_late| slacks_ps(early_late).reduce(f64::min)),
            tns_ps: EarlyAndLate::new(|early_late| {
                failing_ps(early_late).fold(0.0, |sum_ps, slack_ps| sum_ps + slack_ps)
            }),
            failing: EarlyAndLate::new(|early_late| failing_ps(early_late).count()),
        }
    }
}

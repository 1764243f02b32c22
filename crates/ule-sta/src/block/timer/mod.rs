//! Times a block pin by pin, early and late. After an edit, only what that touches is timed again.

mod arrivals;
mod checks;
mod constants;
mod delays;
mod forks;
mod graph;
mod latches;
mod limits;
mod loads;
mod state;
mod tags;

use super::buffers::Site;
use super::constraints::Limit;
use super::design::Block;
use super::ids::{CellId, InstanceId, NetId, PinId};
pub use checks::{Endpoint, EndpointKind, TimingCheck};
use forks::Forks;
pub use graph::Graph;
use state::PinTiming;
pub use state::{ArcKind, Arrival, TimingArc};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use tags::{Exceptions, Tags};
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

/// Of arrivals that differ by their clocks and their exceptions: at one pin, and in all.
const MAX_ARRIVALS_AT_PIN: usize = 20_000;
const MAX_ARRIVALS: usize = 30_000_000;
/// Borrowed time is passed through this many latches in a row, or times round a loop of them.
const MOST_LATCH_PASSES: usize = 200;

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
    /// Each pin that is near a limit or past it, with its share of that.
    pub near_limits: BTreeMap<(PinId, Limit), f64>,
    tags: RefCell<Tags>,
    exceptions: Exceptions,
    forks: Forks,
    /// By clock.
    source_latencies_ps: Vec<EarlyAndLate<Edges<f64>>>,
    source_forks: Vec<state::ForkId>,
    /// By a latch's output: when data that has borrowed time leaves it.
    through_latches_ps: BTreeMap<PinId, Edges<Option<f64>>>,
    due: Vec<Due>,
    queue: BinaryHeap<Reverse<(u64, PinId)>>,
    /// Since the queue was last put in order.
    are_ranks_new: bool,
    /// By pin: whether it is an endpoint, or in a cell that has one.
    is_near_end: Vec<bool>,
    ends_due: Vec<usize>,
    scratch: Vec<Arrival>,
    /// How many pins have been timed so far: a measure of work that is the same on every machine.
    pub visits: usize,
}

/// A block's figures as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct TimingSummary {
    /// Late for setup, and early for hold. None if nothing is constrained.
    pub wns_ps: EarlyAndLate<Option<f64>>,
    /// The sum of the slacks that are below zero, and how many they are.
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
            tags: RefCell::default(),
            exceptions: Exceptions::new(&constraints.exceptions),
            forks: Forks::default(),
            source_latencies_ps: vec![EarlyAndLate::default(); constraints.clocks.len()],
            source_forks: vec![Default::default(); constraints.clocks.len()],
            through_latches_ps: BTreeMap::new(),
            due: vec![Due::Delays; count],
            queue: BinaryHeap::new(),
            are_ranks_new: false,
            is_near_end: vec![false; count],
            ends_due: Vec::new(),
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
            if done % 16_384 == 0 {
                progress(done as f64 / count as f64);
            }
        }
        timer.endpoints = timer.find_ends();
        for end in &timer.endpoints {
            let block = &timer.graph.block;
            let siblings = block.pins[end.pin]
                .instance
                .into_iter()
                .flat_map(|instance| block.pins_of(instance));
            siblings.chain([end.pin]).for_each(|pin| timer.is_near_end[pin] = true);
        }
        timer.ends_due.extend(0..timer.endpoints.len());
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
            delay.clock.is_some_and(|own| constraints.clocks[own.clock].master.is_some())
        };
        let ports = self.graph.block.ports.iter().map(|port| port.pin);
        for pin in ports
            .filter(|&pin| constraints.surroundings[pin].delays.iter().any(is_generated))
            .collect::<Vec<_>>()
        {
            self.mark(pin, Due::Delays);
        }
    }

    /// Brings every figure up to date with the edits so far.
    pub fn update(&mut self) {
        for pass in 1..=MOST_LATCH_PASSES {
            self.time_marked(usize::MAX);
            self.judge_marked(pass < MOST_LATCH_PASSES);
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

    fn judge_marked(&mut self, passes_latches: bool) {
        let mut due = std::mem::take(&mut self.ends_due);
        due.sort_unstable();
        due.dedup();
        for index in due {
            let mut worst = EarlyAndLate::<Option<TimingCheck>>::default();
            let (mut is_latch, mut enters_ps) = (false, Edges::<Option<f64>>::default());
            self.judge(&self.endpoints[index], |_, verdict| {
                is_latch |= verdict.kind == EndpointKind::Latch;
                let edge = verdict.arrival.edge;
                enters_ps[edge] =
                    [enters_ps[edge], verdict.enters_ps].into_iter().flatten().reduce(f64::max);
                let known = &mut worst[verdict.arrival.early_late];
                let is_worse = |known: &TimingCheck| {
                    (known.slack_ps, -known.borrowed_ps) <= (verdict.slack_ps, -verdict.borrowed_ps)
                };
                *known = Some(known.filter(is_worse).unwrap_or(verdict));
            });
            self.endpoints[index].worst = worst;
            if is_latch && passes_latches {
                self.pass_through_latch(self.endpoints[index].pin, enters_ps);
            }
        }
    }

    fn visit(&mut self, pin: PinId) {
        self.visits += 1;
        let is_edited = self.due[pin] == Due::Delays;
        if is_edited && self.graph.block.pins[pin].is_driver {
            self.time_net(pin);
        }
        let steps = &self.pins[pin].steps;
        let slew_ps = |early_late: EarlyLate, edge: Edge| {
            let own = steps
                .iter()
                .filter(|step| step.to_edge == edge)
                .map(|step| step.slew_ps[early_late]);
            own.reduce(|one, other| early_late.worse(one, other)).unwrap_or(0.0)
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
            self.check_limits(pin);
        }
        if has_moved || has_new_slews {
            self.mark_after(pin, if has_new_slews { Due::Delays } else { Due::Arrivals });
        }
        let bears_on_end = !self.graph.block.pins[pin].is_driver
            || (is_edited && self.through_latches_ps.contains_key(&pin));
        if self.is_near_end[pin] && (has_moved || is_edited) && bears_on_end {
            self.mark_ends(pin);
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

    fn mark_ends(&mut self, pin: PinId) {
        let block = &self.graph.block;
        let instance = block.pins[pin].instance;
        let first = self.endpoints.partition_point(|end| {
            end.pin < instance.map_or(pin, |own| block.instances[own].first_pin)
        });
        let is_own = |end: &&Endpoint| {
            end.pin == pin || (instance.is_some() && block.pins[end.pin].instance == instance)
        };
        self.ends_due
            .extend(first..first + self.endpoints[first..].iter().take_while(is_own).count());
    }

    fn time_net(&mut self, driver: PinId) {
        let slews_ps = |pin, kind| {
            if kind == ArcKind::Launch { self.clock_slews_ps(pin) } else { self.pins[pin].slews_ps }
        };
        let delays = self.graph.delays(driver, &slews_ps);
        (self.pins[driver].steps, self.pins[driver].load_ff) = (delays.steps, delays.load_ff);
        let is_alone = self.graph.block.drivers_of(driver).len() == 1;
        for (place, wire) in delays.wires.into_iter().enumerate() {
            let sink = self.graph.block.sinks_of(driver)[place].pin;
            let steps = &mut self.pins[sink].steps;
            let new = [wire.rise, wire.fall].into_iter().flatten();
            if !steps.iter().copied().filter(|step| is_alone || step.from == driver).eq(new.clone())
            {
                steps.retain(|step| !is_alone && step.from != driver);
                steps.reserve_exact(2);
                steps.extend(new);
                steps.sort_by_key(|step| step.from);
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
            self.graph.block.pins[pin].net.into_iter().for_each(|net| self.mark_net(net));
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
        if driver.is_some_and(|driver| self.graph.is_quiet(driver))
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
        self.graph.block.pins_of(instance).for_each(|pin| self.pins[pin] = PinTiming::default());
        self.rewire(instance, nets);
    }

    fn rewire(&mut self, buffer: InstanceId, nets: Vec<NetId>) {
        let block = &self.graph.block;
        let count = block.pins.len();
        self.pins.resize(count, PinTiming::default());
        self.due.resize(count, Due::Nothing);
        self.is_near_end.resize(count, false);
        self.graph.ranks.resize(count, 0);
        let own = block.buffer_pins(buffer);
        let drivers =
            nets.iter().flat_map(|&net| &block.nets[net].drivers).map(|tap| tap.pin).collect();
        own.into_iter().for_each(|pin| self.graph.ranks[pin] = 0);
        self.graph.rank_after(drivers);
        self.are_ranks_new = true;
        own.into_iter().for_each(|pin| self.mark(pin, Due::Delays));
        nets.into_iter().for_each(|net| self.mark_net(net));
    }

    pub fn endpoint_at(&self, pin: PinId) -> Option<&Endpoint> {
        self.is_near_end[pin].then_some(())?;
        self.endpoints
            .binary_search_by_key(&pin, |end| end.pin)
            .ok()
            .map(|index| &self.endpoints[index])
    }

    pub fn summary(&self) -> TimingSummary {
        let slacks_ps = |early_late: EarlyLate| {
            self.endpoints.iter().filter_map(move |end| end.slack_ps(early_late))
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

//! The timing graph: nets in order, each with its driver, and with a load and signals for each of
//! its taps.
//!
//! A change marks the nets that it touches as stale. An update times those again in order, and
//! follows a net on to its sinks only if its signals have moved.

use super::clocking::MAX_DOMAINS;
use super::ids::{PinId, TapId};
use super::signals::{Passage, Signals};
use crate::delay::arc::Arc;
use crate::delay::ceff::Excess;
use crate::delay::load::{Load, Sink, Wiring};
use crate::delay::pin::{CellPin, GatePin};
use crate::delay::{Model, Needs};
use crate::model::{NetId, Technology};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone)]
pub(super) struct Input {
    /// None for a register's clock, which is ideal and starts a path.
    pub from: Option<TapId>,
    pub pin: GatePin,
    /// As for a [`Sink`].
    pub is_repeat: bool,
}

#[derive(Clone)]
pub(super) enum Driver {
    /// A path's input, which no load slows.
    Ideal(Box<Signals>),
    /// A circuit's input.
    Resistor {
        kohm: f64,
    },
    /// A path's first stage, where it has no transistors for a fitted model to time.
    Follower {
        kohm: f64,
        input_slew_ps: f64,
    },
    Gate {
        inputs: Vec<Input>,
        size: f64,
    },
}

/// What a net is. Paths and circuits are made into these.
#[derive(Clone)]
pub(super) struct Net {
    pub driver: Driver,
    pub wiring: Wiring,
    /// Of the paths that start here.
    pub domain: usize,
}

impl Net {
    fn inputs(&self) -> &[Input] {
        if let Driver::Gate { inputs, .. } = &self.driver { inputs } else { &[] }
    }

    fn size(&self) -> f64 {
        if let Driver::Gate { size, .. } = self.driver { size } else { 1.0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Staleness {
    Fresh,
    Signals,
    LoadAndSignals,
}

/// What a trial changed, as it was before.
pub struct Undo {
    gate: NetId,
    members: Vec<usize>,
    nets: Vec<NetId>,
    taps: Vec<(TapId, Load, Signals)>,
}

impl Undo {
    /// The nets that the trial timed again.
    pub fn nets(&self) -> impl ExactSizeIterator<Item = NetId> {
        self.nets.iter().copied()
    }
}

#[derive(Clone)]
pub struct Graph {
    model: Model,
    technology: Technology,
    domains: usize,
    /// Arrivals at a gate's pins that are this close may be in either order, so both count. Zero is
    /// static timing.
    doubt_ps: f64,
    /// The edge at an ideal clock pin, for each domain.
    clock_edges: [Signals; MAX_DOMAINS],
    nets: Vec<Net>,
    sinks: Vec<Vec<PinId>>,
    /// Where each net's taps start in `loads` and `signals`, and then where the last one's end.
    first_taps: Vec<usize>,
    loads: Vec<Load>,
    signals: Vec<Signals>,
    staleness: Vec<Staleness>,
    stale: BinaryHeap<Reverse<NetId>>,
}

impl Graph {
    /// Times every net. Each gate must have what the model needs.
    pub(super) fn new(
        model: Model,
        technology: &Technology,
        nets: Vec<Net>,
        domains: usize,
    ) -> Self {
        let mut sinks = vec![Vec::new(); nets.len()];
        for gate in NetId::all(nets.len()) {
            for (place, input) in nets[gate].inputs().iter().enumerate() {
                if let Some(from) = input.from {
                    sinks[from.net].push(PinId { gate, place });
                }
            }
        }
        let mut first_taps = vec![0];
        let mut taps = 0;
        for net in &nets {
            taps += net.wiring.taps.len();
            first_taps.push(taps);
        }
        let mut graph = Self {
            model,
            technology: technology.clone(),
            domains,
            doubt_ps: 0.0,
            clock_edges: std::array::from_fn(|domain| Signals::starting(domain, 0.0, 0.0)),
            sinks,
            first_taps,
            loads: vec![Load::default(); taps],
            signals: vec![Signals::never(); taps],
            staleness: vec![Staleness::Fresh; nets.len()],
            stale: BinaryHeap::new(),
            nets,
        };
        graph.time_all();
        graph
    }

    pub(crate) fn with_doubt(mut self, doubt_ps: f64) -> Self {
        if doubt_ps != self.doubt_ps {
            self.doubt_ps = doubt_ps;
            self.time_all();
        }
        self
    }

    pub fn model(&self) -> Model {
        self.model
    }

    pub fn nets(
        &self,
    ) -> impl DoubleEndedIterator<Item = NetId> + ExactSizeIterator + Clone + use<> {
        NetId::all(self.nets.len())
    }

    pub fn taps(&self, net: NetId) -> impl Iterator<Item = TapId> + use<> {
        (0..self.nets[net].wiring.taps.len()).map(move |place| TapId { net, place })
    }

    pub(super) fn tap_count(&self) -> usize {
        self.signals.len()
    }

    /// A tap's place among those of all nets.
    pub(super) fn number(&self, tap: TapId) -> usize {
        self.first_taps[tap.net] + tap.place
    }

    /// As of the last update that reached it.
    pub(crate) fn signals_at(&self, tap: TapId) -> &Signals {
        &self.signals[self.number(tap)]
    }

    /// At a net's first tap.
    pub fn signals(&self, net: NetId) -> &Signals {
        self.signals_at(TapId::first(net))
    }

    /// How far a net is past its cells' limits, at the worst of its taps.
    pub fn excess(&self, net: NetId) -> Excess {
        self.taps(net).map(|tap| self.signals_at(tap).excess).fold(Excess::default(), Excess::worst)
    }

    pub(crate) fn sinks(&self, net: NetId) -> &[PinId] {
        &self.sinks[net]
    }

    /// The inputs of a net's driver.
    pub fn pins(&self, gate: NetId) -> impl Iterator<Item = PinId> + use<> {
        (0..self.nets[gate].inputs().len()).map(move |place| PinId { gate, place })
    }

    /// None for a register's clock.
    pub(crate) fn tap_at(&self, pin: PinId) -> Option<TapId> {
        self.input(pin).from
    }

    /// From each input of a net's driver to each of its taps.
    pub fn arcs(&self, net: NetId) -> impl Iterator<Item = Arc<'_>> {
        self.pins(net)
            .flat_map(move |pin| self.taps(net).flat_map(move |tap| self.passage(pin, tap).arcs()))
    }

    pub(super) fn input(&self, pin: PinId) -> &Input {
        &self.nets[pin.gate].inputs()[pin.place]
    }

    pub(super) fn wiring(&self, net: NetId) -> &Wiring {
        &self.nets[net].wiring
    }

    /// From a pin to a tap of the net that its gate drives.
    pub(super) fn passage(&self, pin: PinId, to: TapId) -> Passage<'_> {
        let net = &self.nets[pin.gate];
        let input = self.input(pin);
        Passage {
            model: self.model,
            technology: &self.technology,
            pin: &input.pin,
            size: net.size(),
            load: &self.loads[self.number(to)],
            input: input.from.map_or(&self.clock_edges[net.domain], |from| self.signals_at(from)),
        }
    }

    fn set_loads(&mut self, net: NetId) {
        let sink = |pin: &PinId| {
            let gate = &self.nets[pin.gate];
            let input = &gate.inputs()[pin.place];
            let tap = input.from.map_or(0, |tap| tap.place);
            Sink { pin: &input.pin, size: gate.size(), tap, is_repeat: input.is_repeat }
        };
        let sinks = self.sinks[net].iter().map(sink);
        let loads = &mut self.loads[self.first_taps[net]..self.first_taps[net.number() + 1]];
        match self.model.needs() {
            Needs::Cells => self.nets[net].wiring.set_loads_of_cells(sinks, loads),
            Needs::Fit | Needs::Nothing => {
                self.nets[net].wiring.set_loads(sinks, &self.technology, loads)
            }
        }
    }

    /// From its load and its driver's inputs, as they stand.
    fn signals_on(&self, tap: TapId) -> Signals {
        let net = tap.net;
        match &self.nets[net].driver {
            Driver::Ideal(signals) => **signals,
            Driver::Resistor { kohm } => {
                let load = &self.loads[self.number(tap)];
                let delay_ps = kohm * load.total_ff + load.elmore_ps;
                Signals::starting(
                    self.nets[net].domain,
                    delay_ps,
                    self.model.input_slew_ps(delay_ps),
                )
            }
            Driver::Follower { kohm, input_slew_ps } => {
                let load = &self.loads[self.number(tap)];
                let delay_ps = kohm * load.total_ff + load.elmore_ps;
                Signals::on_a_path(
                    delay_ps,
                    input_slew_ps.hypot(self.model.input_slew_ps(delay_ps)),
                )
            }
            Driver::Gate { .. } => {
                let mut outputs =
                    self.pins(net).map(|pin| self.passage(pin, tap).output(self.domains));
                let mut merged = outputs.next().unwrap_or_else(Signals::never);
                for output in outputs {
                    merged.merge(&output, self.domains, self.doubt_ps);
                }
                merged
            }
        }
    }

    /// A full pass.
    pub fn time_all(&mut self) {
        self.stale.clear();
        self.staleness.fill(Staleness::Fresh);
        for net in self.nets() {
            self.set_loads(net);
            for tap in self.taps(net) {
                let number = self.number(tap);
                self.signals[number] = self.signals_on(tap);
            }
        }
    }

    fn mark(&mut self, net: NetId, staleness: Staleness) {
        if self.staleness[net] == Staleness::Fresh {
            self.stale.push(Reverse(net));
        }
        self.staleness[net] = self.staleness[net].max(staleness);
    }

    /// A changed gate drives its own net otherwise, and loads those that it reads otherwise.
    fn mark_around(&mut self, gate: NetId) {
        self.mark(gate, Staleness::Signals);
        for pin in self.pins(gate) {
            if let Some(from) = self.tap_at(pin) {
                self.mark(from.net, Staleness::LoadAndSignals);
            }
        }
    }

    /// It takes effect at the next update.
    pub fn set_size(&mut self, gate: NetId, new_size: f64) {
        if let Driver::Gate { size, .. } = &mut self.nets[gate].driver {
            *size = new_size;
            self.mark_around(gate);
        }
    }

    /// Gives each pin of a gate the member that `choose` names for it, and gives those that they
    /// had.
    fn set_members(
        &mut self,
        gate: NetId,
        mut choose: impl FnMut(&CellPin) -> usize,
    ) -> Vec<usize> {
        let Driver::Gate { inputs, .. } = &mut self.nets[gate].driver else { return Vec::new() };
        let cells = inputs.iter_mut().filter_map(|input| input.pin.cell.as_mut());
        cells
            .map(|cell| {
                let member = choose(cell);
                std::mem::replace(&mut cell.member, member)
            })
            .collect()
    }

    /// Gives a gate another cell of its family, and updates the graph.
    pub(crate) fn try_cell(&mut self, gate: NetId, name: &str) -> Undo {
        let members = self.set_members(gate, |cell| {
            cell.family.members.iter().position(|member| member.name == name).unwrap_or(cell.member)
        });
        self.mark_around(gate);
        let mut undo = Undo { gate, members, nets: Vec::new(), taps: Vec::new() };
        while let Some(&Reverse(net)) = self.stale.peek() {
            undo.nets.push(net);
            undo.taps.extend(
                self.taps(net)
                    .map(|tap| (tap, self.loads[self.number(tap)], *self.signals_at(tap))),
            );
            self.time_next();
        }
        undo
    }

    /// Takes back the last trial.
    pub fn undo(&mut self, undo: Undo) {
        let mut members = undo.members.into_iter();
        self.set_members(undo.gate, |cell| members.next().unwrap_or(cell.member));
        for (tap, load, signals) in undo.taps {
            let number = self.number(tap);
            self.loads[number] = load;
            self.signals[number] = signals;
        }
    }

    pub fn update(&mut self) {
        self.update_through(NetId::new(usize::MAX));
    }

    /// Leaves the nets after this one stale.
    pub(crate) fn update_through(&mut self, last: NetId) {
        while self.stale.peek().is_some_and(|&Reverse(net)| net <= last) {
            self.time_next();
        }
    }

    fn time_next(&mut self) {
        let Some(Reverse(net)) = self.stale.pop() else { return };
        if std::mem::replace(&mut self.staleness[net], Staleness::Fresh)
            == Staleness::LoadAndSignals
        {
            self.set_loads(net);
        }
        let mut has_moved = false;
        for tap in self.taps(net) {
            let signals = self.signals_on(tap);
            let number = self.number(tap);
            if signals.has_moved_from(&self.signals[number], self.domains) {
                self.signals[number] = signals;
                has_moved = true;
            } else {
                // The times stay as its sinks last saw them, so that small moves cannot add up
                // unseen.
                self.signals[number].excess = signals.excess;
            }
        }
        if has_moved {
            for place in 0..self.sinks[net].len() {
                self.mark(self.sinks[net][place].gate, Staleness::Signals);
            }
        }
    }
}

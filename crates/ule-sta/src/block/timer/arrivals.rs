//! How arrivals start at ports, clocks and registers, and how they move along an arc.

use super::Timer;
use super::state::{ArcKind, Arrival, CrprNodeId, TimingArc};
use super::tags::{Signal, Tag};
use crate::block::constraints::{ClockEdge, Latency, PortDelay};
use crate::block::ids::{ClockId, PinId};
use std::collections::BTreeSet;
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

fn early_late_and_edges() -> impl Iterator<Item = (EarlyLate, Edge)> {
    EarlyLate::BOTH.into_iter().flat_map(|early_late| Edge::BOTH.map(|edge| (early_late, edge)))
}

impl Timer {
    pub(crate) fn tag(&self, arrival: &Arrival) -> Tag {
        self.tags.borrow().tag(arrival.tag)
    }

    /// What an arc's delay is multiplied by.
    pub(super) fn derate(&self, arc: &TimingArc, early_late: EarlyLate, is_clock: bool) -> f64 {
        let constraints = &self.graph.constraints;
        let derate = if is_clock { &constraints.clock_derate } else { &constraints.data_derate };
        let of_instance = || {
            constraints.instance_derates.get(&self.block().pins[arc.from].instance?)?
                [usize::from(!is_clock)][early_late]
        };
        if arc.kind == ArcKind::Wire {
            derate.wires[early_late]
        } else {
            of_instance().unwrap_or(derate.cells[early_late])
        }
    }

    /// An arrival at an arc's start, at its end. None if it does not get there.
    pub(crate) fn carried(&self, arrival: &Arrival, arc: &TimingArc, to: PinId) -> Option<Arrival> {
        if arrival.edge != arc.from_edge {
            return None;
        }
        let tag = self.tag(arrival);
        let early_late = arrival.early_late;
        if arc.kind == ArcKind::Launch {
            let time_ps = self.latency_ps(arrival)
                + arc.delay_ps[early_late] * self.derate(arc, early_late, false);
            let passed_ps = self
                .through_latches_ps
                .get(&to)
                .and_then(|times_ps| times_ps[arc.to_edge])
                .filter(|_| early_late == EarlyLate::Late);
            let time_ps = time_ps.max(passed_ps.unwrap_or(f64::MIN));
            let crpr_node = if tag.is_propagated {
                self.crpr.of_launch(arrival.crpr_node)
            } else {
                CrprNodeId::default()
            };
            let pins = [(arc.from, arc.from_edge), (to, arc.to_edge)];
            let launched = Arrival { time_ps, crpr_node, edge: arc.to_edge, ..*arrival };
            return (tag.signal == Signal::Clock)
                .then(|| self.started(launched, Signal::Data, tag.clock, &pins))?;
        }
        let time_ps = arrival.time_ps
            + arc.delay_ps[early_late] * self.derate(arc, early_late, tag.is_clock());
        self.passed(Arrival { time_ps, edge: arc.to_edge, ..*arrival }, to)
    }

    /// With the tag of a path that starts at these pins.
    fn started(
        &self,
        arrival: Arrival,
        signal: Signal,
        clock: Option<ClockEdge>,
        pins: &[(PinId, Edge)],
    ) -> Option<Arrival> {
        let progress = self.exceptions.start(&self.graph.constraints.exceptions, pins)?;
        let tag = self
            .tags
            .borrow_mut()
            .id(Tag { signal, clock, is_propagated: false, latency_pin: None }, progress);
        self.passed(Arrival { tag, ..arrival }, pins.last()?.0)
    }

    fn passed(&self, arrival: Arrival, pin: PinId) -> Option<Arrival> {
        if !self.exceptions.is_passed_at(pin) {
            return Some(arrival);
        }
        let all = &self.graph.constraints.exceptions;
        let tag = self.exceptions.pass(
            all,
            &mut self.tags.borrow_mut(),
            arrival.tag,
            pin,
            arrival.edge,
        )?;
        Some(Arrival { tag, ..arrival })
    }

    /// All that arrives at a pin, from what has arrived before it.
    pub(super) fn gather(&mut self, pin: PinId, arrivals: &mut Vec<Arrival>) {
        let feeds_generated =
            !self.graph.feeds_generated.is_empty() && self.graph.feeds_generated.contains(&pin);
        for arc in &self.pins[pin].arcs {
            if arc.kind == ArcKind::Source {
                self.start_at_port(arc, arrivals);
                continue;
            }
            let before = &self.pins[arc.from].arrivals;
            arrivals.extend(before.iter().filter_map(|arrival| self.carried(arrival, arc, pin)));
            if arc.kind == ArcKind::Launch {
                self.start_at_register(arc, pin, feeds_generated, arrivals);
            }
        }
        if self.graph.clocks_at.contains_key(&pin) {
            *arrivals = self.start_clocks(pin, arrivals);
        }
        let has_clocks = arrivals.iter().any(|arrival| self.tag(arrival).is_clock());
        if has_clocks {
            self.mark_clocks(pin, arrivals);
        }
        let tags = self.tags.borrow();
        self.crpr.prune(arrivals, |arrival| tags.tag(arrival.tag).clock);
        drop(tags);
        if has_clocks {
            self.measure_gaps(arrivals);
        }
    }

    /// Besides its data, a register may start a path with no clock, or carry a clock on to a
    /// generated one.
    fn start_at_register(
        &self,
        arc: &TimingArc,
        pin: PinId,
        feeds_generated: bool,
        arrivals: &mut Vec<Arrival>,
    ) {
        let before = &self.pins[arc.from].arrivals;
        for arrival in before.iter().filter(|arrival| {
            feeds_generated && arrival.edge == arc.from_edge && self.tag(arrival).is_clock()
        }) {
            let tag = Tag { signal: Signal::Divided, ..self.tag(arrival) };
            let time_ps = arrival.time_ps
                + arc.delay_ps[arrival.early_late] * self.derate(arc, arrival.early_late, true);
            arrivals.push(Arrival {
                time_ps,
                edge: arc.to_edge,
                tag: self.tags.borrow_mut().id(tag, Vec::new()),
                ..*arrival
            });
        }
        if !self.is_clocked(arc.from) {
            let pins = [(arc.from, arc.from_edge), (pin, arc.to_edge)];
            let start = |early_late| {
                self.started(
                    self.first_arrival(arc, early_late, 0.0),
                    Signal::Unclocked,
                    None,
                    &pins,
                )
            };
            arrivals.extend(EarlyLate::BOTH.into_iter().filter_map(start));
        }
    }

    /// Its tag is still to be given.
    fn first_arrival(&self, arc: &TimingArc, early_late: EarlyLate, start_ps: f64) -> Arrival {
        let time_ps = start_ps + arc.delay_ps[early_late] * self.derate(arc, early_late, false);
        Arrival {
            time_ps,
            tag: super::state::TagId(0),
            crpr_node: CrprNodeId::default(),
            early_late,
            edge: arc.to_edge,
        }
    }

    fn start_at_port(&self, arc: &TimingArc, arrivals: &mut Vec<Arrival>) {
        let (port, edge) = (arc.from, arc.to_edge);
        let delays = &self.graph.constraints.port_constraints[port].delays;
        for early_late in EarlyLate::BOTH.into_iter().filter(|_| !self.graph.is_untimed(port)) {
            let start = |start_ps, signal, clock| {
                self.started(
                    self.first_arrival(arc, early_late, start_ps),
                    signal,
                    clock,
                    &[(port, edge)],
                )
            };
            for delay in delays {
                let start_ps = delay.delay_ps[early_late][edge]
                    .map(|delay_ps| delay_ps + self.outside_latency_ps(delay, early_late));
                let has_range = |edge: ClockEdge| {
                    let latency_ps = &self.source_latencies_ps[edge.clock];
                    latency_ps.early != latency_ps.late
                };
                let signal =
                    if delay.clock.is_some_and(has_range) { Signal::Outside } else { Signal::Data };
                let arrival = start_ps.and_then(|start_ps| start(start_ps, signal, delay.clock));
                arrivals.extend(arrival.map(|arrival| Arrival {
                    crpr_node: self.outside_crpr_node(delay),
                    ..arrival
                }));
            }
            if delays.is_empty() {
                arrivals.extend(start(0.0, Signal::Unclocked, None));
            }
        }
    }

    /// How late its clock is at the register outside a port.
    pub(super) fn outside_latency_ps(&self, delay: &PortDelay, early_late: EarlyLate) -> f64 {
        let Some(ClockEdge { clock, edge }) = delay.clock else { return 0.0 };
        let definition = &self.graph.constraints.clocks[clock];
        let network_ps = definition.latency.network_ps[early_late][edge]
            .filter(|_| !definition.is_propagated && !delay.includes_network);
        network_ps.unwrap_or(0.0)
            + if delay.includes_source {
                0.0
            } else {
                self.source_latencies_ps[clock][early_late][edge]
            }
    }

    /// A generated clock shares the way from its master's source with the registers inside.
    pub(super) fn outside_crpr_node(&self, delay: &PortDelay) -> CrprNodeId {
        delay
            .clock
            .filter(|_| !delay.includes_source)
            .map_or(CrprNodeId::default(), |edge| self.source_crpr_nodes[edge.clock])
    }

    fn pin_latency(
        &self,
        pin: PinId,
        clock: ClockId,
        of: impl Fn(&Latency) -> Option<f64>,
    ) -> Option<f64> {
        [Some(clock), None]
            .into_iter()
            .find_map(|clock| of(self.graph.constraints.pin_latencies.get(&(pin, clock))?))
    }

    /// What the constraints give, at one of the clock's own pins.
    fn stated_source_ps(
        &self,
        pin: Option<PinId>,
        ClockEdge { clock, edge }: ClockEdge,
        early_late: EarlyLate,
    ) -> Option<f64> {
        let at_pin = pin.and_then(|pin| {
            self.pin_latency(pin, clock, |latency| latency.source_ps[early_late][edge])
        });
        at_pin.or(self.graph.constraints.clocks[clock].latency.source_ps[early_late][edge])
    }

    pub(super) fn state_source_latencies(&mut self) {
        for (index, clock) in self.graph.constraints.clocks.iter().enumerate() {
            let stated_ps = |early_late, edge| {
                self.stated_source_ps(
                    clock.pins.first().copied(),
                    ClockEdge { clock: ClockId::new(index), edge },
                    early_late,
                )
            };
            self.source_latencies_ps[index] = EarlyAndLate::new(|early_late| {
                Edges::new(|edge| stated_ps(early_late, edge).unwrap_or(0.0))
            });
        }
    }

    /// From a clock's edge to its arrival at a register. An ideal clock takes what it is given, and
    /// no time for its cells.
    pub(crate) fn latency_ps(&self, arrival: &Arrival) -> f64 {
        let tag = self.tag(arrival);
        let Some(clock_edge) = tag.clock.filter(|_| !tag.is_propagated) else {
            return arrival.time_ps;
        };
        let (clock, early_late) =
            (&self.graph.constraints.clocks[clock_edge.clock], arrival.early_late);
        let at_pin = tag.latency_pin.and_then(|pin| {
            self.pin_latency(pin, clock_edge.clock, |latency| {
                latency.network_ps[early_late][clock_edge.edge]
            })
        });
        let network_ps = at_pin.or(clock.latency.network_ps[early_late][clock_edge.edge]);
        network_ps.unwrap_or(0.0)
            + self
                .stated_source_ps(clock.pins.first().copied(), clock_edge, early_late)
                .unwrap_or(0.0)
    }

    /// Nothing else gets past a clock's own pin, though a generated clock is as late as its master
    /// is there.
    fn start_clocks(&mut self, pin: PinId, reaching: &[Arrival]) -> Vec<Arrival> {
        let constraints = &self.graph.constraints;
        let mut arrivals = Vec::new();
        for &clock in self.graph.clocks_at[&pin].iter().filter(|_| !self.graph.is_untimed(pin)) {
            let definition = &constraints.clocks[clock];
            let is_propagated =
                definition.is_propagated || constraints.propagated_pins.contains(&pin);
            for (early_late, edge) in early_late_and_edges() {
                let clock_edge = ClockEdge { clock, edge };
                let stated_ps = self.stated_source_ps(Some(pin), clock_edge, early_late);
                let master = definition.master.filter(|_| is_propagated && stated_ps.is_none());
                let cause = master.and_then(|(clock, causes)| {
                    self.cause(reaching, ClockEdge { clock, edge: causes[edge] }, early_late, edge)
                });
                let source = self.pins[pin]
                    .arcs
                    .iter()
                    .find(|arc| arc.kind == ArcKind::Source && arc.to_edge == edge);
                let start_ps = stated_ps.or(cause.map(|cause| cause.time_ps)).unwrap_or(0.0);
                let tag = Tag {
                    signal: Signal::Clock,
                    clock: Some(clock_edge),
                    is_propagated,
                    latency_pin: None,
                };
                arrivals.push(Arrival {
                    time_ps: start_ps
                        + source.map_or(0.0, |arc| {
                            arc.delay_ps[early_late] * self.derate(arc, early_late, true)
                        }),
                    tag: self.tags.borrow_mut().id(tag, Vec::new()),
                    crpr_node: cause.map(|cause| cause.crpr_node).unwrap_or_default(),
                    early_late,
                    edge,
                });
                if master.is_some() && definition.pins.first() == Some(&pin) {
                    self.source_latencies_ps[clock][early_late][edge] = start_ps;
                    self.source_crpr_nodes[clock] =
                        cause.map(|cause| cause.crpr_node).unwrap_or_default();
                }
            }
        }
        arrivals
    }

    /// The master's arrival that makes an edge of a generated clock; or else the nearest thing to
    /// it.
    fn cause(
        &self,
        reaching: &[Arrival],
        master: ClockEdge,
        early_late: EarlyLate,
        edge: Edge,
    ) -> Option<Arrival> {
        let is_master = |arrival: &&Arrival| {
            self.tag(arrival).is_clock()
                && self.tag(arrival).clock.is_some_and(|edge| edge.clock == master.clock)
        };
        let likeness = |arrival: &Arrival| {
            (
                arrival.edge == edge,
                self.tag(arrival).clock == Some(master),
                early_late.sign() * arrival.time_ps,
            )
        };
        let found =
            reaching.iter().filter(|arrival| arrival.early_late == early_late).filter(is_master);
        found
            .max_by(|a, b| {
                likeness(a).partial_cmp(&likeness(b)).unwrap_or(std::cmp::Ordering::Equal)
            })
            .copied()
    }

    /// Applies what the constraints say of clocks at this pin, and gives each its node in the CRPR
    /// tree.
    fn mark_clocks(&mut self, pin: PinId, arrivals: &mut Vec<Arrival>) {
        let constraints = &self.graph.constraints;
        let mut tags = self.tags.borrow_mut();
        let mut clocks = BTreeSet::new();
        arrivals.retain_mut(|arrival| {
            let mut tag = tags.tag(arrival.tag);
            let Some(ClockEdge { clock, .. }) = tag.clock.filter(|_| tag.is_clock()) else {
                return true;
            };
            let keys = [(pin, Some(clock)), (pin, None)];
            tag.is_propagated |= constraints.propagated_pins.contains(&pin);
            if keys.iter().any(|key| {
                constraints
                    .pin_latencies
                    .get(key)
                    .is_some_and(|latency| latency.network_ps != EarlyAndLate::default())
            }) {
                tag.latency_pin = Some(pin);
            }
            if tag != tags.tag(arrival.tag) {
                arrival.tag = tags.id(tag, Vec::new());
            }
            clocks.insert(clock);
            let is_wanted =
                tag.signal == Signal::Clock || self.graph.feeds_generated.contains(&pin);
            is_wanted && !keys.iter().any(|key| constraints.clock_stops.contains(key))
        });
        for clock in clocks {
            let is_of_clock = |arrival: &Arrival| {
                let tag = tags.tag(arrival.tag);
                tag.is_clock() && tag.clock.is_some_and(|edge| edge.clock == clock)
            };
            let crpr_node = self.crpr.at(
                pin,
                clock,
                arrivals
                    .iter()
                    .filter(|arrival| is_of_clock(arrival))
                    .map(|arrival| arrival.crpr_node),
            );
            for arrival in arrivals.iter_mut().filter(|arrival| is_of_clock(arrival)) {
                arrival.crpr_node = crpr_node;
            }
        }
    }

    /// Gives the CRPR nodes of the clocks at one pin their late arrival less their early one.
    fn measure_gaps(&mut self, arrivals: &[Arrival]) {
        let mut gaps: Vec<(CrprNodeId, Edges<Option<f64>>)> = Vec::new();
        for late in arrivals
            .iter()
            .filter(|arrival| arrival.early_late == EarlyLate::Late && self.tag(arrival).is_clock())
        {
            let early = arrivals.iter().find(|other| {
                (other.tag, other.early_late, other.edge) == (late.tag, EarlyLate::Early, late.edge)
            });
            let Some((early, clock)) = early.zip(self.tag(late).clock) else { continue };
            let place = gaps
                .iter()
                .position(|(crpr_node, _)| *crpr_node == late.crpr_node)
                .unwrap_or(gaps.len());
            gaps.resize(gaps.len().max(place + 1), (late.crpr_node, Edges::default()));
            let gap_ps = (late.time_ps - early.time_ps).max(0.0);
            gaps[place].1[clock.edge] =
                Some(gaps[place].1[clock.edge].map_or(gap_ps, |known_ps| known_ps.min(gap_ps)));
        }
        for (crpr_node, gaps_ps) in gaps {
            self.crpr.set_gaps(
                crpr_node,
                Edges::new(|edge| gaps_ps[edge].or(gaps_ps[edge.inverted()]).unwrap_or(0.0)),
            );
        }
    }

    /// At a register's clock pin, an ideal clock has the slew that it is given.
    pub(crate) fn clock_slews_ps(&self, pin: PinId) -> EarlyAndLate<Edges<f64>> {
        let tags = self.pins[pin].arrivals.iter().map(|arrival| self.tag(arrival));
        let ideal = tags
            .filter(|tag| tag.signal == Signal::Clock && !tag.is_propagated)
            .filter_map(|tag| tag.clock);
        EarlyAndLate::new(|early_late| {
            Edges::new(|edge| {
                let given = ideal.clone().map(|clock_edge| {
                    self.graph.constraints.clocks[clock_edge.clock].slew_ps[early_late][edge]
                        .unwrap_or(0.0)
                });
                given
                    .reduce(|one, other| early_late.worse(one, other))
                    .unwrap_or(self.pins[pin].slews_ps[early_late][edge])
            })
        })
    }

    pub fn is_clocked(&self, pin: PinId) -> bool {
        self.pins[pin].arrivals.iter().any(|arrival| self.tag(arrival).signal == Signal::Clock)
    }

    /// Whether a clock, or what a generated clock is made from, gets to it.
    pub fn carries_clock(&self, pin: PinId) -> bool {
        self.pins[pin].arrivals.iter().any(|arrival| self.tag(arrival).is_clock())
    }
}

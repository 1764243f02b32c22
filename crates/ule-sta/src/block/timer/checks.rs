//! The timing checks at an endpoint: setup and hold, recovery and removal, and clock gating.
//!
//! A check gives each arrival a *required time*: the capturing edge, plus its clock's latency,
//! with the CRPR credit in the path's favour, and the uncertainty and the setup or hold time
//! against it. The slack is how far the arrival is on the right side of that.

use super::Timer;
use super::state::{Arrival, CrprNodeId};
use super::tags::{MatchedExceptions, Signal};
use crate::block::constraints::{ClockEdge, Rule};
use crate::block::ids::{InstanceId, PinId};
use crate::formats::liberty::{CheckKind, Truth};
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum EndpointKind {
    Register,
    Latch,
    /// Of a preset or a clear.
    Asynchronous,
    /// An input of a gate that switches a clock off.
    Gating,
    Output,
}

impl EndpointKind {
    pub fn check_name(self, early_late: EarlyLate) -> &'static str {
        match (self, early_late) {
            (Self::Asynchronous, EarlyLate::Late) => "recovery",
            (Self::Asynchronous, EarlyLate::Early) => "removal",
            (Self::Gating, EarlyLate::Late) => "gating setup",
            (Self::Gating, EarlyLate::Early) => "gating hold",
            (_, EarlyLate::Late) => "setup",
            (_, EarlyLate::Early) => "hold",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Capture {
    pub clock: ClockEdge,
    /// None outside the block.
    pub pin: Option<PinId>,
    latency_ps: f64,
    crpr_node: CrprNodeId,
}

/// One check against one clock edge.
struct Target {
    kind: EndpointKind,
    early_late: EarlyLate,
    /// How long before the edge the data must come, or how long after it the data must stay.
    margins_ps: Edges<Option<f64>>,
    capture: Option<Capture>,
    /// The edge before that, at which a latch or a clock's gate opens.
    opening: Option<Capture>,
}

/// One check of one arrival.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimingCheck {
    pub slack_ps: f64,
    pub kind: EndpointKind,
    pub arrival: Arrival,
    pub capture: Option<Capture>,
    /// How long after a latch opens the data comes.
    pub borrowed_ps: f64,
    /// When such data enters the latch, from its opening edge at the clock's source.
    pub enters_ps: Option<f64>,
    /// It is a gating check that passes only by OpenSTA's lenient rule.
    pub is_waived: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Endpoint {
    pub pin: PinId,
    /// Each other pin that has a clock which this one gates, and the edge of that at which the gate
    /// opens.
    gated: Vec<(PinId, Edge)>,
    /// Late for setup, and early for hold.
    pub worst: EarlyAndLate<Option<TimingCheck>>,
}

impl Endpoint {
    pub fn slack_ps(&self, early_late: EarlyLate) -> Option<f64> {
        self.worst[early_late].map(|check| check.slack_ps)
    }
}

impl Timer {
    /// Once the clocks have arrived.
    pub(super) fn find_endpoints(&self) -> Vec<Endpoint> {
        let block = &self.graph.block;
        let endpoint = |pin, gated| Endpoint { pin, gated, worst: EarlyAndLate::default() };
        let mut endpoints: Vec<_> = block
            .ports
            .iter()
            .filter(|port| !port.is_input)
            .map(|port| endpoint(port.pin, Vec::new()))
            .collect();
        let leads_to_register = self.clock_network();
        for instance in block.instance_ids() {
            let cell = &block.kind(instance).cell;
            for (place, pin) in block.pins_of(instance).enumerate() {
                let gated = self.gated_clocks(instance, place, &leads_to_register);
                if !gated.is_empty() || cell.checks.iter().any(|check| check.data == place) {
                    endpoints.push(endpoint(pin, gated));
                }
            }
        }
        endpoints
    }

    /// By pin: whether it leads through logic to a register's clock pin.
    fn clock_network(&self) -> Vec<bool> {
        let block = &self.graph.block;
        let mut is_found = vec![false; block.pins.len()];
        let mut pins: Vec<_> = block
            .pin_ids()
            .filter(|&pin| block.library_pin(pin).is_some_and(|library_pin| library_pin.is_clock))
            .collect();
        while let Some(pin) = pins.pop() {
            if !self.carries_clock(pin) || std::mem::replace(&mut is_found[pin], true) {
                continue;
            }
            match block.place(pin).filter(|_| block.pins[pin].is_driver) {
                Some((instance, _)) => pins.extend(
                    block
                        .pins_of(instance)
                        .filter(|&input| block.outputs_after(input).any(|output| output == pin)),
                ),
                None => pins.extend(block.drivers_of(pin).iter().map(|tap| tap.pin)),
            }
        }
        is_found
    }

    /// A gate is checked if its function is written as the AND, or the OR, of a clock and something
    /// else. The tests hold these inferred clock-gating checks to OpenSTA's.
    fn gated_clocks(
        &self,
        instance: InstanceId,
        place: usize,
        leads_to_register: &[bool],
    ) -> Vec<(PinId, Edge)> {
        let block = &self.graph.block;
        let kind = block.kind(instance);
        let mut gated = Vec::new();
        for &output in kind.leads_to[place]
            .iter()
            .filter(|&&output| leads_to_register[block.pin_at(instance, output).index()])
        {
            let text = kind.cell.pins[output].function.as_deref().unwrap_or_default();
            let Ok(truth) = Truth::parse(text) else { continue };
            let arc = (block.pin_at(instance, place), block.pin_at(instance, output));
            if self.is_clocked(arc.0)
                || self.graph.loop_arcs.contains(&arc)
                || !truth.variables.contains(&kind.cell.pins[place].name)
            {
                continue;
            }
            for (bit, name) in truth.variables.iter().enumerate() {
                let Some(clock) =
                    kind.place_of(name).map(|clock_place| block.pin_at(instance, clock_place))
                else {
                    continue;
                };
                let is_named_once = text
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .filter(|word| word == name)
                    .count()
                    == 1;
                let settles = |level: usize| {
                    let mut values = (0..truth.rows.len())
                        .filter(|row| row >> bit & 1 == level)
                        .map(|row| truth.rows[row]);
                    values.next().is_some_and(|first| values.all(|other| other == first))
                };
                let opening = [(0, Edge::Rise), (1, Edge::Fall)]
                    .into_iter()
                    .find(|(level, _)| settles(*level));
                gated.extend(
                    opening
                        .filter(|_| is_named_once && self.is_clocked(clock))
                        .map(|(_, edge)| (clock, edge)),
                );
            }
        }
        gated
    }

    /// The clock edges that make this edge at a pin: early ones for setup, and late ones for hold.
    fn captures(
        &self,
        pin: PinId,
        edge: Edge,
        early_late: EarlyLate,
    ) -> impl Iterator<Item = Capture> {
        let arrivals = self.pins[pin].arrivals.iter().filter(move |arrival| {
            arrival.early_late == early_late.other() && arrival.edge == edge
        });
        arrivals.filter_map(move |arrival| {
            let tag = self.tag(arrival);
            let crpr_node =
                if tag.is_propagated { arrival.crpr_node } else { CrprNodeId::default() };
            let clock = tag.clock.filter(|_| tag.signal == Signal::Clock)?;
            Some(Capture { clock, pin: Some(pin), latency_ps: self.latency_ps(arrival), crpr_node })
        })
    }

    fn targets(&self, endpoint: &Endpoint) -> Vec<Target> {
        let (block, constraints) = (&self.graph.block, &self.graph.constraints);
        let mut targets = Vec::new();
        let Some((instance, place)) = block.place(endpoint.pin) else {
            return self.output_targets(endpoint.pin);
        };
        let mut add = |kind,
                       early_late,
                       margins_ps,
                       (pin, edge): (PinId, Edge),
                       has_opening: bool| {
            let known = targets.len();
            for capture in self.captures(pin, edge, early_late) {
                let is_twin = |other: &Capture| {
                    other.clock
                        == ClockEdge { edge: capture.clock.edge.inverted(), ..capture.clock }
                };
                let opening = self
                    .captures(pin, edge.inverted(), early_late)
                    .find(is_twin)
                    .filter(|_| has_opening);
                targets.push(Target {
                    kind,
                    early_late,
                    margins_ps,
                    capture: Some(capture),
                    opening,
                });
            }
            if targets.len() == known {
                targets.push(Target { kind, early_late, margins_ps, capture: None, opening: None });
            }
        };
        let cell_type = block.kind(instance);
        let effect = self.graph.constants.effect(block, instance);
        for (index, check) in
            cell_type.cell.checks.iter().enumerate().filter(|(_, check)| check.data == place)
        {
            let clock = block.pin_at(instance, check.clock);
            if effect.as_ref().is_some_and(|effect| !effect.has_checks[index])
                || constraints.disabled_arcs.contains(&(clock, endpoint.pin))
            {
                continue;
            }
            let (kind, early_late) = match check.kind {
                CheckKind::Setup => (
                    if cell_type.is_latch { EndpointKind::Latch } else { EndpointKind::Register },
                    EarlyLate::Late,
                ),
                CheckKind::Hold => (EndpointKind::Register, EarlyLate::Early),
                CheckKind::Recovery => (EndpointKind::Asynchronous, EarlyLate::Late),
                CheckKind::Removal => (EndpointKind::Asynchronous, EarlyLate::Early),
            };
            let clock_slew_ps = self.clock_slews_ps(clock)[early_late.other()][check.clock_edge];
            let margin_ps = |edge: Edge| {
                let table = check.times[edge].as_ref()?;
                Some(
                    table.at(clock_slew_ps, self.pins[endpoint.pin].slews_ps[early_late][edge])
                        * constraints.check_derate[early_late].unwrap_or(1.0),
                )
            };
            add(
                kind,
                early_late,
                Edges::new(margin_ps),
                (clock, check.clock_edge),
                kind == EndpointKind::Latch,
            );
        }
        for &(clock, opening) in &endpoint.gated {
            let margins_ps = |early_late: EarlyLate| {
                Edges::new(|_| Some(constraints.gating_margins_ps[early_late]))
            };
            add(
                EndpointKind::Gating,
                EarlyLate::Late,
                margins_ps(EarlyLate::Late),
                (clock, opening),
                false,
            );
            add(
                EndpointKind::Gating,
                EarlyLate::Early,
                margins_ps(EarlyLate::Early),
                (clock, opening.inverted()),
                true,
            );
        }
        targets
    }

    fn output_targets(&self, port: PinId) -> Vec<Target> {
        let mut targets = Vec::new();
        let delays = &self.graph.constraints.port_constraints[port].delays;
        for early_late in EarlyLate::BOTH {
            let mut add = |margins_ps, capture| {
                targets.push(Target {
                    kind: EndpointKind::Output,
                    early_late,
                    margins_ps,
                    capture,
                    opening: None,
                })
            };
            for delay in delays {
                let latency_ps = self.outside_latency_ps(delay, early_late.other());
                let capture = delay.clock.map(|clock| Capture {
                    clock,
                    pin: None,
                    latency_ps,
                    crpr_node: self.outside_crpr_node(delay),
                });
                add(
                    Edges::new(|edge| {
                        delay.delay_ps[early_late][edge]
                            .map(|delay_ps| early_late.sign() * delay_ps)
                    }),
                    capture,
                );
            }
            if delays.is_empty() {
                add(Edges::new(|_| Some(0.0)), None);
            }
        }
        targets
    }

    /// Gives each check of each arrival, with that arrival's place among the pin's.
    pub(crate) fn check_endpoint(&self, endpoint: &Endpoint, take: impl FnMut(usize, TimingCheck)) {
        self.check_arrivals(endpoint, &self.pins[endpoint.pin].arrivals, take);
    }

    pub(crate) fn check_arrivals(
        &self,
        endpoint: &Endpoint,
        arrivals: &[Arrival],
        mut take: impl FnMut(usize, TimingCheck),
    ) {
        for target in if arrivals.is_empty() { Vec::new() } else { self.targets(endpoint) } {
            for (place, arrival) in arrivals
                .iter()
                .enumerate()
                .filter(|(_, arrival)| arrival.early_late == target.early_late)
            {
                if let Some(check) = self.check(endpoint.pin, arrival, &target) {
                    take(place, check);
                }
            }
        }
    }

    /// None if the path is not constrained.
    fn check(&self, pin: PinId, arrival: &Arrival, target: &Target) -> Option<TimingCheck> {
        let constraints = &self.graph.constraints;
        let (tag, early_late) = (self.tag(arrival), target.early_late);
        let margin_ps =
            target.margins_ps[arrival.edge].filter(|_| tag.signal != Signal::Divided)?;
        let capture = target.capture;
        if tag.clock.zip(capture).is_some_and(|(launch, capture)| {
            constraints.are_in_unrelated_groups(launch.clock, capture.clock.clock)
        }) {
            return None;
        }
        let matched = self.exceptions.matched(
            &constraints.exceptions,
            &self.tags.borrow(),
            arrival.tag,
            (pin, arrival.edge),
            capture.map(|capture| capture.clock),
            early_late,
        );
        let relationship_ps = match matched.rule {
            Some(Rule::False) => return None,
            Some(Rule::Delay { limit_ps }) => limit_ps,
            _ if tag.signal == Signal::Unclocked && target.kind != EndpointKind::Output => {
                return None;
            }
            _ => self.relationship_ps(tag.clock, target, matched)?,
        };
        // Late data must come before this, and early data after it.
        let edge_ps = |capture: Capture| {
            let credit_ps =
                tag.clock.map_or(0.0, |launch| self.crpr_credit_ps(arrival, launch, capture));
            capture.latency_ps
                + early_late.sign()
                    * (credit_ps - self.uncertainty_ps(tag.clock, capture.clock, early_late))
        };
        let required_ps =
            relationship_ps + capture.map_or(0.0, edge_ps) - early_late.sign() * margin_ps;
        let mut slack_ps = early_late.sign() * (required_ps - arrival.time_ps);
        let (mut borrowed_ps, mut enters_ps) = (0.0, None);
        if let Some((opening, closing)) =
            target.opening.zip(capture).filter(|_| target.kind == EndpointKind::Latch)
        {
            let opening_edge_ps = relationship_ps
                - constraints.separation_ps(Some(opening.clock), closing.clock).late;
            let open_ps = opening_edge_ps + edge_ps(opening);
            borrowed_ps = (arrival.time_ps.min(required_ps) - open_ps).max(0.0);
            enters_ps = (borrowed_ps > 0.0).then_some(open_ps + borrowed_ps - opening_edge_ps);
            slack_ps = slack_ps.min((open_ps - arrival.time_ps).max(0.0));
        }
        Some(TimingCheck {
            slack_ps,
            kind: target.kind,
            arrival: *arrival,
            capture,
            borrowed_ps,
            enters_ps,
            is_waived: (0.0..self.leniency_ps(target)).contains(&slack_ps),
        })
    }

    /// From the launching edge to the capturing one.
    fn relationship_ps(
        &self,
        launch: Option<ClockEdge>,
        target: &Target,
        matched: MatchedExceptions,
    ) -> Option<f64> {
        let constraints = &self.graph.constraints;
        let capture = target.capture?.clock;
        let period_ps = |edge: ClockEdge| constraints.clocks[edge.clock].period_ps;
        let shift_ps = |rule: Option<Rule>, usual: f64| match rule {
            Some(Rule::Multicycle { cycles, counts_at_end }) => {
                (cycles - usual) * period_ps(launch.filter(|_| !counts_at_end).unwrap_or(capture))
            }
            _ => 0.0,
        };
        let separation_ps = constraints.separation_ps(launch, capture);
        Some(match (target.early_late, target.opening) {
            (EarlyLate::Late, _) => separation_ps.late + shift_ps(matched.rule, 1.0),
            (EarlyLate::Early, opening) => {
                // A gate's enable must stay until the end of the pulse before the one that it is
                // set up for.
                let gated_ps = opening.map(|opening| {
                    let closed_ps = constraints.separation_ps(Some(capture), opening.clock).late;
                    constraints.separation_ps(launch, opening.clock).late
                        - closed_ps
                        - self.leniency_ps(target)
                });
                gated_ps.unwrap_or(separation_ps.early) + shift_ps(matched.setup_cycles, 1.0)
                    - shift_ps(matched.rule, 0.0)
            }
        })
    }

    /// OpenSTA holds an enable to the pulse before, where a gate closes on its clock's rise. The
    /// two timers must agree.
    fn leniency_ps(&self, target: &Target) -> f64 {
        let closing = target.capture.filter(|_| {
            target.kind == EndpointKind::Gating && target.early_late == EarlyLate::Early
        });
        closing
            .filter(|capture| capture.clock.edge == Edge::Rise)
            .map_or(0.0, |capture| self.graph.constraints.clocks[capture.clock.clock].period_ps)
    }

    /// One clock's paths share at least its source. As in OpenSTA, a register outside shares only a
    /// generated clock's.
    fn crpr_credit_ps(&self, arrival: &Arrival, launch: ClockEdge, capture: Capture) -> f64 {
        if capture.pin.is_none()
            && self.graph.constraints.clocks[capture.clock.clock].master.is_none()
        {
            return 0.0;
        }
        let source = &self.source_latencies_ps[launch.clock];
        let gap_ps = |edge: Edge| source.late[edge] - source.early[edge];
        let at_source_ps =
            if launch.clock == capture.clock.clock && self.tag(arrival).signal != Signal::Outside {
                gap_ps(launch.edge).min(gap_ps(capture.clock.edge))
            } else {
                0.0
            };
        self.crpr
            .credit_ps((arrival.crpr_node, launch), (capture.crpr_node, capture.clock))
            .max(at_source_ps)
    }

    fn uncertainty_ps(
        &self,
        launch: Option<ClockEdge>,
        capture: ClockEdge,
        early_late: EarlyLate,
    ) -> f64 {
        let constraints = &self.graph.constraints;
        let between_ps = launch
            .and_then(|launch| constraints.uncertainties_ps.get(&(launch, capture))?[early_late]);
        between_ps.unwrap_or(constraints.clocks[capture.clock].uncertainty_ps[early_late])
    }
}

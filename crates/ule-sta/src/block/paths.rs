//! The path that gives an endpoint its slack, and the slack of every pin. Slack is passed backward
//! from the endpoints, which is the same as passing required times.

use super::ids::PinId;
use super::timer::{ArcKind, Arrival, Timer, TimingArc};
use ule_core::model::{EarlyLate, Edge};

/// An arc causes an arrival if it gives the same time. The sum is the timer's own, so only rounding
/// is allowed for.
const SAME_PS: f64 = 1e-6;

/// A pin on a path, and the arc that leads to it. The first has none, unless it is a port.
#[derive(Debug, Clone, Copy)]
pub struct PathPoint {
    pub pin: PinId,
    pub edge: Edge,
    pub time_ps: f64,
    pub arc: Option<TimingArc>,
}

impl Timer {
    /// From a port, a register's clock pin or a clock's own pin, to an arrival.
    pub fn path_to(&self, mut pin: PinId, mut arrival: Arrival) -> Vec<PathPoint> {
        let mut points = Vec::new();
        loop {
            let arcs = self.pins[pin].arcs.iter().filter(|arc| arc.to_edge == arrival.edge);
            let causes = arcs.clone().filter(|arc| arc.kind != ArcKind::Source).flat_map(|arc| {
                self.pins[arc.from]
                    .arrivals
                    .iter()
                    .filter(|before| before.early_late == arrival.early_late)
                    .filter_map(move |before| {
                        let after = self.carried(before, arc, pin)?;
                        let is_same = after.tag == arrival.tag
                            || (self.tag(&after).is_clock()
                                && self.tag(&after).clock == self.tag(&arrival).clock);
                        is_same.then_some(((after.time_ps - arrival.time_ps).abs(), *arc, *before))
                    })
            });
            let cause = causes
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|(error_ps, ..)| *error_ps < SAME_PS);
            let source = arcs.copied().find(|arc| arc.kind == ArcKind::Source);
            points.push(PathPoint {
                pin,
                edge: arrival.edge,
                time_ps: arrival.time_ps,
                arc: cause.map(|cause| cause.1).or(source),
            });
            let Some((_, arc, before)) = cause else { break };
            if arc.kind == ArcKind::Launch {
                points.push(PathPoint {
                    pin: arc.from,
                    edge: before.edge,
                    time_ps: self.latency_ps(&before),
                    arc: None,
                });
                break;
            }
            (pin, arrival) = (arc.from, before);
        }
        points.reverse();
        points
    }

    /// Late is setup, and early is hold. Empty if there is no such check there.
    pub fn worst_path(&self, endpoint: PinId, early_late: EarlyLate) -> Vec<PathPoint> {
        let check = self.endpoint_at(endpoint).and_then(|endpoint| endpoint.worst[early_late]);
        check.map_or(Vec::new(), |check| self.path_to(endpoint, check.arrival))
    }
}

/// These pins and all that they lead to, short of any register, in order.
pub(super) fn cone_of(timer: &Timer, mut pins: Vec<PinId>) -> Vec<PinId> {
    let block = timer.block();
    let (mut is_found, mut cone) = (vec![false; block.pins.len()], Vec::new());
    while let Some(pin) = pins.pop() {
        if !std::mem::replace(&mut is_found[pin], true) {
            cone.push(pin);
            let is_clock_pin =
                block.library_pin(pin).is_some_and(|library_pin| library_pin.is_clock);
            pins.extend(
                block
                    .sinks_of(pin)
                    .iter()
                    .map(|tap| tap.pin)
                    .chain(block.outputs_after(pin).filter(|_| !is_clock_pin)),
            );
        }
    }
    timer.graph.in_order(cone)
}

/// For a few pins, which takes only a pass over what they lead to.
pub fn slack_through_ps(
    timer: &Timer,
    pins: Vec<PinId>,
    early_late: EarlyLate,
) -> impl Fn(PinId) -> f64 + use<> {
    let slacks = Slacks::new(timer, &cone_of(timer, pins), early_late);
    move |pin| slacks.of_pin_ps(pin)
}

/// The worst slack of the paths through each pin and each arc, for setup or for hold. It is
/// infinite where there is none.
pub struct Slacks {
    /// Where each pin's arrivals, and its arcs, start in the lists below.
    starts: Vec<(usize, usize)>,
    of_arrivals_ps: Vec<f64>,
    of_arcs_ps: Vec<f64>,
}

impl Slacks {
    /// `order` has the pins that are wanted and all that they lead to, each after those that lead
    /// to it.
    pub fn new(timer: &Timer, order: &[PinId], early_late: EarlyLate) -> Self {
        let mut starts = vec![(0, 0)];
        for pin in &timer.pins {
            let (arrivals, arcs) = starts[starts.len() - 1];
            starts.push((arrivals + pin.arrivals.len(), arcs + pin.arcs.len()));
        }
        let (arrivals, arcs) = starts[timer.pins.len()];
        let mut slacks = Self {
            starts,
            of_arrivals_ps: vec![f64::INFINITY; arrivals],
            of_arcs_ps: vec![f64::INFINITY; arcs],
        };
        for &pin in order.iter().rev() {
            if let Some(endpoint) = timer.endpoint_at(pin) {
                let slacks_ps = &mut slacks.of_arrivals_ps[slacks.starts[pin].0..];
                timer.check_endpoint(endpoint, |place, check| {
                    if check.arrival.early_late == early_late {
                        slacks_ps[place] = slacks_ps[place].min(check.slack_ps);
                    }
                });
            }
            if slacks.of_pin_ps(pin).is_finite() {
                slacks.pass_back(timer, pin, early_late);
            }
        }
        slacks
    }

    fn pass_back(&mut self, timer: &Timer, pin: PinId, early_late: EarlyLate) {
        let (first_arrival, first_arc) = self.starts[pin];
        for (index, arc) in
            timer.pins[pin].arcs.iter().enumerate().filter(|(_, arc)| arc.kind != ArcKind::Source)
        {
            for (place, before) in timer.pins[arc.from]
                .arrivals
                .iter()
                .enumerate()
                .filter(|(_, before)| before.early_late == early_late)
            {
                let Some(after) = timer.carried(before, arc, pin) else { continue };
                let here =
                    timer.pins[pin].arrivals.iter().zip(&self.of_arrivals_ps[first_arrival..]);
                let alike = here.filter(|(arrival, _)| {
                    (arrival.tag, arrival.early_late, arrival.edge)
                        == (after.tag, early_late, after.edge)
                });
                // Its own launch's slack is exact. Another's differs only by its CRPR credit.
                let Some((kept, slack_ps)) =
                    alike.min_by_key(|(kept, _)| kept.crpr_node != after.crpr_node)
                else {
                    continue;
                };
                let slack_ps = slack_ps + early_late.sign() * (kept.time_ps - after.time_ps);
                self.of_arcs_ps[first_arc + index] =
                    self.of_arcs_ps[first_arc + index].min(slack_ps);
                if arc.kind != ArcKind::Launch {
                    let known_ps = &mut self.of_arrivals_ps[self.starts[arc.from].0 + place];
                    *known_ps = known_ps.min(slack_ps);
                }
            }
        }
    }

    pub(crate) fn of_pin_ps(&self, pin: PinId) -> f64 {
        let range = self.starts[pin].0..self.starts[pin.index() + 1].0;
        self.of_arrivals_ps[range].iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn of_edge_ps(&self, timer: &Timer, pin: PinId, edge: Edge) -> f64 {
        let arrivals =
            timer.pins[pin].arrivals.iter().zip(&self.of_arrivals_ps[self.starts[pin].0..]);
        arrivals
            .filter(|(arrival, _)| arrival.edge == edge)
            .map(|(_, slack_ps)| *slack_ps)
            .fold(f64::INFINITY, f64::min)
    }

    /// For each arc that ends at a pin.
    pub(crate) fn of_arcs_ps(&self, pin: PinId) -> &[f64] {
        &self.of_arcs_ps[self.starts[pin].1..self.starts[pin.index() + 1].1]
    }
}

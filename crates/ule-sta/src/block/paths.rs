//! The path that gives an endpoint its slack, and the slack of every pin.

use super::ids::PinId;
use super::timer::{ArcKind, Arrival, Timer, TimingArc};
use ule_core::model::{EarlyLate, Edge};

/// A pin on a path, and the step that leads to it. The first has none, unless it is a port.
#[derive(Debug, Clone, Copy)]
pub struct PathPoint {
    pub pin: PinId,
    pub edge: Edge,
    pub time_ps: f64,
    pub step: Option<TimingArc>,
}

impl Timer {
    /// From a port, a register's clock pin or a clock's own pin, to an arrival.
    pub fn path_to(&self, mut pin: PinId, mut arrival: Arrival) -> Vec<PathPoint> {
        let mut points = Vec::new();
        loop {
            let steps = self.pins[pin].steps.iter().filter(|step| step.to_edge == arrival.edge);
            let causes =
                steps.clone().filter(|step| step.kind != ArcKind::Source).flat_map(|step| {
                    self.pins[step.from]
                        .arrivals
                        .iter()
                        .filter(|own| own.early_late == arrival.early_late)
                        .filter_map(move |before| {
                            let after = self.carried(before, step, pin)?;
                            let is_same = after.tag == arrival.tag
                                || (self.tag(&after).is_clock()
                                    && self.tag(&after).clock == self.tag(&arrival).clock);
                            is_same.then_some((
                                (after.time_ps - arrival.time_ps).abs(),
                                *step,
                                *before,
                            ))
                        })
                });
            let cause =
                causes.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(error_ps, ..)| *error_ps < 1e-6);
            let source = steps.copied().find(|step| step.kind == ArcKind::Source);
            points.push(PathPoint {
                pin,
                edge: arrival.edge,
                time_ps: arrival.time_ps,
                step: cause.map(|own| own.1).or(source),
            });
            let Some((_, step, before)) = cause else { break };
            if step.kind == ArcKind::Launch {
                points.push(PathPoint {
                    pin: step.from,
                    edge: before.edge,
                    time_ps: self.latency_ps(&before),
                    step: None,
                });
                break;
            }
            (pin, arrival) = (step.from, before);
        }
        points.reverse();
        points
    }

    /// Empty if nothing is checked there on that side.
    pub fn worst_path(&self, end: PinId, early_late: EarlyLate) -> Vec<PathPoint> {
        let verdict = self.endpoint_at(end).and_then(|end| end.worst[early_late]);
        verdict.map_or(Vec::new(), |verdict| self.path_to(end, verdict.arrival))
    }
}

/// These pins and all that they lead to, short of any register, in order.
pub(super) fn cone_of(timer: &Timer, mut pins: Vec<PinId>) -> Vec<PinId> {
    let block = timer.block();
    let (mut is_found, mut cone) = (vec![false; block.pins.len()], Vec::new());
    while let Some(pin) = pins.pop() {
        if !std::mem::replace(&mut is_found[pin], true) {
            cone.push(pin);
            let is_clock_pin = block.library_pin(pin).is_some_and(|own| own.is_clock);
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

/// The worst slack of the paths through each pin and each step, on one side. It is infinite where
/// there is none.
pub struct Slacks {
    /// Where each pin's arrivals, and its steps, start in the lists below.
    starts: Vec<(usize, usize)>,
    of_arrivals_ps: Vec<f64>,
    of_steps_ps: Vec<f64>,
}

impl Slacks {
    /// `order` has the pins that are wanted and all that they lead to, each after those that lead
    /// to it.
    pub fn new(timer: &Timer, order: &[PinId], early_late: EarlyLate) -> Self {
        let mut starts = vec![(0, 0)];
        for pin in &timer.pins {
            let (arrivals, steps) = starts[starts.len() - 1];
            starts.push((arrivals + pin.arrivals.len(), steps + pin.steps.len()));
        }
        let (arrivals, steps) = starts[timer.pins.len()];
        let mut own = Self {
            starts,
            of_arrivals_ps: vec![f64::INFINITY; arrivals],
            of_steps_ps: vec![f64::INFINITY; steps],
        };
        for &pin in order.iter().rev() {
            if let Some(end) = timer.endpoint_at(pin) {
                let slacks_ps = &mut own.of_arrivals_ps[own.starts[pin].0..];
                timer.judge(end, |place, verdict| {
                    if verdict.arrival.early_late == early_late {
                        slacks_ps[place] = slacks_ps[place].min(verdict.slack_ps);
                    }
                });
            }
            if own.of_pin_ps(pin).is_finite() {
                own.pass_back(timer, pin, early_late);
            }
        }
        own
    }

    fn pass_back(&mut self, timer: &Timer, pin: PinId, early_late: EarlyLate) {
        let (first_arrival, first_step) = self.starts[pin];
        for (index, step) in timer.pins[pin]
            .steps
            .iter()
            .enumerate()
            .filter(|(_, step)| step.kind != ArcKind::Source)
        {
            for (place, before) in timer.pins[step.from]
                .arrivals
                .iter()
                .enumerate()
                .filter(|(_, own)| own.early_late == early_late)
            {
                let Some(after) = timer.carried(before, step, pin) else { continue };
                let here =
                    timer.pins[pin].arrivals.iter().zip(&self.of_arrivals_ps[first_arrival..]);
                let alike = here.filter(|(own, _)| {
                    (own.tag, own.early_late, own.edge) == (after.tag, early_late, after.edge)
                });
                // Its own launch's slack is exact. Another's differs only by the credit for a
                // shared clock path.
                let Some((own, slack_ps)) = alike.min_by_key(|(own, _)| own.fork != after.fork)
                else {
                    continue;
                };
                let slack_ps = slack_ps + early_late.sign() * (own.time_ps - after.time_ps);
                self.of_steps_ps[first_step + index] =
                    self.of_steps_ps[first_step + index].min(slack_ps);
                if step.kind != ArcKind::Launch {
                    let known_ps = &mut self.of_arrivals_ps[self.starts[step.from].0 + place];
                    *known_ps = known_ps.min(slack_ps);
                }
            }
        }
    }

    pub(crate) fn of_pin_ps(&self, pin: PinId) -> f64 {
        let own = self.starts[pin].0..self.starts[pin.index() + 1].0;
        self.of_arrivals_ps[own].iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn of_edge_ps(&self, timer: &Timer, pin: PinId, edge: Edge) -> f64 {
        let own = timer.pins[pin].arrivals.iter().zip(&self.of_arrivals_ps[self.starts[pin].0..]);
        own.filter(|(arrival, _)| arrival.edge == edge)
            .map(|(_, slack_ps)| *slack_ps)
            .fold(f64::INFINITY, f64::min)
    }

    /// For each step that ends at a pin.
    pub(crate) fn of_steps_ps(&self, pin: PinId) -> &[f64] {
        &self.of_steps_ps[self.starts[pin].1..self.starts[pin.index() + 1].1]
    }
}

//! The least delay of a circuit under the ULE model, by Lagrangian relaxation.
//!
//! A unit of flow runs from the outputs back to the inputs, and weighs each gate's delay. For given weights the best
//! sizes follow from equation 32. The flow then moves towards the slower paths, and at the optimum only critical
//! paths carry any.

use super::{Milestone, Outcome, bound, recovery};
use crate::delay::network::Network;
use crate::model::NetId;
use crate::solve::ending::{Ending, Status};

/// The gap to the bound at which to stop, unless the caller can do with less.
pub(crate) const TOLERANCE: f64 = 5e-4;
const MOST_ROUNDS: usize = 3000;
/// A gate that may have any size and matters to nothing stops here.
const SMALLEST: f64 = 1e-4;
/// The bound is worked out once in this many rounds.
const BOUND_EVERY: usize = 5;

/// A path that is late by a share s of the delay gains e^(GAIN·s) in flow. Much more than this oscillates.
const GAIN: f64 = 4.0;
/// A share that keeps moving one way gathers speed, and loses it on turning. That takes a tenth of the rounds.
const MOMENTUM: f64 = 0.97;
/// The most by which the logarithm of a share moves in a round.
const FASTEST: f64 = 1.5;
/// No share dies out, since its path may become critical again.
const LEAST_SHARE: f64 = 1e-8;
/// The part of the tolerance that is spent on keeping gates small that barely matter.
const AREA_WEIGHT: f64 = 0.05;
/// The gain is halved if this many rounds do not narrow the gap by a tenth.
const PATIENCE: usize = 150;

struct Relaxation<'a> {
    network: &'a Network,
    sizes: Vec<f64>,
    loads_ff: Vec<f64>,
    /// The share of a gate's flow that each of its pins takes; then the share of the whole that each output takes.
    shares: Vec<f64>,
    /// How fast the logarithm of each share is moving.
    velocities: Vec<f64>,
    flows: Vec<f64>,
    /// The flow through each net's driver times the resistance that its readers see.
    upstream_kohm: Vec<f64>,
    arrivals_ps: Vec<f64>,
    /// A net's arrival as the flow sees it: the mean over its paths, by their shares.
    soft_ps: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(network: &'a Network, sizes: Vec<f64>) -> Self {
        let even = |count: usize| std::iter::repeat_n(1.0 / count as f64, count);
        let shares: Vec<_> =
            network.nets().flat_map(|net| even(network.pins_of(net).len())).chain(even(network.ends.len())).collect();
        let zeros = vec![0.0; network.len()];
        Self {
            network,
            loads_ff: network.loads_ff(&sizes),
            sizes,
            velocities: vec![0.0; shares.len()],
            shares,
            flows: zeros.clone(),
            upstream_kohm: zeros.clone(),
            arrivals_ps: zeros.clone(),
            soft_ps: zeros,
        }
    }

    /// Spreads the flow. Gives the part of the weighted delay that belongs to pins.
    fn spread(&mut self) -> f64 {
        let network = self.network;
        self.flows.fill(0.0);
        for (&end, share) in network.ends.iter().zip(&self.shares[network.pins.len()..]) {
            self.flows[end] = *share;
        }
        let mut pins_ps = 0.0;
        for net in network.nets().rev() {
            let flow = self.flows[net];
            let link = &network.links[net];
            for (pin, share) in network.pins_of(net).iter().zip(&self.shares[network.pin_range(net)]) {
                self.flows[pin.net] += flow * share;
                pins_ps += flow * share * pin.extra_ps;
            }
            self.upstream_kohm[net] = flow * (link.unit_kohm / self.sizes[net] + link.wire_kohm) * link.branching;
        }
        pins_ps
    }

    /// Equation 32 with weights, from the outputs back. `area_price` keeps gates that barely matter small.
    fn resize(&mut self, area_price: f64) {
        let network = self.network;
        self.loads_ff.copy_from_slice(&network.output_ff);
        for net in network.nets().rev() {
            let link = &network.links[net];
            let pins = network.pins_of(net);
            if link.is_free() {
                // The weighted delay is rising·x + falling/x, which is least at x = √(falling/rising).
                let rising = pins.iter().map(|pin| self.upstream_kohm[pin.net] * pin.unit_cin_ff).sum::<f64>()
                    + area_price * network.unit_areas[net];
                let falling = self.flows[net] * link.unit_kohm * link.load_ff(self.loads_ff[net]);
                self.sizes[net] = link.clamp((falling / rising.max(1e-300)).sqrt().max(SMALLEST));
            }
            for pin in pins {
                self.loads_ff[pin.net] += pin.unit_cin_ff * self.sizes[net];
            }
        }
    }

    /// Times the circuit, and moves each share by `gain` for each ps that its paths are late. Gives the weighted delay.
    fn reweigh(&mut self, gain: f64) -> f64 {
        let network = self.network;
        let mut weighted_ps = 0.0;
        for net in network.nets() {
            let delay_ps = network.links[net].delay_ps(self.sizes[net], self.loads_ff[net]);
            weighted_ps += self.flows[net] * delay_ps;
            self.arrivals_ps[net] = network.ready_ps(net, &self.arrivals_ps) + delay_ps;
            let pins = network.pins_of(net);
            let source = |index: usize| (pins[index].net, pins[index].extra_ps);
            let soft_input_ps = match pins {
                [] => 0.0,
                [only] => self.soft_ps[only.net] + only.extra_ps,
                _ => self.shift(network.pin_range(net), gain, source),
            };
            self.soft_ps[net] = delay_ps + soft_input_ps;
        }
        self.shift(network.pins.len()..self.shares.len(), gain, |index| (network.ends[index], 0.0));
        weighted_ps
    }

    /// Moves the flow of one gate, or of the outputs, towards the later of the nets that it may come from.
    /// `source` gives each of those, with its pin's own delay. Gives the soft arrival after the move.
    fn shift(&mut self, choice: std::ops::Range<usize>, gain: f64, source: impl Fn(usize) -> (NetId, f64)) -> f64 {
        let shares = &mut self.shares[choice.clone()];
        let velocities = &mut self.velocities[choice];
        let time_ps = |index: usize| self.soft_ps[source(index).0] + source(index).1;
        let mean_ps: f64 = shares.iter().enumerate().map(|(index, share)| share * time_ps(index)).sum();
        let mut total = 0.0;
        for (index, (share, velocity)) in shares.iter_mut().zip(velocities).enumerate() {
            let push = gain * (time_ps(index) - mean_ps);
            let kept = if push * *velocity > 0.0 { MOMENTUM * *velocity } else { 0.0 };
            *velocity = (push + kept).clamp(-FASTEST, FASTEST);
            // The (1, 1) Padé approximant of the exponential.
            *share = (*share * (2.0 + *velocity) / (2.0 - *velocity)).max(LEAST_SHARE);
            total += *share;
        }
        for share in shares.iter_mut() {
            *share /= total;
        }
        shares.iter().enumerate().map(|(index, share)| share * time_ps(index)).sum()
    }
}

/// The gain, which falls while the search circles the optimum without nearing it.
struct Damper {
    gain: f64,
    last_gap_ps: f64,
}

impl Damper {
    fn review(&mut self, gap_ps: f64) {
        if gap_ps > 0.9 * self.last_gap_ps {
            self.gain = (self.gain / 2.0).max(GAIN / 16.0);
        }
        self.last_gap_ps = gap_ps;
    }
}

/// Stops within `tolerance` of its own lower bound, and the residual is the gap to that. `watch` sees each round.
pub(crate) fn optimum(
    network: &Network,
    start: &[f64],
    tolerance: f64,
    watch: &mut dyn FnMut(&[Milestone]),
) -> Outcome {
    let sizes: Vec<_> = network.links.iter().zip(start).map(|(link, &size)| link.clamp(size)).collect();
    let mut now = Milestone { delay_ps: network.delay_ps(&sizes), area: network.area(&sizes), lower_bound_ps: 0.0 };
    let ending = Ending { status: Status::OutOfSteps, steps: 0, residual: 1.0 };
    let mut best = Outcome { sizes: sizes.clone(), result: now, history: vec![now], ending };
    let mut relaxation = Relaxation::new(network, sizes);
    let mut damper = Damper { gain: GAIN, last_gap_ps: f64::INFINITY };
    for round in 1..=MOST_ROUNDS {
        let pins_ps = relaxation.spread();
        let area_price = AREA_WEIGHT * tolerance * best.result.delay_ps / now.area.max(1e-9);
        relaxation.resize(area_price);
        let weighted_ps = pins_ps + relaxation.reweigh(damper.gain / best.result.delay_ps.max(1e-30));
        let Relaxation { flows, sizes, loads_ff, arrivals_ps, .. } = &relaxation;
        now.delay_ps = network.latest_ps(arrivals_ps);
        now.area = network.area(sizes);
        if round % BOUND_EVERY == 0 {
            let bound_ps = bound::lower_bound_ps(network, flows, sizes, loads_ff, weighted_ps);
            now.lower_bound_ps = now.lower_bound_ps.max(bound_ps);
        }
        if now.delay_ps < best.result.delay_ps {
            best.sizes.copy_from_slice(sizes);
            best.result = now;
        }
        if round % PATIENCE == 0 {
            damper.review(best.result.delay_ps - now.lower_bound_ps);
        }
        best.history.push(now);
        watch(&best.history);
        if best.result.delay_ps <= now.lower_bound_ps * (1.0 + tolerance) {
            best.ending.status = Status::Converged;
            break;
        }
    }
    recovery::shrink(network, &mut best.sizes, SMALLEST);
    best.result = Milestone {
        delay_ps: network.delay_ps(&best.sizes),
        area: network.area(&best.sizes),
        lower_bound_ps: now.lower_bound_ps,
    };
    best.ending.steps = best.history.len() - 1;
    best.ending.residual =
        if best.result.delay_ps > 0.0 { 1.0 - now.lower_bound_ps / best.result.delay_ps } else { 0.0 };
    best
}

//! The least delay of a circuit under the ULE model, by Lagrangian relaxation.
//!
//! A unit of flow runs from the outputs back to the inputs, and weighs each gate's delay: the flows
//! are the Lagrange multipliers. For given weights the best sizes follow from the sizing equation.
//! The flow then moves towards the slower paths, and at the optimum only critical paths carry any.
//! A budget on the inputs' capacitance has a price, which each round sets so that the budget is
//! met.
//!
//! The method is Chen, Chu and Wong's, "Fast and Exact Simultaneous Gate and Wire Sizing by
//! Lagrangian Relaxation" (IEEE Trans. CAD 18(7), 1999). Our multiplier update is not their
//! subgradient step: it is multiplicative, with momentum, and nearest to Kivinen and Warmuth's
//! exponentiated gradient (Information and Computation, 1997).

use super::{Milestone, Outcome, bound, recovery};
use crate::delay::forked_net::BUDGET_TAP;
use crate::delay::network::{Network, Pin};
use crate::model::NetId;
use crate::solve::ending::{Ending, Status};

/// The usual gap to the bound. A judgement: it is below the last of the three digits that a delay
/// is shown with.
pub const TOLERANCE: f64 = 5e-4;
/// The limit on work. Reaching it is reported, with the gap that is left.
const MOST_ROUNDS: usize = 3000;
/// A gate that may have any size and matters to nothing stops here: far below any real gate, but
/// with a finite resistance.
const SMALLEST: f64 = 1e-4;
/// The bound is worked out once in this many rounds, since it costs a pass over the circuit and
/// moves slowly.
const BOUND_EVERY: usize = 5;

/// How boldly the flow moves.
#[derive(Clone, Copy)]
struct Pace {
    /// A path that is late by a share s of the delay gains e^(gain·s) in flow.
    gain: f64,
    /// A share that keeps moving one way gathers speed, and loses it on turning. That takes a tenth
    /// of the rounds.
    momentum: f64,
    /// The most by which the logarithm of a share moves in a round.
    fastest: f64,
}

/// Both paces were chosen by trial. A higher gain or momentum makes the flow swing, and a lower one
/// makes it crawl. `fastest` must stay below 2, the pole of the approximant in `shift`.
const STEADY: Pace = Pace { gain: 4.0, momentum: 0.97, fastest: 1.5 };
/// A large circuit has its bound within a hundred rounds, but some path with little flow is always
/// late. This brings each back sooner: at 8,000 to 10,000 gates it needs under half the rounds.
const BOLD: Pace = Pace { gain: 12.0, momentum: 1.05, fastest: 0.7 };
/// Where the bold pace takes over. A judgement: it leaves the ISCAS-85 circuits at the steady one.
const LARGE_FROM_NETS: usize = 6000;
/// Bold sizes swing about the optimum. The delay is convex, so their running mean is often faster
/// than any one round's. This weight makes it a mean of about 30 rounds.
const NEWEST_SHARE: f64 = 0.03;
/// No share dies out, since its path may become critical again. This is too small to move the
/// bound, and is about ten rounds from 1 at the steady pace's fastest.
const LEAST_SHARE: f64 = 1e-8;
/// The part of the tolerance that is spent on keeping gates small that barely matter. It must be
/// well below 1, or the gap could not close.
const AREA_WEIGHT: f64 = 0.05;
/// The budget's price is sought within this many powers of e of 1 kΩ, which is far beyond any real
/// circuit's.
const LOG_PRICE_RANGE: f64 = 100.0;
/// They narrow that range to 2·10⁻¹³.
const PRICE_HALVINGS: usize = 50;
/// The gain is halved if this many rounds leave more than `STUCK_SHARE` of the gap, but not
/// below `LEAST_GAIN`. All three are judgements: damping too soon slows a search that was sound.
const PATIENCE: usize = 150;
const STUCK_SHARE: f64 = 0.9;
const LEAST_GAIN: f64 = STEADY.gain / 16.0;

struct Relaxation<'a> {
    network: &'a Network,
    pace: Pace,
    sizes: Vec<f64>,
    loads_ff: Vec<f64>,
    /// The share of a gate's flow that each of its pins takes; then the share of the whole that
    /// each output takes.
    shares: Vec<f64>,
    /// How fast the logarithm of each share is moving.
    velocities: Vec<f64>,
    flows: Vec<f64>,
    /// The flow through each net's driver times the resistance that its sinks see.
    upstream_kohm: Vec<f64>,
    /// By tap: the flow through it, its wire's delay, and what a femtofarad there adds to the
    /// weighted delay.
    tap_flows: Vec<f64>,
    taps_ps: Vec<f64>,
    tap_prices_kohm: Vec<f64>,
    arrivals_ps: Vec<f64>,
    /// A net's arrival as the flow sees it: the mean over its paths, by their shares.
    soft_ps: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(network: &'a Network, pace: Pace, sizes: Vec<f64>) -> Self {
        let even = |count: usize| std::iter::repeat_n(1.0 / count as f64, count);
        let shares: Vec<_> = network
            .nets()
            .flat_map(|net| even(network.pins_of(net).len()))
            .chain(even(network.ends.len()))
            .collect();
        let zeros = vec![0.0; network.net_count()];
        Self {
            network,
            pace,
            loads_ff: network.loads_ff(&sizes),
            sizes,
            velocities: vec![0.0; shares.len()],
            shares,
            flows: zeros.clone(),
            upstream_kohm: zeros.clone(),
            tap_flows: vec![0.0; network.tap_count],
            taps_ps: vec![0.0; network.tap_count],
            tap_prices_kohm: vec![0.0; network.tap_count],
            arrivals_ps: zeros.clone(),
            soft_ps: zeros,
        }
    }

    /// Spreads the flow. Gives the part of the weighted delay that belongs to pins.
    fn spread(&mut self) -> f64 {
        let network = self.network;
        self.flows.fill(0.0);
        self.tap_flows.fill(0.0);
        for (&end, share) in network.ends.iter().zip(&self.shares[network.pins.len()..]) {
            self.flows[end] = *share;
            self.tap_flows[network.end_tap(end)] += share;
        }
        let mut pins_ps = 0.0;
        for net in network.nets().rev() {
            let flow = self.flows[net];
            let link = &network.links[net];
            for (pin, share) in
                network.pins_of(net).iter().zip(&self.shares[network.pin_range(net)])
            {
                self.flows[pin.net] += flow * share;
                self.tap_flows[pin.tap] += flow * share;
                pins_ps += flow * share * pin.extra_ps;
            }
            self.upstream_kohm[net] =
                flow * (link.unit_kohm / self.sizes[net] + link.wire_kohm) * link.branching;
        }
        for fork in network.forks.values() {
            fork.set_prices(&self.tap_flows, &mut self.tap_prices_kohm);
        }
        pins_ps
    }

    /// The sizing equation with weights. The weighted delay is rising·x + falling/x, which is least
    /// at x = √(falling/rising).
    fn best_size(&self, net: NetId, area_price: f64) -> f64 {
        let network = self.network;
        let link = &network.links[net];
        let of_pin = |pin: &Pin| {
            (self.upstream_kohm[pin.net] + self.tap_prices_kohm[pin.tap]) * pin.unit_cin_ff
        };
        let rising = network.pins_of(net).iter().map(of_pin).sum::<f64>()
            + area_price * network.unit_areas[net];
        let falling = self.flows[net] * link.unit_kohm * link.load_ff(self.loads_ff[net]);
        link.clamp((falling / rising.max(1e-300)).sqrt().max(SMALLEST))
    }

    /// Finds the least price at which the gates on the budget keep within it, and gives them their
    /// sizes at that price.
    fn meet_budget(&mut self, budget_ff: f64, area_price: f64) {
        let shares = &self.network.budget_shares;
        let mut log_prices = (-LOG_PRICE_RANGE, LOG_PRICE_RANGE);
        for _ in 0..PRICE_HALVINGS {
            let middle = f64::midpoint(log_prices.0, log_prices.1);
            self.tap_prices_kohm[BUDGET_TAP] = middle.exp();
            let drawn_ff: f64 = shares
                .iter()
                .map(|&(net, unit_ff)| unit_ff * self.best_size(net, area_price))
                .sum();
            if drawn_ff > budget_ff * (1.0 + 1e-12) {
                log_prices.0 = middle
            } else {
                log_prices.1 = middle
            }
        }
        self.tap_prices_kohm[BUDGET_TAP] = log_prices.1.exp();
        for &(net, _) in shares {
            self.sizes[net] = self.best_size(net, area_price);
        }
        self.loads_ff = self.network.loads_ff(&self.sizes);
    }

    /// The budget's term in the weighted delay: its price times what is drawn beyond it, which is
    /// never above zero.
    fn budget_ps(&self) -> f64 {
        let drawn_ff: f64 = self
            .network
            .budget_shares
            .iter()
            .map(|&(net, unit_ff)| unit_ff * self.sizes[net])
            .sum();
        self.tap_prices_kohm[BUDGET_TAP] * (drawn_ff - self.network.budget_ff.unwrap_or(0.0))
    }

    /// From the outputs back. `area_price` keeps gates that barely matter small.
    fn resize(&mut self, area_price: f64) {
        let network = self.network;
        self.loads_ff.copy_from_slice(&network.output_ff);
        for net in network.nets().rev() {
            let link = &network.links[net];
            let pins = network.pins_of(net);
            if link.is_free() {
                self.sizes[net] = self.best_size(net, area_price);
            }
            for pin in pins {
                self.loads_ff[pin.net] += pin.unit_cin_ff * self.sizes[net];
            }
        }
        if let Some(budget_ff) = network.budget_ff {
            self.meet_budget(budget_ff, area_price);
        }
    }

    /// Times the circuit, and moves each share by `gain` for each ps that its paths are late. Gives
    /// the weighted delay.
    fn reweigh(&mut self, gain: f64) -> f64 {
        let network = self.network;
        self.taps_ps = network.tap_delays_ps(&self.sizes);
        let mut weighted_ps = self
            .tap_flows
            .iter()
            .zip(&self.taps_ps)
            .map(|(flow, delay_ps)| flow * delay_ps)
            .sum::<f64>()
            + self.budget_ps();
        for net in network.nets() {
            let delay_ps = network.links[net].delay_ps(self.sizes[net], self.loads_ff[net]);
            weighted_ps += self.flows[net] * delay_ps;
            self.arrivals_ps[net] =
                network.ready_ps(net, &self.arrivals_ps, &self.taps_ps) + delay_ps;
            let pins = network.pins_of(net);
            let source = |index: usize| (pins[index].net, pins[index].tap, pins[index].extra_ps);
            let soft_input_ps = match pins {
                [] => 0.0,
                [only] => self.soft_ps[only.net] + self.taps_ps[only.tap] + only.extra_ps,
                _ => self.shift(network.pin_range(net), gain, source),
            };
            self.soft_ps[net] = delay_ps + soft_input_ps;
        }
        self.shift(network.pins.len()..self.shares.len(), gain, |index| {
            (network.ends[index], network.end_tap(network.ends[index]), 0.0)
        });
        weighted_ps
    }

    /// Moves the flow of one gate, or of the outputs, towards the later of the nets that it may
    /// come from. `source` gives each of those, with its tap and its pin's own delay. Gives the
    /// soft arrival after the move.
    fn shift(
        &mut self,
        choice: std::ops::Range<usize>,
        gain: f64,
        source: impl Fn(usize) -> (NetId, usize, f64),
    ) -> f64 {
        let shares = &mut self.shares[choice.clone()];
        let velocities = &mut self.velocities[choice];
        let time_ps = |index: usize| {
            let (net, tap, extra_ps) = source(index);
            self.soft_ps[net] + self.taps_ps[tap] + extra_ps
        };
        let mean_ps: f64 =
            shares.iter().enumerate().map(|(index, share)| share * time_ps(index)).sum();
        let mut total = 0.0;
        for (index, (share, velocity)) in shares.iter_mut().zip(velocities).enumerate() {
            let push = gain * (time_ps(index) - mean_ps);
            let kept = if push * *velocity > 0.0 { self.pace.momentum * *velocity } else { 0.0 };
            *velocity = (push + kept).clamp(-self.pace.fastest, self.pace.fastest);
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
        if gap_ps > STUCK_SHARE * self.last_gap_ps {
            self.gain = (self.gain / 2.0).max(LEAST_GAIN);
        }
        self.last_gap_ps = gap_ps;
    }
}

impl Outcome {
    fn keep_if_faster(&mut self, sizes: &[f64], result: Milestone) {
        if result.delay_ps < self.result.delay_ps {
            self.sizes.copy_from_slice(sizes);
            self.result = result;
        }
    }
}

/// It converges once its delay is within `tolerance` of its own lower bound, and is out of steps if
/// its rounds end first. Either way the residual is the gap that it reached. `watch` sees each
/// round.
pub fn optimum(
    network: &Network,
    start: &[f64],
    tolerance: f64,
    watch: &mut dyn FnMut(&[Milestone]),
) -> Outcome {
    let sizes: Vec<_> =
        network.links.iter().zip(start).map(|(link, &size)| link.clamp(size)).collect();
    let mut now = Milestone {
        delay_ps: network.delay_ps(&sizes),
        area: network.area(&sizes),
        lower_bound_ps: 0.0,
    };
    let ending = Ending { status: Status::OutOfSteps, steps: 0, residual: 1.0 };
    let mut best = Outcome { sizes: sizes.clone(), result: now, history: vec![now], ending };
    let is_large = network.net_count() >= LARGE_FROM_NETS;
    let pace = if is_large { BOLD } else { STEADY };
    let mut relaxation = Relaxation::new(network, pace, sizes);
    let mut damper = Damper { gain: pace.gain, last_gap_ps: f64::INFINITY };
    let mut mean_sizes = is_large.then(|| best.sizes.clone());
    // The bold pace can take far longer at a higher price on area, so there a loose tolerance only
    // ends the usual search sooner.
    let area_weight = AREA_WEIGHT * if is_large { tolerance.min(TOLERANCE) } else { tolerance };
    for round in 1..=MOST_ROUNDS {
        let pins_ps = relaxation.spread();
        let area_price = area_weight * best.result.delay_ps / now.area.max(1e-9);
        relaxation.resize(area_price);
        let weighted_ps =
            pins_ps + relaxation.reweigh(damper.gain / best.result.delay_ps.max(1e-30));
        let Relaxation { flows, sizes, loads_ff, arrivals_ps, taps_ps, tap_prices_kohm, .. } =
            &relaxation;
        now.delay_ps = network.latest_ps(arrivals_ps, taps_ps);
        now.area = network.area(sizes);
        if round % BOUND_EVERY == 0 {
            let bound_ps = bound::lower_bound_ps(
                network,
                flows,
                tap_prices_kohm,
                sizes,
                loads_ff,
                weighted_ps,
            );
            now.lower_bound_ps = now.lower_bound_ps.max(bound_ps);
        }
        if let Some(mean_sizes) = &mut mean_sizes {
            for (mean, size) in mean_sizes.iter_mut().zip(sizes) {
                *mean += NEWEST_SHARE * (size - *mean);
            }
            if round % BOUND_EVERY == 0 {
                let delay_ps = network.delay_ps(mean_sizes);
                let area = network.area(mean_sizes);
                best.keep_if_faster(mean_sizes, Milestone { delay_ps, area, ..now });
            }
        }
        best.keep_if_faster(sizes, now);
        if round % PATIENCE == 0 {
            damper.review(best.result.delay_ps - now.lower_bound_ps);
            relaxation.pace = if damper.gain <= STEADY.gain { STEADY } else { pace };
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
    best.ending.residual = if best.result.delay_ps > 0.0 {
        1.0 - now.lower_bound_ps / best.result.delay_ps
    } else {
        0.0
    };
    best
}

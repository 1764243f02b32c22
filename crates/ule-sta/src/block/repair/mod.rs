//! Chooses cells and buffers for a whole block. docs/model.md has the method.

mod buffering;
mod guards;
mod polish;
mod prices;
mod search;
mod sizing;
mod weights;

use super::ids::InstanceId;
use super::timer::Timer;
use guards::Guards;
pub use guards::RepairOptions;
use search::Search;
use ule_core::error::{Error, Result};

const ROUNDS: usize = 26;
/// It stops early once this many rounds have found nothing better.
const IDLE_ROUNDS: usize = 8;
/// A pass of trials may time each pin this often, and this many pins more.
const VISITS_PER_PIN: usize = 2;
const MORE_VISITS: usize = 12_000;
const POLISHES: usize = 2;
/// Once every aim has been met, they are tried for again with area this many times as dear.
const DEARER: [f64; 2] = [25.0, 5.0];
/// That is done only if the area has grown by this share, or is to be recovered.
const NOTABLE_GROWTH: f64 = 0.01;

/// Leaves the block with the best changes that were found. `progress` is told the share that is
/// done.
pub fn repair(timer: &mut Timer, options: RepairOptions, progress: &dyn Fn(f64)) {
    let guards = Guards::new(timer, options);
    if guards.shortfall_ps(timer) == 0.0 && !options.recovers_area {
        return;
    }
    let Some(keeping) = guards.keeping_slack(timer) else {
        return repair_within(timer, guards, progress);
    };
    // Slack that is to spare is spent only if that mends more.
    let start = timer.block().edits();
    repair_within(timer, keeping, &|share| progress(share / 2.0));
    let (kept, violations_left) = (timer.block().edits(), timer.violations().count());
    if violations_left > 0 {
        timer.restore(&start);
        repair_within(timer, guards, &|share| progress(0.5 + share / 2.0));
        if timer.violations().count() >= violations_left {
            timer.restore(&kept);
        }
    }
}

fn repair_within(timer: &mut Timer, guards: Guards, progress: &dyn Fn(f64)) {
    let given_area = timer.block().area();
    let mut search = Search::new(timer, guards.clone());
    search.run(Until::AimsAreMet, &|share| progress(0.5 * share));
    if !search.merit().falls_short {
        search.economise(guards, given_area, &|share| progress(0.5 + 0.5 * share));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Until {
    AimsAreMet,
    GainsEnd,
}

impl Search<'_> {
    fn most_visits(&self) -> usize {
        VISITS_PER_PIN * self.timer.pins.len() + MORE_VISITS
    }

    fn run(&mut self, until: Until, progress: &dyn Fn(f64)) {
        let mut last_gain = 0;
        for round in 0..ROUNDS {
            self.relax(self.guards.options.adds_buffers && round % 2 == 1);
            // The first rounds overshoot, and a cell that is taken back stays so.
            if round >= 4 {
                self.take_back_faults(round >= ROUNDS * 3 / 4);
            }
            last_gain = if self.keep_if_best() { round } else { last_gain };
            if until == Until::AimsAreMet && self.has_met_aims() {
                return;
            }
            if last_gain > 0 && round >= last_gain + IDLE_ROUNDS {
                break;
            }
            progress(0.7 * round as f64 / ROUNDS as f64);
        }
        while self.take_back_faults(true) {}
        self.keep_if_best();
        // A small block that just falls short may be a few trials from being the best.
        self.return_to_cheapest();
        for pass in 0..POLISHES {
            progress(0.7 + 0.1 * pass as f64);
            if !self.merit().falls_short || self.polish(false, self.most_visits()) == 0 {
                break;
            }
        }
        progress(0.9);
        self.return_to_best();
        self.polish(true, 2 * self.most_visits());
    }

    /// The first block to meet every aim is seldom the smallest that can. `guards` are as they were
    /// at the start.
    fn economise(&mut self, guards: Guards, given_area: f64, progress: &dyn Fn(f64)) {
        let (edits, area) = (self.timer.block().edits(), self.timer.block().area());
        let is_worth_it =
            guards.options.recovers_area || area > (1.0 + NOTABLE_GROWTH) * given_area;
        for (tries, factor) in DEARER.into_iter().enumerate().filter(|_| is_worth_it) {
            self.guards = guards.clone();
            self.guards.ps_per_area *= factor;
            self.start_over();
            self.run(Until::GainsEnd, &|share| {
                progress((tries as f64 + share) / DEARER.len() as f64)
            });
            if self.has_met_aims() && self.timer.block().area() <= area {
                return;
            }
        }
        self.guards = guards;
        self.timer.restore(&edits);
        self.start_afresh();
        self.polish(true, 2 * self.most_visits());
    }
}

/// Adds the buffer that does most good on a gate's wire, or least harm, and times the block.
pub fn best_buffer(timer: &mut Timer, gate: InstanceId) -> Result<InstanceId> {
    let mut guards = Guards::new(timer, RepairOptions { adds_buffers: true, recovers_area: false });
    // Every path counts, even where timing is met.
    guards.target_ps = f64::MAX;
    let mut search = Search::new(timer, guards);
    let (.., prices) = search.learn(true);
    let block = search.timer.block();
    let nets = block
        .outputs_of(gate)
        .filter_map(|pin| block.pins[pin].net)
        .filter(|&net| search.guards.takes_buffers[block.labels[net].whole]);
    let proposals = nets.filter_map(|net| {
        Some((net, buffering::propose(search.timer, &prices, &search.guards, net)?))
    });
    let best = proposals.max_by(|a, b| a.1.gain_ps.total_cmp(&b.1.gain_ps));
    let added = best.and_then(|(net, proposal)| buffering::add(timer, net, proposal));
    timer.update();
    added.ok_or_else(|| Error::new("its net carries a clock, has several drivers or no sinks, or is kept by the constraints, so it takes no buffer"))
}

//! Chooses cells and buffers for a whole block. docs/model.md has the method.

mod buffering;
mod guards;
mod polish;
mod prices;
mod search;
mod sizing;
mod weights;

pub(crate) use guards::RepairOptions;

use super::ids::InstanceId;
use super::timer::Timer;
use crate::error::{Error, Result};
use guards::Guards;
use search::{Search, knob};

/// Leaves the block with the best changes that were found. `progress` is told the share that is done.
pub(crate) fn repair(timer: &mut Timer, options: RepairOptions, progress: &dyn Fn(f64)) {
    let guards = Guards::new(timer, options);
    if guards.shortfall_ps(timer) == 0.0 && !options.recovers_area {
        return;
    }
    let mut search = Search::new(timer, guards);
    let say = |search: &Search, what: &str| {
        if knob("SAY", 0.0) > 0.0 {
            let totals = search.timer.totals();
            eprintln!(
                "{what}: wns {:.1} tns {:.0} hold {:.1} area {:.0} broken {} faults {} merit {:.1} visits {}",
                totals.worst_ps.late.unwrap_or(0.0),
                totals.negative_ps.late,
                totals.worst_ps.early.unwrap_or(0.0),
                search.timer.block().area(),
                search.timer.broken_limits().count(),
                search.guards.faults(search.timer).count(),
                search.merit().cost_ps,
                search.timer.visits
            );
        }
    };
    search.learn(knob("FIRST", 10.0));
    let rounds = knob("ROUNDS", 60.0) as usize;
    for round in 0..rounds {
        let rate = knob("RATE", 6.0) * (1.0 - knob("DECAY", 0.5) * round as f64 / rounds as f64);
        let changed = search.relax(rate, options.adds_buffers && round % 2 == 1);
        if round >= 4 {
            search.take_back_faults(round >= rounds * 3 / 4);
        }
        let best = search.keep_if_best();
        say(&search, &format!("{round} {changed} {best}"));
        progress(0.7 * round as f64 / rounds as f64);
    }
    while search.take_back_faults(true) {}
    search.keep_if_best();
    search.return_to_best();
    say(&search, "best");
    let visits = (knob("VISITS", 20.0) * search.timer.pins.len() as f64 + knob("BASE", 100_000.0)) as usize;
    for _ in 0..knob("PASSES", 4.0) as usize {
        if !search.merit().falls_short || search.polish(false, visits) == 0 {
            break;
        }
        say(&search, "polish");
    }
    search.polish(true, 2 * visits);
    say(&search, "trim");
}

/// Adds the buffer that does most good on a gate's wire, or least harm, and times the block.
pub(crate) fn best_buffer(timer: &mut Timer, gate: InstanceId) -> Result<InstanceId> {
    let mut guards = Guards::new(timer, RepairOptions { adds_buffers: true, recovers_area: false });
    // Every path counts, even where timing is met.
    guards.target_ps = f64::MAX;
    let mut search = Search::new(timer, guards);
    let (.., prices) = search.learn(knob("FIRST", 10.0));
    let block = search.timer.block();
    let nets = block
        .outputs_of(gate)
        .filter_map(|pin| block.pins[pin].net)
        .filter(|&net| search.guards.takes_buffers[block.labels[net].whole]);
    let proposals = nets.filter_map(|net| Some((net, buffering::propose(search.timer, &prices, &search.guards, net)?)));
    let best = proposals.max_by(|a, b| a.1.gain_ps.total_cmp(&b.1.gain_ps));
    let added = best.and_then(|(net, proposal)| buffering::add(timer, net, proposal));
    timer.update();
    added.ok_or_else(|| Error::new("its net takes no buffer: it carries a clock, has several drivers or no readers, or is one that the constraints keep"))
}

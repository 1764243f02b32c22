//! Chooses cells and buffers for a whole block. docs/model.md has the method.

mod buffering;
mod guards;
mod polish;
mod prices;
mod search;
mod sizing;
mod weights;

pub(crate) use guards::RepairOptions;

use super::timer::Timer;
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

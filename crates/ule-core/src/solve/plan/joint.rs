//! The joint optimum of sizes, places and added inverters.
//!
//! Sizes alone are a convex problem, and so are places alone; together they have many local minima.
//! A grid search finds the right basin, the two convex solvers in turn polish it, and a local
//! search then corrects the choices that were closer than the grid can tell.
//!
//! The combination is our own. The polishing is block coordinate descent.

use super::route::{Entry, Placed, Placement, Route};
use super::{Inverters, grid, lgr};
use crate::model::limits::MAX_STAGES;
use crate::solve::ending::{Ending, Status};
use crate::solve::newton::Newton;

/// The local search's budget in gates polished: a count, so that a result does not depend on the
/// machine.
const MOST_WORK: usize = 1_500_000;
/// The gain of a round, as a share, at which polishing stops while plans are compared; and what a
/// neighbour must gain. A judgement: coarser mistakes one close plan for another, and finer spends
/// the budget on fewer trials.
const ROUGH: f64 = 3e-6;
/// The same for the winner, near the error that Newton's method leaves.
const FINE: f64 = 1e-11;
/// The same for the seeds, which are few, and from whose winner all else follows.
const FOR_SEEDS: f64 = ROUGH / 30.0;
/// A plan is given up if this many more rounds like its last would not beat its rival. A judgement:
/// fewer gives up on a winner that is slow to settle.
const HOPEFUL_ROUNDS: f64 = 30.0;
/// One polish has at most this many rounds, and one part in `POLISHES` of the budget, so that a
/// plan that crawls cannot use it all.
const MOST_ROUNDS: usize = 1000;
const POLISHES: usize = 8;
/// The gates in each piece of a path that is too long for one grid, in the order that is tried.
/// Longer pieces leave more gates free to move, but need a larger grid.
const PIECE_LENGTHS: [usize; 2] = [8, 1];

struct Polisher<'a> {
    route: &'a Route<'a>,
    newton: Newton,
    work: usize,
}

struct Polished {
    delay_ps: f64,
    /// Of the last round, as a share of the delay.
    last_gain: f64,
}

impl Polisher<'_> {
    /// Sizes and places in turn, until a round gains less than `tolerance`, or too little ever to
    /// reach `rival_ps`, or its rounds run out.
    fn polish(&mut self, placement: &mut Placement, tolerance: f64, rival_ps: f64) -> Polished {
        let mut delay_ps = f64::INFINITY;
        let mut gain_ps = 0.0;
        for _ in 0..(MOST_WORK / POLISHES / placement.gates.len()).min(MOST_ROUNDS) {
            self.work += placement.gates.len();
            self.newton.minimise(&placement.chain, &mut placement.sizes);
            lgr::segment(self.route, placement);
            let before_ps = delay_ps;
            delay_ps = placement.delay_ps();
            gain_ps = before_ps - delay_ps;
            if gain_ps <= tolerance * delay_ps || delay_ps - HOPEFUL_ROUNDS * gain_ps > rival_ps {
                break;
            }
        }
        Polished { delay_ps, last_gain: gain_ps / delay_ps }
    }
}

/// Never slower than any of `seeds`, of which the first is the path as drawn. The residual is the
/// share that the last change gained.
///
/// It has converged if a grid was searched, the local search ran out of better neighbours, and the
/// last round of polishing gained no more than a neighbour must.
pub(super) fn optimum<'a>(
    route: &Route,
    seeds: impl Iterator<Item = &'a Placement>,
    inverters: Inverters,
    progress: &dyn Fn(f64),
) -> (Placement, Ending) {
    let mut seeds: Vec<_> = seeds.cloned().collect();
    let mut polisher = Polisher { route, newton: Newton::default(), work: 0 };
    let mut sized = seeds[0].clone();
    polisher.newton.minimise(&sized.chain, &mut sized.sizes);
    let on_grid = grid::search(route, &sized, inverters)
        .or_else(|| search_in_pieces(route, &sized, inverters))
        .filter(|found| found.gates.len() <= MAX_STAGES);
    let has_grid = on_grid.is_some();
    seeds.extend(on_grid);
    let mut best = sized;
    let mut best_ps = f64::INFINITY;
    for mut seed in seeds.into_iter().rev().filter(|seed| seed.gates.len() <= MAX_STAGES) {
        let delay_ps = polisher.polish(&mut seed, FOR_SEEDS, best_ps).delay_ps;
        if delay_ps < best_ps {
            best = seed;
            best_ps = delay_ps;
        }
    }
    let mut ending = search_locally(&mut polisher, &mut best, best_ps, inverters, progress);
    let last_gain = polisher.polish(&mut best, FINE, f64::INFINITY).last_gain;
    if last_gain > ROUGH {
        ending = Ending { status: Status::OutOfSteps, residual: last_gain, ..ending };
    }
    if !has_grid {
        ending.status = Status::OutOfSteps;
    }
    (best, ending)
}

/// Tries the neighbours at each drawn gate in turn, until none has had a better one since the last
/// change.
fn search_locally(
    polisher: &mut Polisher,
    best: &mut Placement,
    mut best_ps: f64,
    inverters: Inverters,
    progress: &dyn Fn(f64),
) -> Ending {
    let route = polisher.route;
    let stages = route.chain.links.len();
    let mut unimproved = 0;
    let mut ending = Ending { status: Status::Converged, steps: 0, residual: 0.0 };
    for stage in (0..stages).cycle() {
        progress(0.3 + 0.7 * polisher.work as f64 / MOST_WORK as f64);
        if unimproved == stages {
            break;
        }
        if polisher.work > MOST_WORK {
            ending.status = Status::OutOfSteps;
            break;
        }
        ending.steps += 1;
        unimproved += 1;
        for mut trial in neighbours(route, best, stage, inverters) {
            let delay_ps = polisher.polish(&mut trial, ROUGH, best_ps).delay_ps;
            if delay_ps < best_ps * (1.0 - ROUGH) {
                ending.residual = 1.0 - delay_ps / best_ps;
                *best = trial;
                best_ps = delay_ps;
                unimproved = 0;
            }
        }
    }
    ending
}

/// For a path too long for one grid: every few gates, one is held in place while the grid is
/// searched.
fn search_in_pieces(route: &Route, sized: &Placement, inverters: Inverters) -> Option<Placement> {
    let mut spread = sized.clone();
    lgr::segment(route, &mut spread);
    let design = route.design_of(&spread);
    PIECE_LENGTHS.into_iter().find_map(|every| {
        let (pieces, drawn) = Route::new(&design, &spread.sizes, |stage| stage % every == 0);
        let found = grid::search(&pieces, &drawn, inverters)?;
        let mut entries: Vec<_> = found.entries().collect();
        for entry in &mut entries {
            // From a share of its piece to one of its whole section.
            let piece = pieces.sections[entry.gate.section].stages.clone();
            entry.gate.section = spread.gates[piece.start].section;
            entry.share *= spread.shares[piece].iter().sum::<f64>();
        }
        Some(route.place(&entries))
    })
}

/// Placements that differ from `from` in the inverters after one drawn gate.
fn neighbours(
    route: &Route,
    from: &Placement,
    stage: usize,
    inverters: Inverters,
) -> Vec<Placement> {
    let entries: Vec<_> = from.entries().collect();
    let step = inverters.step();
    let Some(at) = from.gates.iter().position(|gate| gate.origin == Some(stage)) else {
        return Vec::new();
    };
    let is_added = |gate: &&Placed| gate.origin.is_none();
    let after = from.gates[at + 1..].iter().take_while(is_added).count();
    let before = from.gates[..at].iter().rev().take_while(is_added).count();
    let is_movable = route.sections[from.gates[at].section].stages.start != stage;
    let mut trials = Vec::new();
    let mut changed = |change: &dyn Fn(&mut Vec<Entry>)| {
        let mut entries = entries.clone();
        change(&mut entries);
        let mut trial = route.place(&entries);
        lgr::segment(route, &mut trial);
        trials.push(trial);
    };
    // More inverters in the middle of those after it, or fewer.
    if inverters != Inverters::None && entries.len() + step <= MAX_STAGES {
        let middle = at + after.div_ceil(2);
        let Entry { gate, size, .. } = entries[middle];
        let inverter = Entry {
            gate: Placed { origin: None, ..gate },
            size: route.inverter.clamp(size),
            share: 0.0,
        };
        changed(&|entries| drop(entries.splice(middle + 1..middle + 1, vec![inverter; step])));
    }
    if after >= step {
        let first = at + 1 + (after - step) / 2;
        changed(&|entries| drop(entries.drain(first..first + step)));
    }
    // The gate itself, moved past inverters either way.
    if is_movable && after >= step {
        changed(&|entries| entries[at..=at + step].rotate_left(1));
    }
    if is_movable && before >= step {
        changed(&|entries| entries[at - step..=at].rotate_right(1));
    }
    trials
}

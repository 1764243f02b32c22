//! Finds an ECO for a block: discrete gate sizing and buffer insertion by Lagrangian relaxation
//! (LR).
//!
//! The cost is −WNS, plus a share of −TNS, plus weighted area and design-rule violations
//! ([`problem`]). Relaxing the arrival-time constraints gives each timing arc a multiplier λ, and
//! leaves the subproblem of minimising L = Σ λ·delay + weighted area. Each round ([`search`]):
//!
//! 1. updates the multipliers from the slacks, and keeps their flow conserved ([`multipliers`]);
//! 2. finds L's sensitivity to the delay, the slew and the load at each pin ([`prices`]);
//! 3. lowers L greedily, by choosing each gate's cell in topological order ([`sizing`]), or in
//!    every other round by adding or removing one buffer on each net ([`buffering`]);
//! 4. times the block, reverts changes that broke hold or a design rule, and keeps the best ECO.
//!
//! Timing recovery and area recovery then try single changes on the full timer ([`recovery`]). If
//! every target was met, and the area has grown notably or is to be recovered, it all runs again
//! with a larger area weight.
//!
//! # Sources
//!
//! - Chen, Chu and Wong, "Fast and exact simultaneous gate and wire sizing by Lagrangian
//!   relaxation", IEEE TCAD, 1999: the relaxation, and the flow condition on the multipliers.
//! - Flach, Reimann, Posser, Johann and Reis, "Effective method for simultaneous gate sizing and
//!   Vth assignment using Lagrangian relaxation", IEEE TCAD, 2014, is the nearest in outline:
//!   library cells chosen one gate at a time, sensitivities to slew, and greedy recovery after LR.
//!
//! # Departures
//!
//! - Cells are discrete and NLDM delays are not convex, so Chen's proof of optimality does not
//!   hold. There is no lower bound, and the result is only the best that was seen.
//! - Both papers minimise area or power under a delay limit. Here slack comes first, area is a
//!   weighted term, and a cell keeps its Vt.
//! - The multipliers move by an exponential of the slack, not by Chen's additive subgradient step
//!   or by Flach's power of a ratio of times.
//! - Flach refuses a cell that worsens the local slack too much. Here a convex penalty resists it.
//! - Neither paper inserts buffers. That step is our own, and is not van Ginneken's algorithm.
//!
//! # Constants
//!
//! Unless its comment derives it, each constant in this module is a judgement, and no optimum. The
//! designs in docs/accuracy.md were in view when they were set, so run those after changing one.

mod buffering;
mod multipliers;
mod prices;
mod problem;
mod recovery;
mod search;
mod sizing;

use super::ids::InstanceId;
use super::timer::Timer;
use problem::Problem;
pub use problem::RepairOptions;
use search::{Search, Until};
use ule_core::error::{Error, Result};

/// Once every target is met, the search is run again with the area weight multiplied by each of
/// these, until one run meets them too. The bolder is first, since it saves more if it succeeds.
const AREA_WEIGHT_FACTORS: [f64; 2] = [25.0, 5.0];
/// Each such run takes as long as the first, which is not worth it to win back less than this
/// share of the area.
const NOTABLE_GROWTH: f64 = 0.01;
/// The least divisor, in ps, fF or area. It is far below any real one, and only keeps 0/0 away.
const TINY: f64 = 1e-9;

/// Leaves the block with the best ECO that was found. `progress` is told the share that is done.
pub fn repair(timer: &mut Timer, options: RepairOptions, progress: &dyn Fn(f64)) {
    let problem = Problem::new(timer, options);
    if problem.shortfall_ps(timer) == 0.0 && !options.recovers_area {
        return;
    }
    let Some(keeping_slack) = problem.keeping_slack(timer) else {
        return solve(timer, problem, progress);
    };
    // Positive slack is spent only if that fixes more design-rule violations.
    let start = timer.block().edits();
    solve(timer, keeping_slack, &|share| progress(share / 2.0));
    let first_eco = timer.block().edits();
    let violations_left = timer.violations().count();
    if violations_left > 0 {
        timer.restore(&start);
        solve(timer, problem, &|share| progress(0.5 + share / 2.0));
        if timer.violations().count() >= violations_left {
            timer.restore(&first_eco);
        }
    }
}

fn solve(timer: &mut Timer, problem: Problem, progress: &dyn Fn(f64)) {
    let given_area = timer.block().area();
    let mut search = Search::new(timer, problem.clone());
    search.run(Until::TargetsAreMet, &|share| progress(0.5 * share));
    if !search.cost().misses_targets {
        reduce_area(&mut search, problem, given_area, &|share| progress(0.5 + 0.5 * share));
    }
}

/// The first ECO to meet every target is seldom the smallest that can. `problem` is as it was
/// before the search froze any cell or net.
fn reduce_area(search: &mut Search, problem: Problem, given_area: f64, progress: &dyn Fn(f64)) {
    let first_eco = search.timer.block().edits();
    let first_area = search.timer.block().area();
    if problem.options.recovers_area || first_area > (1.0 + NOTABLE_GROWTH) * given_area {
        for (run, factor) in AREA_WEIGHT_FACTORS.into_iter().enumerate() {
            search.problem = problem.clone();
            search.problem.area_weight *= factor;
            search.restart_from_given();
            search.run(Until::GainsEnd, &|share| {
                progress((run as f64 + share) / AREA_WEIGHT_FACTORS.len() as f64)
            });
            if search.has_met_targets() && search.timer.block().area() <= first_area {
                return;
            }
        }
    }
    search.problem = problem;
    search.timer.restore(&first_eco);
    search.restart_from_here();
    search.recover_area();
}

/// Adds the buffer that does most good on a gate's wire, or least harm, and times the block.
pub fn best_buffer(timer: &mut Timer, gate: InstanceId) -> Result<InstanceId> {
    let options = RepairOptions { adds_buffers: true, recovers_area: false };
    let mut problem = Problem::new(timer, options);
    // Every path counts, even where timing is met.
    problem.target_slack_ps = f64::MAX;
    let mut search = Search::new(timer, problem);
    let prices = search.update_multipliers().prices;
    let block = search.timer.block();
    let nets = block
        .outputs_of(gate)
        .filter_map(|pin| block.pins[pin].net)
        .filter(|&net| search.problem.takes_buffers[block.labels[net].whole]);
    let proposals = nets.filter_map(|net| {
        Some((net, buffering::propose(search.timer, &prices, &search.problem, net)?))
    });
    let best = proposals.max_by(|a, b| a.1.gain_ps.total_cmp(&b.1.gain_ps));
    let added = best.and_then(|(net, proposal)| buffering::add(timer, net, proposal));
    timer.update();
    added.ok_or_else(|| {
        Error::new(
            "its net carries a clock, has several drivers or no sinks, or is kept by the \
             constraints, so it takes no buffer",
        )
    })
}

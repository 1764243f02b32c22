//! A search for the sizes that a simulator finds fastest.
//!
//! Each round nudges every free gate up and down, and simulates. A parabola in ln x through the
//! three delays gives that gate's best size. The gates then move together, and as far along that
//! way as helps. No delay model plays a part.
//!
//! The method is our own. It is nearest to Newton's with a diagonal Hessian from central
//! differences, and it falls back on the best single nudge, as a compass search does.

use ule_core::delay::Chain;
use ule_core::error::Result;
use ule_core::model::Design;

/// In ln x. A smaller nudge is lost in the simulator's choice of time steps.
const NUDGE: f64 = 0.2;
/// In ln x, so a factor of two. A parabola through three near points says little further off.
const LONGEST_STEP: f64 = 0.7;
/// Of the joint step. Each gate's step takes the others as still, so together they may go too far
/// or fall short.
const STEP_SHARES: [f64; 3] = [1.0, 0.5, 2.0];
/// It bounds the wait, since a round takes two simulations for each gate.
const MOST_ROUNDS: usize = 6;
/// A round that gains less than this share is the last. It is ngspice's default tolerance.
const LEAST_GAIN: f64 = 1e-3;

#[derive(Debug, Clone)]
pub struct Found {
    pub sizes: Vec<f64>,
    /// At the start, and after each round.
    pub delays_ps: Vec<f64>,
    /// False if it was still gaining in its last round.
    pub has_settled: bool,
}

impl Found {
    pub fn delay_ps(&self) -> f64 {
        self.delays_ps[self.delays_ps.len() - 1]
    }
}

/// About how many delays a search asks for, for its progress: one round, and sometimes two.
pub fn usual_runs(design: &Design) -> usize {
    4 + 3 * Chain::new(design).links.iter().filter(|link| link.is_free()).count()
}

/// Keeps to the design's pins and limits.
pub fn search(
    design: &Design,
    start: &[f64],
    delay_ps: &dyn Fn(&[f64]) -> Result<f64>,
) -> Result<Found> {
    let links = Chain::new(design).links;
    let mut found =
        Found { sizes: start.to_vec(), delays_ps: vec![delay_ps(start)?], has_settled: false };
    while !found.has_settled && found.delays_ps.len() <= MOST_ROUNDS {
        let from = found.sizes.clone();
        let before_ps = found.delay_ps();
        let mut best_ps = before_ps;
        let mut try_sizes = |sizes: Vec<f64>, is_allowed: bool| {
            let trial_ps = if sizes == from { before_ps } else { delay_ps(&sizes)? };
            if is_allowed && trial_ps < best_ps {
                found.sizes = sizes;
                best_ps = trial_ps;
            }
            Result::Ok(trial_ps)
        };
        let mut steps = vec![0.0; from.len()];
        for stage in (0..from.len()).filter(|&stage| links[stage].is_free()) {
            // A nudge past a gate's limit still gives the slope.
            let mut nudged_ps = |by: f64| {
                let mut sizes = from.clone();
                sizes[stage] *= by.exp();
                let is_allowed = links[stage].clamp(sizes[stage]) == sizes[stage];
                try_sizes(sizes, is_allowed)
            };
            steps[stage] = step_to_least([nudged_ps(-NUDGE)?, before_ps, nudged_ps(NUDGE)?]);
        }
        for share in STEP_SHARES {
            let moved =
                |stage: usize| links[stage].clamp(from[stage] * (share * steps[stage]).exp());
            try_sizes((0..from.len()).map(moved).collect(), true)?;
        }
        found.delays_ps.push(best_ps);
        found.has_settled = best_ps > before_ps * (1.0 - LEAST_GAIN);
    }
    Ok(found)
}

/// From the delays one nudge below, here, and one nudge above. With no least point, it is one nudge
/// downhill.
fn step_to_least([below, here, above]: [f64; 3]) -> f64 {
    let bend = below - 2.0 * here + above;
    let nudges = if bend > 0.0 { (below - above) / (2.0 * bend) } else { (below - above).signum() };
    (NUDGE * nudges).clamp(-LONGEST_STEP, LONGEST_STEP)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deck::Process;
    use crate::{Program, counted_delay_ps, simulate};
    use serde_json::json;
    use ule_core::samples::{assert_close, path, sketch};

    /// 269.34 ps is an independent solver's optimum.
    #[test]
    fn from_far_off_it_finds_the_optimum_of_a_known_delay() {
        let design = sketch();
        let found = search(&design, &design.size().le.sizes(), &|sizes| Ok(design.delay_ps(sizes)))
            .unwrap();
        assert_close(found.delay_ps(), 269.34, 2e-3);
        assert_eq!(found.sizes[0], 4.0);
    }

    /// Either of two gates gains by growing alone, and every joint move loses.
    #[test]
    fn it_does_not_settle_while_a_single_nudge_gains() {
        let design = sketch();
        let start = design.size().ule.sizes();
        let saddle_ps = |sizes: &[f64]| {
            let moved = |stage: usize| (sizes[stage] / start[stage]).ln();
            let others: f64 = (3..sizes.len()).map(|stage| moved(stage).powi(2)).sum();
            Ok(100.0 - 5.0 * (moved(1) + moved(2)) + 1000.0 * (moved(1) * moved(2)).abs() + others)
        };
        let found = search(&design, &start, &saddle_ps).unwrap();
        assert_close(found.delays_ps[1], 100.0 - 5.0 * NUDGE, 1e-9);
        assert!(found.delays_ps.len() > 2);
    }

    /// As in the ULE paper's Fig. 8. The search knows nothing of ULE, so each checks the other.
    #[test]
    #[ignore = "needs ngspice"]
    fn from_les_sizes_ngspice_leads_it_to_ules_delay() {
        let wire = json!({"length_um": 1000, "layer": "intermediate"});
        let stages = json!([
            {"gate": "inv", "size": 8, "wire": wire},
            {"gate": "nand2", "wire": wire},
            {"gate": "nor2", "wire": wire},
            {"gate": "inv", "wire": wire},
        ]);
        let design = path("ule-65nm", stages, 10.0);
        let process = Process::new(&design.technology, None);
        let simulated_ps = |sizes: &[f64]| {
            Ok(counted_delay_ps(&design, &simulate(&Program, &design, sizes, &process)?))
        };
        let sizing = design.size();
        let found = search(&design, &sizing.le.sizes(), &simulated_ps).unwrap();
        let ule_ps = simulated_ps(&sizing.ule.sizes()).unwrap();
        assert!(found.has_settled && found.delay_ps() < 0.8 * found.delays_ps[0], "{found:?}");
        assert_close(found.delay_ps(), ule_ps, 0.01);
    }
}

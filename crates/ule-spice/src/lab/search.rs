//! A search for the sizes that a simulator finds fastest.
//!
//! Each round nudges every free gate up and down, and simulates. A parabola in ln x through the
//! three delays gives that gate's best size. The gates then move together, and as far along that
//! way as helps. No delay model plays a part.

use ule_core::delay::Chain;
use ule_core::error::Result;
use ule_core::model::Design;

/// In ln x. A smaller nudge is lost in the simulator's choice of time steps.
const NUDGE: f64 = 0.2;
const LONGEST_STEP: f64 = 0.7;
const MOST_ROUNDS: usize = 6;
/// A round that gains less than this share is the last.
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

/// About how many delays a search asks for.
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
        let mut steps = vec![0.0; from.len()];
        for stage in (0..from.len()).filter(|&stage| links[stage].is_free()) {
            let nudged_ps = |by: f64| {
                let mut sizes = from.clone();
                sizes[stage] *= by.exp();
                delay_ps(&sizes)
            };
            steps[stage] = step_to_least([nudged_ps(-NUDGE)?, before_ps, nudged_ps(NUDGE)?]);
        }
        let mut best_ps = before_ps;
        for share in [1.0, 0.5, 2.0] {
            let moved =
                |stage: usize| links[stage].clamp(from[stage] * (share * steps[stage]).exp());
            let sizes: Vec<_> = (0..from.len()).map(moved).collect();
            let trial_ps = if sizes == from { before_ps } else { delay_ps(&sizes)? };
            if trial_ps < best_ps {
                (found.sizes, best_ps) = (sizes, trial_ps);
            }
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
    use ule_core::samples::{assert_close, sketch};

    /// 269.34 ps is an independent solver's optimum.
    #[test]
    fn from_far_off_it_finds_the_optimum_of_a_known_delay() {
        let design = sketch();
        let found = search(&design, &design.size().le.sizes(), &|sizes| Ok(design.delay_ps(sizes)))
            .unwrap();
        assert_close(found.delay_ps(), 269.34, 2e-3);
        assert_eq!(found.sizes[0], 4.0);
    }
}

//! Sizing under a model that carries slew. ULE's sizes are close, so a search along one gate at a
//! time finishes the job.
//!
//! It is plain coordinate descent, with a parabola through three points for each step.

use super::ending::{Ending, Status};
use crate::delay::{Chain, Link, Model};
use crate::error::Result;
use crate::model::Design;
use crate::model::fit::Edges;
use crate::timing::Graph;
use crate::timing::path::net_of;

/// A size changes the slew into the stages after it, and that has mostly died away after this many.
/// Each pass ends by timing the whole path, which shows what that missed.
const REACH: usize = 2;
/// A guard on the time, by judgement. Reaching it is reported.
const MOST_PASSES: usize = 25;
/// A pass that gains less than this share of the delay ends the search. It is a hundredth of the
/// fitted models' error.
const LEAST_GAIN: f64 = 1e-4;
/// In ln x, the step that measures the slope and the curvature. A judgement: much smaller, and the
/// curvature is lost in the graph's rounding; much larger, and the delay is no parabola.
const PROBE: f64 = 0.05;
/// In ln x, a factor of 1.5. A judgement of how far a parabola from such near points can be
/// trusted.
const LONGEST_STEP: f64 = 0.4;
/// The slower edge is taken as this norm of the two, which is 1.1% too high where they are equal. A
/// higher one is truer, but has a sharper corner to stall in.
const NORM: i32 = 64;

/// Nearly the slower edge's delay, but smooth where the two cross, so that the search does not
/// stall there.
fn slower(delays_ps: Edges<f64>) -> f64 {
    let most = delays_ps.most();
    most * (1.0 + (delays_ps.rise.min(delays_ps.fall) / most).powi(NORM))
        .powf(1.0 / f64::from(NORM))
}

/// Sizes that make the slower edge faster than `start` does, or else `start`. The residual is the
/// last pass's gain. If it stalled, that is what the pass lost, or what a probe showed that it
/// missed.
pub fn sizes_for(design: &Design, model: Model, start: &[f64]) -> Result<(Vec<f64>, Ending)> {
    let graph = Graph::of_path(design, model, start)?;
    let mut search = Search { graph, sizes: start.to_vec(), path_ps: Edges::default() };
    let start_ps = search.time_path();
    let links = Chain::new(design).links;
    let mut ending = Ending { status: Status::OutOfSteps, steps: 0, residual: 0.0 };
    while ending.steps < MOST_PASSES && ending.status == Status::OutOfSteps {
        let before_ps = slower(search.path_ps);
        let mut missed_ps = 0f64;
        for (stage, link) in links.iter().enumerate().skip(1).filter(|(_, link)| link.is_free()) {
            missed_ps = missed_ps.max(search.improve(stage, link));
        }
        let gain = 1.0 - slower(search.time_path()) / before_ps;
        ending = after_pass(ending.steps + 1, gain, missed_ps / before_ps);
    }
    let is_faster = search.path_ps.most() < start_ps.most();
    Ok((if is_faster { search.sizes } else { start.to_vec() }, ending))
}

/// A pass that gains little has converged only if it also lost little and missed little. Both
/// figures are shares of the delay.
fn after_pass(steps: usize, gain: f64, missed: f64) -> Ending {
    let doubt = missed.max(-gain);
    let (status, residual) = if gain >= LEAST_GAIN {
        (Status::OutOfSteps, gain)
    } else if doubt >= LEAST_GAIN || gain.is_nan() {
        (Status::Stalled, doubt)
    } else {
        (Status::Converged, gain)
    };
    Ending { status, steps, residual }
}

struct Search {
    graph: Graph,
    sizes: Vec<f64>,
    /// The whole path's delays, kept up by the changes that are seen near each gate.
    path_ps: Edges<f64>,
}

impl Search {
    fn time_path(&mut self) -> Edges<f64> {
        self.graph.update();
        self.path_ps = self.graph.signals(net_of(self.sizes.len() - 1)).delays_ps();
        self.path_ps
    }

    /// Gives a stage a size, and gives the arrivals a little way after it.
    fn nearby_ps(&mut self, stage: usize, size: f64) -> Edges<f64> {
        let last = net_of((stage + REACH).min(self.sizes.len() - 1));
        self.graph.set_size(net_of(stage), size);
        self.graph.update_through(last);
        self.graph.signals(last).delays_ps()
    }

    /// One parabolic step in ln x. Gives the time by which a probe within the gate's limits beat
    /// the size that it ends with.
    fn improve(&mut self, stage: usize, link: &Link) -> f64 {
        let size = self.sizes[stage];
        let path_ps = self.path_ps;
        let was_ps = self.nearby_ps(stage, size);
        let mut path_with = |size: f64| {
            let nearby_ps = self.nearby_ps(stage, size);
            Edges::new(|edge| path_ps[edge] + nearby_ps[edge] - was_ps[edge])
        };
        let probes = [-PROBE, PROBE].map(|step| size * step.exp());
        let [below, above] = probes.map(|probe| slower(path_with(probe)));
        let curvature = (below + above - 2.0 * slower(path_ps)).max(1e-300);
        let step = (PROBE * (below - above) / (2.0 * curvature)).clamp(-LONGEST_STEP, LONGEST_STEP);
        let trial = link.clamp(size * step.exp());
        let trial_ps = path_with(trial);
        if slower(trial_ps) < slower(path_ps) {
            self.sizes[stage] = trial;
            self.path_ps = trial_ps;
        }
        self.graph.set_size(net_of(stage), self.sizes[stage]);
        let allowed = probes.into_iter().zip([below, above]);
        let allowed = allowed.filter(|&(probe, _)| link.clamp(probe) == probe);
        allowed.map(|(_, probe_ps)| slower(self.path_ps) - probe_ps).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_that_loses_time_or_misses_a_gain_has_not_converged() {
        let status = |gain: f64, missed: f64| after_pass(1, gain, missed).status;
        assert_eq!(status(1e-6, 0.0), Status::Converged);
        assert_eq!(status(1e-2, 1e-2), Status::OutOfSteps);
        assert_eq!(status(-1e-2, 0.0), Status::Stalled);
        assert_eq!(status(0.0, 1e-2), Status::Stalled);
    }
}

//! Sizing under a model that carries slew. ULE's sizes are close, so a search along one gate at a time finishes the job.

use crate::delay::timing::{Signal, Timer};
use crate::model::fit::{Edge, Edges};

/// A size changes the slew into the stages after it, and that has died away after this many.
const REACH: usize = 3;
const MOST_PASSES: usize = 25;

/// Nearly the slower edge's delay, but smooth where the two cross, so that the search does not stall there.
fn slower(delays_ps: Edges<f64>) -> f64 {
    let most = delays_ps.most();
    most * (1.0 + (delays_ps.rise.min(delays_ps.fall) / most).powi(64)).powf(1.0 / 64.0)
}

/// Sizes that make the slower edge faster than `start` does, or else `start`.
pub(crate) fn sizes_for(timer: &Timer, start: &[f64]) -> Vec<f64> {
    let (mut sizes, start_ps) = (start.to_vec(), timer.timing(start).delays_ps());
    let mut now_ps = start_ps;
    for _ in 0..MOST_PASSES {
        let before_ps = slower(now_ps);
        let mut inputs = Edges::new(|edge| Signal::input(timer.design, edge));
        for stage in 1..sizes.len() {
            if timer.chain.links[stage].is_free() {
                improve(timer, &mut sizes, stage, inputs, &mut now_ps);
            }
            inputs = Edges::new(|edge| timer.step(&sizes, stage - 1, inputs[edge]).output);
        }
        now_ps = timer.timing(&sizes).delays_ps();
        if slower(now_ps) > before_ps * (1.0 - 1e-4) {
            break;
        }
    }
    if now_ps.most() < start_ps.most() { sizes } else { start.to_vec() }
}

/// One parabolic step in ln x. `inputs` arrive at the stage before.
fn improve(timer: &Timer, sizes: &mut [f64], stage: usize, inputs: Edges<Signal>, path_ps: &mut Edges<f64>) {
    const PROBE: f64 = 0.05;
    let size = sizes[stage];
    let mut nearby_ps = |size: f64| {
        sizes[stage] = size;
        Edges::new(|edge: Edge| {
            timer.steps(sizes, stage - 1, inputs[edge]).take(REACH + 1).map(|step| step.delay_ps).sum::<f64>()
        })
    };
    let was_ps = nearby_ps(size);
    let mut path_with = |size: f64| {
        let nearby_ps = nearby_ps(size);
        Edges::new(|edge| path_ps[edge] + nearby_ps[edge] - was_ps[edge])
    };
    let [below, above] = [-PROBE, PROBE].map(|step| slower(path_with(size * step.exp())));
    let curvature = (below + above - 2.0 * slower(*path_ps)).max(1e-300);
    let trial =
        timer.chain.links[stage].clamp(size * (PROBE * (below - above) / (2.0 * curvature)).clamp(-0.4, 0.4).exp());
    let trial_ps = path_with(trial);
    (sizes[stage], *path_ps) = if slower(trial_ps) < slower(*path_ps) { (trial, trial_ps) } else { (size, *path_ps) };
}

//! Fits XLE and the physical model to every stage of many random paths, so that each gate is measured with the
//! waveforms and the loads that it meets in use.

use crate::delay::Chain;
use crate::delay::arc::{Signal, TimeConstants};
use crate::delay::models::physical::Transistor;
use crate::delay::models::xle::Terms;
use crate::formats::number::rounded;
use crate::model::fit::{Edge, Edges, Fit, PhysicalFit, Weights};
use crate::model::{Design, Gate, PinnedSize, Rc, Stage, Technology, Topology, Wire};
use crate::solve::regression::LeastSquares;
use crate::timing::path::{Step, Timing};
use fastrand::Rng;

const SEED: u64 = 2001;
/// Unknowns for each edge of each pin: five of its own, and two as a load.
const PER_EDGE: usize = 7;
const SHARED: usize = 6;

/// Wires are in units of R0 and C0, so that the paths cover the same range in τ in any process.
pub(super) fn random_paths(technology: &Technology, fit: &Fit, count: usize) -> Vec<Design> {
    let random = &mut Rng::with_seed(SEED);
    let mut path = || {
        let mut stages: Vec<_> = (0..random.u8(3..=7)).map(|_| random_stage(technology, fit, random)).collect();
        stages[0].pinned = Some(PinnedSize::Size(spread(random, 1.0, 64.0)));
        let input_slew_ps = Some(technology.tau_ps() * spread(random, 1.5, 60.0));
        let design = Design {
            input_slew_ps,
            ..Design::new(technology.clone(), stages, technology.c0_ff * spread(random, 2.0, 300.0))
        };
        let sizes: Vec<_> =
            design.size().ule.stages.iter().map(|stage| stage.size * spread(random, 0.4, 2.5)).collect();
        design.pinned_at(&sizes, PinnedSize::Size)
    };
    (0..count).map(|_| path()).collect()
}

/// Uniform on a logarithmic scale.
fn spread(random: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(random.f64())
}

fn random_stage(technology: &Technology, fit: &Fit, random: &mut Rng) -> Stage {
    // The gates that are used most are drawn more often.
    let is_common = |gate: Topology, pin: u8| {
        pin == 1 && matches!(gate, Topology::Inv | Topology::Nand(2..=3) | Topology::Nor(2..=3))
    };
    let only_common = random.f64() < 0.4;
    let choices: Vec<_> = fit.gates.iter().filter(|gate| !only_common || is_common(gate.gate, gate.pin)).collect();
    let gate = choices[random.u32(..choices.len() as u32) as usize];
    let shortest = if random.f64() < 0.2 { 100.0 } else { 0.2 };
    let is_thick = random.f64() < 0.3;
    let c_in_c0 = spread(random, shortest, 1000.0);
    let r_in_r0 = c_in_c0 * if is_thick { spread(random, 5e-6, 1e-4) } else { spread(random, 2e-4, 6e-4) };
    let wire = Some(Wire::Lumped(Rc { r_ohm: r_in_r0 * technology.r0_ohm, c_ff: c_in_c0 * technology.c0_ff }));
    let mut side_load = || if random.f64() < 0.1 { technology.c0_ff * spread(random, 2.0, 200.0) } else { 0.0 };
    Stage {
        pin: gate.pin - 1,
        wire,
        near_load_ff: side_load(),
        far_load_ff: side_load(),
        ..Stage::new(Gate::Standard(gate.gate))
    }
}

/// One stage of one simulation.
struct Sample {
    gate: usize,
    next: Option<usize>,
    input: Signal,
    loading: TimeConstants,
    measured: Step,
}

impl Sample {
    /// What its errors are measured against. Its own delay would not do: with a slow input that can be zero.
    fn scale_ps(&self) -> f64 {
        self.loading.effort_ps + self.loading.parasitic_ps + self.loading.wire_ps + 0.15 * self.input.slew_ps
    }
}

fn samples(fit: &Fit, designs: &[Design], timings: &[Timing]) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (design, timing) in designs.iter().zip(timings) {
        let chain = Chain::new(design);
        let sizes = design.size().ule.sizes();
        let gates: Vec<_> =
            design.stages.iter().filter_map(|stage| fit.position(stage.gate.topology()?, stage.pin)).collect();
        for edge in Edge::BOTH {
            let mut input = Signal::input(design, edge);
            for (stage, &measured) in timing[edge].iter().enumerate() {
                samples.push(Sample {
                    gate: gates[stage],
                    next: gates.get(stage + 1).copied(),
                    input,
                    loading: TimeConstants::of_stage(&chain, &sizes, stage),
                    measured,
                });
                input = measured.output;
            }
        }
    }
    samples
}

/// Fills in both models, their errors and the range.
pub(super) fn complete(fit: &mut Fit, technology: &Technology, designs: &[Design], timings: &[Timing]) {
    let samples = samples(fit, designs, timings);
    let tau_ps = technology.tau_ps();
    fit_xle(fit, &samples, tau_ps);
    for (gate, edge) in (0..fit.gates.len()).flat_map(|gate| Edge::BOTH.map(|edge| (gate, edge))) {
        let own: Vec<_> = samples.iter().filter(|sample| (sample.gate, sample.input.edge) == (gate, edge)).collect();
        let transistor = Transistor::new(fit, technology, edge);
        let cin_ff = fit.gates[gate].cin * technology.c0_ff;
        let mean_error = |delay_ps: &dyn Fn(&Sample) -> f64| {
            let errors =
                own.iter().map(|sample| (delay_ps(sample) - sample.measured.delay_ps).abs() / sample.scale_ps());
            rounded(errors.sum::<f64>() / own.len().max(1) as f64, 2)
        };
        let mut result = fit.gates[gate].edges[edge];
        result.physical = fit_physical(transistor, cin_ff, &own);
        result.physical_error =
            mean_error(&|sample| transistor.drive(&result.physical, cin_ff, &sample.loading, sample.input.slew_ps).0);
        result.xle_error = mean_error(&|sample| {
            let next = sample.next.map(|next| fit.gates[next].edges[edge.inverted()].as_load).unwrap_or_default();
            Terms::new(&sample.loading, sample.input, tau_ps).weighted(&result, &fit.shared[edge], next).0
        });
        fit.gates[gate].edges[edge] = result;
    }
    // The very largest values are too rare to vouch for.
    let reach = |of: fn(&Sample) -> f64| {
        let mut values: Vec<_> = samples.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        rounded(values[values.len() * 998 / 1000] / tau_ps, 2)
    };
    fit.range.slew = reach(|sample| sample.input.slew_ps);
    fit.range.effort = reach(|sample| sample.loading.effort_ps);
    fit.range.wire = reach(|sample| sample.loading.wire_ps);
}

fn fit_xle(fit: &mut Fit, samples: &[Sample], tau_ps: f64) {
    let first_of = |gate: usize, edge: Edge| 2 * SHARED + PER_EDGE * (2 * gate + edge as usize);
    let solve = |target: fn(&Step) -> f64| {
        let mut system = LeastSquares::new(first_of(fit.gates.len(), Edge::Rise), 1e-5);
        for sample in samples {
            let terms = Terms::new(&sample.loading, sample.input, tau_ps);
            let edge = sample.input.edge;
            let load = sample.next.into_iter().flat_map(|next| (first_of(next, edge.inverted()) + 5..).zip(terms.load));
            let factors: Vec<_> = (SHARED * edge as usize..)
                .zip(terms.shared)
                .chain((first_of(sample.gate, edge)..).zip(terms.gate))
                .chain(load)
                .collect();
            system.observe(&factors, target(&sample.measured), sample.scale_ps());
        }
        system.solve()
    };
    let solved = Weights { delay: solve(|step| step.delay_ps), slew: solve(|step| step.output.slew_ps) };
    fn part<const N: usize>(solved: &Weights<Vec<f64>>, first: usize) -> Weights<[f64; N]> {
        let take = |all: &[f64]| std::array::from_fn(|index| (all[first + index] * 1e3).round() / 1e3 + 0.0);
        Weights { delay: take(&solved.delay), slew: take(&solved.slew) }
    }
    fit.shared = Edges::new(|edge| part(&solved, SHARED * edge as usize));
    for (index, gate) in fit.gates.iter_mut().enumerate() {
        for edge in Edge::BOTH {
            (gate.edges[edge].xle, gate.edges[edge].as_load) =
                (part(&solved, first_of(index, edge)), part(&solved, first_of(index, edge) + 5));
        }
    }
}

/// Damped Gauss-Newton. The first three unknowns are logarithms, which keeps them positive.
fn fit_physical(transistor: Transistor, cin_ff: f64, samples: &[&Sample]) -> PhysicalFit {
    /// The slew counts for less than the delay, since only a part of it becomes delay.
    const SLEW_WEIGHT: f64 = 0.15;
    const NUDGE: f64 = 1e-5;
    let gate =
        |v: [f64; 4]| PhysicalFit { stack: v[0].exp(), diffusion: v[1].exp(), coupling: v[2].exp(), offset: v[3] };
    let misses = |values: [f64; 4], sample: &Sample| {
        let (delay_ps, slew_ps) = transistor.drive(&gate(values), cin_ff, &sample.loading, sample.input.slew_ps);
        [sample.measured.delay_ps - delay_ps, SLEW_WEIGHT * (sample.measured.output.slew_ps - slew_ps)]
    };
    let mut values = [0.0, -0.5, -1.5, 0.0];
    for _ in 0..60 {
        let mut system = LeastSquares::new(4, 0.02);
        for (sample, which) in samples.iter().flat_map(|sample| [(sample, 0), (sample, 1)]) {
            let miss = misses(values, sample)[which];
            let slope = |unknown: usize| {
                let nudged = std::array::from_fn(|index| values[index] + if index == unknown { NUDGE } else { 0.0 });
                (unknown, (miss - misses(nudged, sample)[which]) / NUDGE)
            };
            system.observe(&[0, 1, 2, 3].map(slope), miss, sample.scale_ps());
        }
        for (value, step) in values.iter_mut().zip(system.solve()) {
            *value += step.clamp(-0.3, 0.3);
        }
    }
    let PhysicalFit { stack, diffusion, coupling, offset } = gate(values);
    PhysicalFit {
        stack: rounded(stack, 3),
        diffusion: rounded(diffusion, 3),
        coupling: rounded(coupling, 3),
        offset: rounded(offset, 3),
    }
}

//! Fits XLE and the physical model to every stage of many random paths, so that each gate is
//! measured with the waveforms and the loads that it meets in use.

use ule_core::delay::{Model, Signal, Terms, TimeConstants, Transistor};
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::model::{Design, Edge, EdgeFit, Edges, Fit, PhysicalFit, Technology, Weights};
use ule_core::solve::LeastSquares;
use ule_core::timing::{Graph, Step, Timing};

/// XLE's unknowns: each edge of each pin has some of its own and some as a load, and each edge has
/// some for all pins.
const OWN: usize = 5;
const AS_LOAD: usize = 2;
const SHARED: usize = 6;

/// One stage of one simulation.
struct Sample {
    gate: usize,
    next: Option<usize>,
    input: Signal,
    loading: TimeConstants,
    measured: Step,
}

impl Sample {
    /// What its errors are measured against. Its own delay would not do: with a slow input that can
    /// be zero.
    fn scale_ps(&self) -> f64 {
        self.loading.effort_ps
            + self.loading.parasitic_ps
            + self.loading.wire_ps
            + 0.15 * self.input.slew_ps
    }
}

fn samples(fit: &Fit, designs: &[Design], timings: &[Timing]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for (design, timing) in designs.iter().zip(timings) {
        let loadings: Vec<_> = Graph::of_path(design, Model::ULE, &design.size().ule.sizes())?
            .time_constants()
            .collect();
        let gates: Vec<_> = design
            .stages
            .iter()
            .filter_map(|stage| fit.position(stage.gate.topology()?, stage.pin))
            .collect();
        for edge in Edge::BOTH {
            let mut input = Signal::input(design, edge);
            for (stage, &measured) in timing[edge].iter().enumerate() {
                samples.push(Sample {
                    gate: gates[stage],
                    next: gates.get(stage + 1).copied(),
                    input,
                    loading: loadings[stage],
                    measured,
                });
                input = measured.output;
            }
        }
    }
    Ok(samples)
}

/// Fills in both models, their errors and the range.
pub(super) fn complete(
    fit: &mut Fit,
    technology: &Technology,
    designs: &[Design],
    timings: &[Timing],
) -> Result<()> {
    let samples = samples(fit, designs, timings)?;
    fit_xle(fit, &samples, technology.tau_ps());
    for gate in 0..fit.gates.len() {
        for edge in Edge::BOTH {
            let own: Vec<_> = samples
                .iter()
                .filter(|sample| sample.gate == gate && sample.input.edge == edge)
                .collect();
            fit.gates[gate].edges[edge] = completed(fit, technology, gate, edge, &own);
        }
    }
    set_range(fit, &samples, technology.tau_ps());
    Ok(())
}

/// One edge of one pin, with its physical fit and with the mean errors of both models.
fn completed(
    fit: &Fit,
    technology: &Technology,
    gate: usize,
    edge: Edge,
    samples: &[&Sample],
) -> EdgeFit {
    let transistor = Transistor::new(fit, technology, edge);
    let cin_ff = fit.gates[gate].cin * technology.c0_ff;
    let own = fit.gates[gate].edges[edge];
    let physical = fit_physical(transistor, cin_ff, samples);
    let by_physical_ps = |sample: &Sample| {
        transistor.drive(&physical, cin_ff, &sample.loading, sample.input.slew_ps).0
    };
    let by_xle_ps = |sample: &Sample| {
        let next = sample
            .next
            .map(|next| fit.gates[next].edges[edge.inverted()].as_load)
            .unwrap_or_default();
        Terms::new(&sample.loading, sample.input, technology.tau_ps())
            .weighted(&own, &fit.shared[edge], next)
            .0
    };
    let physical_error = mean_error(samples, by_physical_ps);
    EdgeFit { physical, physical_error, xle_error: mean_error(samples, by_xle_ps), ..own }
}

fn mean_error(samples: &[&Sample], delay_ps: impl Fn(&Sample) -> f64) -> f64 {
    let errors = samples
        .iter()
        .map(|sample| (delay_ps(sample) - sample.measured.delay_ps).abs() / sample.scale_ps());
    rounded(errors.sum::<f64>() / samples.len().max(1) as f64, 2)
}

fn set_range(fit: &mut Fit, samples: &[Sample], tau_ps: f64) {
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

// The unknowns are in this order: the shared ones of each edge, and then those of each edge of each
// pin.
fn first_shared(edge: Edge) -> usize {
    SHARED * edge as usize
}

fn first_own(gate: usize, edge: Edge) -> usize {
    2 * SHARED + (OWN + AS_LOAD) * (2 * gate + edge as usize)
}

fn first_as_load(gate: usize, edge: Edge) -> usize {
    first_own(gate, edge) + OWN
}

/// The weights whose sums come nearest to one measured quantity, by least squares.
fn solve_xle(
    gates: usize,
    samples: &[Sample],
    tau_ps: f64,
    measured: fn(&Step) -> f64,
) -> Vec<f64> {
    let mut system = LeastSquares::new(first_own(gates, Edge::Rise), 1e-5);
    for sample in samples {
        let terms = Terms::new(&sample.loading, sample.input, tau_ps);
        let edge = sample.input.edge;
        let mut factors: Vec<_> = (first_shared(edge)..).zip(terms.shared).collect();
        factors.extend((first_own(sample.gate, edge)..).zip(terms.gate));
        if let Some(next) = sample.next {
            factors.extend((first_as_load(next, edge.inverted())..).zip(terms.load));
        }
        system.observe(&factors, measured(&sample.measured), sample.scale_ps());
    }
    system.solve()
}

/// Some of the weights, to three decimals. Adding zero turns −0 into 0.
fn weights_from<const COUNT: usize>(
    first: usize,
    solved: &Weights<Vec<f64>>,
) -> Weights<[f64; COUNT]> {
    let take =
        |all: &[f64]| std::array::from_fn(|index| (all[first + index] * 1e3).round() / 1e3 + 0.0);
    Weights { delay: take(&solved.delay), slew: take(&solved.slew) }
}

fn fit_xle(fit: &mut Fit, samples: &[Sample], tau_ps: f64) {
    let solved = Weights {
        delay: solve_xle(fit.gates.len(), samples, tau_ps, |step| step.delay_ps),
        slew: solve_xle(fit.gates.len(), samples, tau_ps, |step| step.output.slew_ps),
    };
    fit.shared = Edges::new(|edge| weights_from(first_shared(edge), &solved));
    for (index, gate) in fit.gates.iter_mut().enumerate() {
        for edge in Edge::BOTH {
            gate.edges[edge].xle = weights_from(first_own(index, edge), &solved);
            gate.edges[edge].as_load = weights_from(first_as_load(index, edge), &solved);
        }
    }
}

/// Damped Gauss-Newton. The first three unknowns are logarithms, which keeps them positive.
fn fit_physical(transistor: Transistor, cin_ff: f64, samples: &[&Sample]) -> PhysicalFit {
    /// The slew counts for less than the delay, since only a part of it becomes delay.
    const SLEW_WEIGHT: f64 = 0.15;
    const NUDGE: f64 = 1e-5;
    let gate = |v: [f64; 4]| PhysicalFit {
        stack: v[0].exp(),
        diffusion: v[1].exp(),
        coupling: v[2].exp(),
        offset: v[3],
    };
    let misses = |values: [f64; 4], sample: &Sample| {
        let (delay_ps, slew_ps) =
            transistor.drive(&gate(values), cin_ff, &sample.loading, sample.input.slew_ps);
        [
            sample.measured.delay_ps - delay_ps,
            SLEW_WEIGHT * (sample.measured.output.slew_ps - slew_ps),
        ]
    };
    let mut values = [0.0, -0.5, -1.5, 0.0];
    for _ in 0..60 {
        let mut system = LeastSquares::new(4, 0.02);
        for (sample, which) in samples.iter().flat_map(|sample| [(sample, 0), (sample, 1)]) {
            let miss = misses(values, sample)[which];
            let slope = |unknown: usize| {
                let nudged = std::array::from_fn(|index| {
                    values[index] + if index == unknown { NUDGE } else { 0.0 }
                });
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

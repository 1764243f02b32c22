//! Fits XLE and the physical model to every stage of many random paths, so that each gate is
//! measured with the waveforms and the loads that it meets in use.
//!
//! The models are those of docs/model.md, after Yu, Oklobdzija and Walker, and after Lasbouygues
//! and others. Fitting them to whole paths is our own way.

use super::calibrate::pin_name;
use ule_core::delay::{Model, Signal, Terms, TimeConstants, Transistor};
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::model::{Design, Edge, EdgeFit, Edges, Fit, PhysicalFit, Technology, Weights};
use ule_core::solve::LeastSquares;
use ule_core::timing::{Graph, TimedArc, Timing};
use ule_core::warning::{Warning, WarningKind};

/// XLE's unknowns, as `Terms` has them: each edge of each pin has some as a driver and some as a
/// load, and each edge has some for all pins.
const AS_DRIVER: usize = 5;
const AS_LOAD: usize = 2;
const SHARED: usize = 6;

/// Roughly the share of a slew that becomes delay at the next gate. It puts slews and delays on one
/// scale, so it only weighs the samples.
const DELAY_PER_SLEW: f64 = 0.15;
/// The fitted range ends at this rank among the samples, in thousandths. The very largest values
/// are too rare to vouch for.
const RANGE_PER_MILLE: usize = 998;
/// Just enough to settle a weight that no sample bears on, and too little to bend the others.
const XLE_RIDGE: f64 = 1e-5;
/// A residual above these is warned of. Each is twice the worst of any pin and edge in the presets.
const MOST_XLE_RESIDUAL: f64 = 0.08;
const MOST_PHYSICAL_RESIDUAL: f64 = 0.24;

/// One stage of one simulation.
struct Sample {
    gate: usize,
    next: Option<usize>,
    input: Signal,
    loading: TimeConstants,
    measured: TimedArc,
}

impl Sample {
    /// What its errors are measured against. Its own delay would not do: with a slow input that can
    /// be zero.
    fn scale_ps(&self) -> f64 {
        self.loading.effort_ps
            + self.loading.parasitic_ps
            + self.loading.wire_ps
            + DELAY_PER_SLEW * self.input.slew_ps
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

/// Fills in both models, their residuals and the range.
pub(super) fn complete(
    fit: &mut Fit,
    technology: &Technology,
    designs: &[Design],
    timings: &[Timing],
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let samples = samples(fit, designs, timings)?;
    fit_xle(fit, &samples, technology.tau_ps());
    for gate in 0..fit.gates.len() {
        let mut doubts = Vec::new();
        for edge in Edge::BOTH {
            let of_edge: Vec<_> = samples
                .iter()
                .filter(|sample| sample.gate == gate && sample.input.edge == edge)
                .collect();
            let (edge_fit, has_settled) = completed(fit, technology, gate, edge, &of_edge);
            fit.gates[gate].edges[edge] = edge_fit;
            let name = pin_name(fit.gates[gate].gate, fit.gates[gate].pin);
            doubts.extend(doubt(&name, &edge_fit, of_edge.len(), has_settled));
        }
        // One edge's is enough.
        warnings.extend(doubts.into_iter().next());
    }
    set_range(fit, &samples, technology.tau_ps());
    Ok(())
}

/// The gravest reason, if any, not to trust the fit of one edge of a pin.
fn doubt(name: &str, fit: &EdgeFit, samples: usize, has_settled: bool) -> Option<Warning> {
    let misses = |model: &str, residual: f64| {
        WarningKind::OutOfRange.saying(format!(
            "{model} fits {name} badly: its residual is {:.0}%. Check a path with `ule verify`.",
            100.0 * residual
        ))
    };
    if samples == 0 {
        let text =
            format!("No random path used {name}, so neither model with slew was fitted to it.");
        Some(WarningKind::NotTimed.saying(text))
    } else if fit.xle_error > MOST_XLE_RESIDUAL {
        Some(misses("XLE", fit.xle_error))
    } else if fit.physical_error > MOST_PHYSICAL_RESIDUAL {
        Some(misses("The physical model", fit.physical_error))
    } else if !has_settled {
        let text = format!("The physical model's fit to {name} was still moving when it stopped.");
        Some(WarningKind::NotConverged.saying(text))
    } else {
        None
    }
}

/// One edge of one pin, with its physical fit and both models' residuals, and whether that fit
/// settled.
fn completed(
    fit: &Fit,
    technology: &Technology,
    gate: usize,
    edge: Edge,
    samples: &[&Sample],
) -> (EdgeFit, bool) {
    let transistor = Transistor::new(fit, technology, edge);
    let cin_ff = fit.gates[gate].cin * technology.c0_ff;
    let xle_fit = fit.gates[gate].edges[edge];
    let (physical, has_settled) = fit_physical(transistor, cin_ff, samples);
    let by_physical_ps = |sample: &Sample| {
        transistor.drive(&physical, cin_ff, &sample.loading, sample.input.slew_ps).0
    };
    let by_xle_ps = |sample: &Sample| {
        let next = sample
            .next
            .map(|next| fit.gates[next].edges[edge.inverted()].as_load)
            .unwrap_or_default();
        Terms::new(&sample.loading, sample.input, technology.tau_ps())
            .weighted(&xle_fit, &fit.shared[edge], next)
            .0
    };
    let physical_error = residual(samples, by_physical_ps);
    let xle_error = residual(samples, by_xle_ps);
    (EdgeFit { physical, physical_error, xle_error, ..xle_fit }, has_settled)
}

/// The mean miss on the samples that were fitted, as a share of their scale. It is not the error on
/// a new path.
fn residual(samples: &[&Sample], delay_ps: impl Fn(&Sample) -> f64) -> f64 {
    let errors = samples
        .iter()
        .map(|sample| (delay_ps(sample) - sample.measured.delay_ps).abs() / sample.scale_ps());
    rounded(errors.sum::<f64>() / samples.len().max(1) as f64, 2)
}

fn set_range(fit: &mut Fit, samples: &[Sample], tau_ps: f64) {
    let reach = |of: fn(&Sample) -> f64| {
        let mut values: Vec<_> = samples.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        rounded(values[values.len() * RANGE_PER_MILLE / 1000] / tau_ps, 2)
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

fn first_as_driver(gate: usize, edge: Edge) -> usize {
    2 * SHARED + (AS_DRIVER + AS_LOAD) * (2 * gate + edge as usize)
}

fn first_as_load(gate: usize, edge: Edge) -> usize {
    first_as_driver(gate, edge) + AS_DRIVER
}

/// The weights whose sums come nearest to one measured quantity, by ridge regression.
fn solve_xle(
    gates: usize,
    samples: &[Sample],
    tau_ps: f64,
    measured: fn(&TimedArc) -> f64,
) -> Vec<f64> {
    let mut system = LeastSquares::new(first_as_driver(gates, Edge::Rise), XLE_RIDGE);
    for sample in samples {
        let terms = Terms::new(&sample.loading, sample.input, tau_ps);
        let edge = sample.input.edge;
        let mut factors: Vec<_> = (first_shared(edge)..).zip(terms.shared).collect();
        factors.extend((first_as_driver(sample.gate, edge)..).zip(terms.gate));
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
            gate.edges[edge].xle = weights_from(first_as_driver(index, edge), &solved);
            gate.edges[edge].as_load = weights_from(first_as_load(index, edge), &solved);
        }
    }
}

/// Gauss-Newton with a fixed damping (Levenberg, 1944). The first three unknowns are logarithms,
/// which keeps them positive. It also gives whether the fit settled.
fn fit_physical(transistor: Transistor, cin_ff: f64, samples: &[&Sample]) -> (PhysicalFit, bool) {
    /// A guess at an inverter: no stack, and drains of 0.6 and a coupling of 0.2 of its Cin.
    const START: [f64; 4] = [0.0, -0.5, -1.5, 0.0];
    /// For slopes. The unknowns are near 1, so this is far above rounding and far below any bend.
    const NUDGE: f64 = 1e-5;
    /// These two are judgements. They keep a step short where the samples say little, or where the
    /// model has its corner between a fast input and a slow one.
    const DAMPING: f64 = 0.02;
    const LONGEST_STEP: f64 = 0.3;
    /// They cost little beside the simulations, so all are always taken.
    const STEPS: usize = 60;
    /// It has settled if its last step moved the sum of squares by less than this share, which
    /// would not show in a residual's two digits.
    const SETTLED: f64 = 1e-3;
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
            DELAY_PER_SLEW * (sample.measured.output.slew_ps - slew_ps),
        ]
    };
    let sum_of_squares = |values: [f64; 4]| -> f64 {
        let scaled = |sample: &&Sample| misses(values, sample).map(|miss| miss / sample.scale_ps());
        samples.iter().flat_map(scaled).map(|miss| miss * miss).sum()
    };
    let mut values = START;
    let mut before = START;
    for _ in 0..STEPS {
        before = values;
        let mut system = LeastSquares::new(values.len(), DAMPING);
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
            *value += step.clamp(-LONGEST_STEP, LONGEST_STEP);
        }
    }
    let PhysicalFit { stack, diffusion, coupling, offset } = gate(values);
    let fit = PhysicalFit {
        stack: rounded(stack, 3),
        diffusion: rounded(diffusion, 3),
        coupling: rounded(coupling, 3),
        offset: rounded(offset, 3),
    };
    let last = sum_of_squares(values);
    (fit, (sum_of_squares(before) - last).abs() <= SETTLED * last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_that_is_bad_unsettled_or_of_nothing_is_warned_of() {
        let kind = |xle_error: f64, physical_error: f64, samples: usize, has_settled: bool| {
            let fit = EdgeFit { xle_error, physical_error, ..EdgeFit::default() };
            doubt("INV", &fit, samples, has_settled).map(|warning| warning.kind)
        };
        assert_eq!(kind(0.04, 0.12, 100, true), None);
        assert_eq!(kind(0.0, 0.0, 0, true), Some(WarningKind::NotTimed));
        assert_eq!(kind(0.1, 0.12, 100, true), Some(WarningKind::OutOfRange));
        assert_eq!(kind(0.04, 0.3, 100, true), Some(WarningKind::OutOfRange));
        assert_eq!(kind(0.04, 0.12, 100, false), Some(WarningKind::NotConverged));
    }
}

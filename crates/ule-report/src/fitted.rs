//! Warnings that XLE or the physical model is used outside what it was fitted to or checked at.

use ule_core::delay::{Chain, Model, TimeConstants};
use ule_core::formats::number::{counted, figure, short};
use ule_core::formats::units::Units;
use ule_core::model::limits::SIZE;
use ule_core::model::{NetId, Technology};
use ule_core::solve::sizing::ule_sizes;
use ule_core::timing::Graph;
use ule_core::warning::{Warning, WarningKind};

/// How far a path's sizes are from ULE's. A model is fitted only near those.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizeSpread {
    pub gates: usize,
    /// The link whose size is furthest off, and that size over ULE's.
    pub link: usize,
    pub ratio: f64,
}

impl SizeSpread {
    /// The first `drivers` links are not gates. Every gate but the first is taken as free.
    pub fn new(technology: &Technology, chain: &Chain, sizes: &[f64], drivers: usize) -> Self {
        let mut free = chain.clone();
        for (index, link) in free.links.iter_mut().enumerate() {
            let is_held = index <= drivers;
            link.min_size =
                if is_held { sizes[index] } else { technology.min_size.max(SIZE.least) };
            link.max_size = if is_held { sizes[index] } else { SIZE.most };
        }
        let ratios = sizes.iter().zip(ule_sizes(&free)).map(|(size, best)| size / best);
        let (link, ratio) = ratios
            .enumerate()
            .max_by(|a, b| a.1.ln().abs().total_cmp(&b.1.ln().abs()))
            .unwrap_or((0, 1.0));
        Self { gates: sizes.len() - drivers, link, ratio }
    }
}

/// The paths of a calibration have at least this many stages, and sizes within this factor of
/// ULE's: see `random_paths` in `ule-spice`. The errors that the warnings quote are the worst in
/// docs/accuracy.md, rounded up.
const FEWEST_STAGES: usize = 3;
const WIDEST_SPREAD: f64 = 2.5;
/// As shares of the fitted supply. The physical model was checked against ngspice from 0.9 V to
/// 1.3 V, for a fit at 1.1 V.
const CHECKED_SUPPLIES: std::ops::RangeInclusive<f64> = 0.81..=1.19;

/// One gate as it is timed.
struct TimedGate {
    net: NetId,
    input_slew_ps: f64,
    loading: TimeConstants,
}

impl TimedGate {
    /// None for an input.
    fn new(graph: &Graph, net: NetId) -> Option<Self> {
        let arcs = || graph.arcs(net);
        let input_slew_ps = arcs().map(|arc| arc.slews.times_ps.most()).fold(0.0, f64::max);
        Some(Self { net, input_slew_ps, loading: arcs().next()?.time_constants() })
    }
}

/// A supply or a unit inverter that is not the fitted one.
pub(crate) fn technology_doubts(technology: &Technology, model: Model) -> Vec<Warning> {
    let Some(fit) = &technology.fit else { return Vec::new() };
    let mut warnings = Vec::new();
    if model == Model::XLE
        && (technology.vdd_v != fit.vdd_v || technology.vt_v != Default::default())
    {
        warnings.push(WarningKind::OutOfRange.saying(format!(
            "XLE was fitted at {} V, and follows neither the supply nor the thresholds. The physical model does.",
            short(fit.vdd_v)
        )));
    } else if !CHECKED_SUPPLIES.contains(&(technology.vdd_v / fit.vdd_v)) {
        warnings.push(WarningKind::OutOfRange.saying(format!(
            "The supply is outside the fitted range, which is around {} V.",
            short(fit.vdd_v)
        )));
    }
    if [technology.r0_ohm, technology.c0_ff, technology.p_inv, technology.pn_ratio]
        != [fit.r0_ohm, fit.c0_ff, fit.p_inv, fit.pn_ratio]
    {
        warnings.push(
            WarningKind::OutOfRange.saying("The unit inverter has been edited since the fit, so these figures no longer describe the fitted process."),
        );
    }
    warnings
}

/// The worst gate for each time constant that is larger than the fit saw.
pub(crate) fn range_doubts(
    technology: &Technology,
    graph: &Graph,
    name: &dyn Fn(NetId) -> String,
    units: &Units,
) -> Vec<Warning> {
    let Some(fit) = &technology.fit else { return Vec::new() };
    let gates: Vec<_> = graph.nets().filter_map(|net| TimedGate::new(graph, net)).collect();
    type Check = (&'static str, f64, fn(&TimedGate) -> f64);
    let checks: [Check; 3] = [
        ("input slew", fit.range.slew, |gate| gate.input_slew_ps),
        ("effort delay", fit.range.effort, |gate| gate.loading.effort_ps),
        ("wire delay", fit.range.wire, |gate| gate.loading.wire_ps),
    ];
    let sentence = |(what, most_tau, value_ps): Check| {
        let most_ps = most_tau * technology.tau_ps();
        let beyond = gates.iter().filter(|gate| value_ps(gate) > most_ps);
        let worst = beyond.max_by(|a, b| value_ps(a).total_cmp(&value_ps(b)))?;
        let value = units.delay(value_ps(worst));
        let most = units.delay(most_ps);
        Some(WarningKind::OutOfRange.saying(format!(
            "{} is outside the fitted range: its {what} is {value}, and the fit reaches {most}.",
            name(worst.net)
        )))
    };
    checks.into_iter().filter_map(sentence).collect()
}

/// A path that is shorter than those of the fit, or sized unlike them. `name` is that of the gate
/// that is furthest off.
pub(crate) fn shape_doubts(spread: SizeSpread, name: &str) -> Vec<Warning> {
    let SizeSpread { gates: stages, ratio, .. } = spread;
    let mut warnings = Vec::new();
    if stages < FEWEST_STAGES {
        warnings.push(WarningKind::OutOfRange.saying(format!(
            "A path of {} is outside the fitted range, which starts at {FEWEST_STAGES}. Its delay may be 10% off.",
            counted(stages, "stage")
        )));
    }
    if ratio.max(1.0 / ratio) > WIDEST_SPREAD {
        warnings.push(WarningKind::OutOfRange.saying(format!(
            "{} is outside the fitted range: it is {} times {} than its best size, and the fit reaches {WIDEST_SPREAD} times. The delay may be 15% off.",
            name,
            figure(ratio.max(1.0 / ratio)),
            if ratio > 1.0 { "larger" } else { "smaller" }
        )));
    }
    warnings
}

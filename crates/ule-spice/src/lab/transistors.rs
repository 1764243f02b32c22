//! The alpha-power law of the unit inverter's two transistors, from their DC currents.
//!
//! The law is from Sakurai and Newton, "Alpha-power law MOSFET model and its applications to CMOS
//! inverter delay and other formulas", IEEE JSSC, 1990.

use super::log::Simulator;
use crate::deck::{Polarity, Process};
use ule_core::error::{Error, Result};
use ule_core::formats::number::rounded;
use ule_core::model::{AlphaPower, Edges, Technology};
use ule_core::solve::Line;
use ule_core::warning::{Warning, WarningKind};

/// Gate voltages, as shares of the supply. They stay well above Vt, near which the law fails.
const LEVELS: [f64; 8] = [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0];
/// While a gate's output falls to the half-way point, its drain is on average this share of the
/// swing.
const DRAIN: f64 = 0.75;
/// Steps of the sweep in one supply, so that each of `LEVELS` is a point of it.
const SWEEP_STEPS: f64 = 40.0;
/// The sweep goes past the supply, so that rounding cannot leave the last level outside it.
const SWEEP_END: f64 = 1.1;
/// Values of Vt that are tried, from 0 to the lowest level: under 2 mV apart at 1.1 V.
const VT_STEPS: u32 = 400;
/// From full velocity saturation to the square law. The law has no physical meaning outside it.
const ALPHA: std::ops::RangeInclusive<f64> = 1.0..=2.0;
/// Vt and α trade against each other, so an α that is no further outside than this is no news.
const ALPHA_TOLERANCE: f64 = 0.05;

pub(super) fn fit(
    simulator: &dyn Simulator,
    technology: &Technology,
    process: &Process,
    warnings: &mut Vec<Warning>,
) -> Result<Edges<AlphaPower>> {
    let vdd_v = technology.vdd_v;
    let measured = simulator.run(&deck(technology, process)?)?.measurements();
    let mut law = |name: &str, model: &str| {
        let current_ma =
            |index: usize| Some(1000.0 * measured.get(&format!("i{name}{index}"))?.abs());
        let points: Option<Vec<_>> = LEVELS
            .iter()
            .enumerate()
            .map(|(index, level)| Some((level * vdd_v, current_ma(index)?)))
            .collect();
        let laws = points.map_or(Vec::new(), |points| laws(&points));
        if laws.is_empty() {
            return Err(Error::new(format!("the model {model} does not turn on at {vdd_v} V")));
        }
        choose(&laws, model, warnings)
    };
    Ok(Edges { rise: law("n", &process.devices.nmos)?, fall: law("p", &process.devices.pmos)? })
}

/// One sweep drives both transistors, each through sources that give its gate and its drain their
/// sign.
fn deck(technology: &Technology, process: &Process) -> Result<String> {
    let vdd_v = technology.vdd_v;
    let mut deck = format!("* Transistor currents\n{}", process.models(technology)?);
    deck += &format!("vg g 0 0\n.dc vg 0 {} {}\n", SWEEP_END * vdd_v, vdd_v / SWEEP_STEPS);
    for (name, polarity, sign, ratio) in
        [("n", Polarity::N, 1.0, 1.0), ("p", Polarity::P, -1.0, technology.pn_ratio)]
    {
        deck += &format!("eg{name} g{name} 0 g 0 {sign}\n");
        deck += &format!("ed{name} s{name} 0 g 0 {}\n", sign * DRAIN);
        // A source of 0 V is how SPICE measures a current.
        deck += &format!("vd{name} s{name} d{name} 0\n");
        let nodes = [&*format!("d{name}"), &format!("g{name}"), "0", "0"];
        deck +=
            &(process.one_transistor(polarity, name, nodes, process.devices.nmos_width_nm * ratio)
                + "\n");
        for (index, level) in LEVELS.iter().enumerate() {
            deck += &format!(".meas dc i{name}{index} find i(vd{name}) at={}\n", level * vdd_v);
        }
    }
    Ok(deck + ".end\n")
}

/// For each Vt that is tried, the straight line through ln I against ln(V − Vt).
fn laws(points: &[(f64, f64)]) -> Vec<AlphaPower> {
    let with_vt = |step: u32| {
        let vt_v = points[0].0 * f64::from(step) / f64::from(VT_STEPS);
        let logs = points.iter().map(|(volts, current_ma)| ((volts - vt_v).ln(), current_ma.ln()));
        let line = Line::through(&logs.collect::<Vec<_>>())?;
        let [vt_v, alpha, k_ma] =
            [vt_v, line.slope, line.intercept.exp()].map(|value| rounded(value, 4));
        (alpha > 0.0).then_some(AlphaPower { vt_v, alpha, k_ma, r_squared: line.r_squared })
    };
    (0..VT_STEPS).filter_map(with_vt).collect()
}

/// The straightest whose α is in range. It warns if one outside that is straighter.
fn choose(laws: &[AlphaPower], model: &str, warnings: &mut Vec<Warning>) -> Result<AlphaPower> {
    let by_straightness = |a: &&AlphaPower, b: &&AlphaPower| a.r_squared.total_cmp(&b.r_squared);
    let in_range = laws.iter().filter(|law| ALPHA.contains(&law.alpha));
    let best = *in_range.max_by(by_straightness).ok_or_else(|| {
        Error::new(format!(
            "the current of the model {model} follows no α from 1 to 2; check the supply"
        ))
    })?;
    let free_alpha = laws.iter().max_by(by_straightness).map_or(best.alpha, |law| law.alpha);
    if (free_alpha - free_alpha.clamp(*ALPHA.start(), *ALPHA.end())).abs() > ALPHA_TOLERANCE {
        warnings.push(WarningKind::OutOfRange.saying(format!(
            "The current of the model {model} fits α = {free_alpha:.2} best, but α is held between \
             1 and 2. The physical model takes {:.2}, with Vt moved to suit. XLE does not use it.",
            best.alpha
        )));
    }
    Ok(AlphaPower { r_squared: rounded(best.r_squared, 6), ..best })
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::samples::assert_close;

    #[test]
    fn an_alpha_in_range_is_recovered_and_one_outside_is_warned_of() {
        let fitted = |alpha: f64| {
            let points = LEVELS.map(|volts| (volts, (volts - 0.3).powf(alpha)));
            let mut warnings = Vec::new();
            (choose(&laws(&points), "nch", &mut warnings).unwrap().alpha, warnings.len())
        };
        for (alpha, expected, warnings) in [(1.3, 1.3, 0), (2.5, 2.0, 1), (0.8, 1.0, 1)] {
            assert_close(fitted(alpha).0, expected, 0.01);
            assert_eq!(fitted(alpha).1, warnings, "{alpha}");
        }
    }
}

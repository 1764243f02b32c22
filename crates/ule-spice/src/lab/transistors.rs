//! The alpha-power law of the unit inverter's two transistors, from their DC currents.

use super::log::Simulator;
use crate::deck::{Polarity, Process};
use ule_core::error::{Error, Result};
use ule_core::formats::number::rounded;
use ule_core::model::{AlphaPower, Edges, Technology};
use ule_core::solve::Line;

/// Gate voltages, as shares of the supply.
const LEVELS: [f64; 8] = [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0];
/// While a gate's output falls to the half-way point, its drain is on average this share of the
/// swing.
const DRAIN: f64 = 0.75;

pub(super) fn fit(
    simulator: &dyn Simulator,
    technology: &Technology,
    process: &Process,
) -> Result<Edges<AlphaPower>> {
    let vdd_v = technology.vdd_v;
    let measured = simulator.run(&deck(technology, process)?)?.measurements();
    let law = |name: &str, model: &str| {
        let current_ma =
            |index: usize| Some(1000.0 * measured.get(&format!("i{name}{index}"))?.abs());
        let points: Option<Vec<_>> = LEVELS
            .iter()
            .enumerate()
            .map(|(index, level)| Some((level * vdd_v, current_ma(index)?)))
            .collect();
        let law = points.and_then(|points| alpha_power(&points));
        law.ok_or_else(|| Error::new(format!("the model {model} does not turn on at {vdd_v} V")))
    };
    Ok(Edges { rise: law("n", &process.devices.nmos)?, fall: law("p", &process.devices.pmos)? })
}

/// One sweep drives both transistors, each through sources that give its gate and its drain their
/// sign.
fn deck(technology: &Technology, process: &Process) -> Result<String> {
    let vdd_v = technology.vdd_v;
    let mut deck = format!("* Transistor currents\n{}", process.models(technology)?);
    deck += &format!("vg g 0 0\n.dc vg 0 {} {}\n", 1.1 * vdd_v, vdd_v / 40.0);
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

/// The threshold at which ln I is straightest against ln(V − Vt).
fn alpha_power(points: &[(f64, f64)]) -> Option<AlphaPower> {
    let with_threshold = |step: u32| {
        let vt_v = points[0].0 * f64::from(step) / 400.0;
        let line = Line::through(
            &points
                .iter()
                .map(|(volts, current_ma)| ((volts - vt_v).ln(), current_ma.ln()))
                .collect::<Vec<_>>(),
        )?;
        let [vt_v, alpha, k_ma] =
            [vt_v, line.slope, line.intercept.exp()].map(|value| rounded(value, 4));
        (1.0..=2.0).contains(&alpha).then_some(AlphaPower {
            vt_v,
            alpha,
            k_ma,
            r_squared: line.r_squared,
        })
    };
    let best =
        (0..400).filter_map(with_threshold).max_by(|a, b| a.r_squared.total_cmp(&b.r_squared))?;
    Some(AlphaPower { r_squared: rounded(best.r_squared, 6), ..best })
}

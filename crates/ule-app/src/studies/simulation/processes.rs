//! The wires' share of the delay, as the transistors shrink.

use super::offer::scale_with_the_inverter;
use super::setup::{Setup, Source, check_size};
use crate::charts::{Axis, Chart, Ink, Ticks};
use crate::studies::Sheet;
use crate::studies::curves::profile;
use ule_core::error::{Error, Result};
use ule_core::formats::number::percent;
use ule_core::formats::{Cell, Table, presets};
use ule_core::model::{Design, Rc, Stage, Wire};

/// With each wire's resistance and capacitance multiplied.
fn with_wires(design: &Design, ohms: f64, farads: f64) -> Design {
    let mut changed = design.clone();
    for wire in changed.stages.iter_mut().flat_map(Stage::wires_mut) {
        let rc = design.technology.wire_rc(Some(*wire));
        *wire = Wire::Lumped(Rc { r_ohm: rc.r_ohm * ohms, c_ff: rc.c_ff * farads });
    }
    changed
}

pub(super) fn sheet(setup: &Setup) -> Result<Sheet> {
    let drawn = setup.design();
    check_size(drawn)?;
    if !setup.context.analysis.has_wires() {
        return Err(Error::new("this path has no wires; add one"));
    }
    let processes: Vec<_> =
        presets::fitted().filter(|(preset, ..)| preset.name.starts_with("ptm")).collect();
    // With no wires, the same wires, and wires that thin.
    setup.foresee(3 * processes.len());
    let mut rows = Vec::new();
    for &(preset, technology, fit) in &processes {
        let process =
            Source::Preset(preset.name).process(setup.lab, setup.inputs, fit.devices.clone())?;
        let delay_ps = |ohms: f64, farads: f64| {
            let mut design = with_wires(drawn, ohms, farads).released();
            scale_with_the_inverter(&mut design, technology, false);
            design.technology = technology.clone();
            setup.delay_in(&process, &design, &design.size().ule.sizes())
        };
        // A wire that is narrower and thinner in proportion has the same capacitance for its
        // length.
        let thinning = (setup.process.devices.length_nm / fit.devices.length_nm).powi(2);
        rows.push((
            fit.devices.length_nm,
            [delay_ps(0.0, 0.0)?, delay_ps(1.0, 1.0)?, delay_ps(thinning, 1.0)?],
        ));
    }

    let shares = |column: usize| {
        rows.iter().map(move |(_, delays_ps)| 1.0 - delays_ps[0] / delays_ps[column])
    };
    let series = vec![
        profile("the same wires", Ink::Teal, shares(1).map(|share| 100.0 * share)),
        profile(
            "wires that thin with the process",
            Ink::Trial,
            shares(2).map(|share| 100.0 * share),
        ),
    ];
    let names: Vec<_> = rows.iter().map(|(length_nm, _)| format!("{length_nm} nm")).collect();
    let thinned: Vec<_> = shares(2).map(percent).collect();
    let last = names.len() - 1;
    let verdict = format!(
        "Wires that thin with the process cause {} of the delay at {}, and {} at {}.",
        thinned[0], names[0], thinned[last], names[last]
    );
    let row = |(name, (_, delays_ps)): (&String, &(f64, [f64; 3]))| {
        [Cell::text(name)].into_iter().chain(delays_ps.map(Cell::Figure)).collect()
    };
    let table =
        Table::new("Delay in ps", ["process", "no wires", "the same wires", "wires that thin"]);
    let table = table.with_rows(names.iter().zip(&rows).map(row));
    let x =
        Axis::linear("process", "", 0.6, names.len() as f64 + 0.4).with_ticks(Ticks::Named(names));
    let y = Axis::linear("share of the delay", "%", 0.0, 100.0);
    let note = "Each is a PTM process at its own supply, sized again by ULE. Loads shrink with the gates, and wires keep their length. A wire that is half as wide and half as thick has four times the resistance, and about the same capacitance.";
    Ok(Sheet {
        charts: vec![
            Chart::new("The delay that wires add", x, y, series).with_legend().summarised(&verdict),
        ],
        tables: vec![table],
        verdict: Some(verdict),
        notes: vec![note.into()],
        ..Sheet::default()
    })
}

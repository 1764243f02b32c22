//! A technology from a model card, with the lines that give its τ, g and p.

use super::SimulationReply;
use super::setup::{Setup, Source};
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::studies::{Download, Sheet};
use ule_core::error::Result;
use ule_core::formats::number::figure;
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table, json, technology};
use ule_core::model::{Design, Gate, PinnedSize, Stage, Topology};
use ule_spice::{Calibrated, Calibration, Lines};

const USUAL_GATES: [Topology; 4] =
    [Topology::Nand(2), Topology::Nand(3), Topology::Nor(2), Topology::Nor(3)];
/// With the path's own. Each adds to the time.
const MOST_GATES: usize = 10;
const MOST_INPUTS: usize = 6;
const METHOD: &str = "The inverter’s slope is τ. Each other slope over τ is that gate’s g, and each intercept over τ is its p. The technology holds no part of the card.";

/// The usual ones, and then the path's other standard gates.
fn gates(design: &Design) -> Vec<Topology> {
    let mut gates = USUAL_GATES.to_vec();
    for gate in design.stages.iter().filter_map(|stage| stage.gate.topology()) {
        let gate = if gate == Topology::Xnor { Topology::Xor } else { gate };
        if gate != Topology::Inv
            && !gates.contains(&gate)
            && gates.len() < MOST_GATES
            && gate.inputs() <= MOST_INPUTS
        {
            gates.push(gate);
        }
    }
    gates
}

/// All that a calibration reads of a design, so that other edits need not stop it.
pub(super) fn essence(design: &Design) -> Design {
    let stage =
        |gate| Stage { pinned: Some(PinnedSize::Size(1.0)), ..Stage::new(Gate::Standard(gate)) };
    Design::new(design.technology.clone(), gates(design).into_iter().map(stage).collect(), 1.0)
}

pub(super) fn run(setup: &Setup, is_full: bool) -> Result<SimulationReply> {
    let design = setup.design();
    let pn_ratio = match setup.source {
        Source::Preset(_) => setup.process.pmos_ratio(&design.technology),
        Source::Own(_) => design.technology.pn_ratio,
    };
    let calibration = Calibration {
        process: setup.process.clone(),
        vdd_v: setup.vdd_v,
        pn_ratio,
        gates: gates(design),
        card_name: setup.card_name.into(),
    };
    let progress = |done: usize, total: usize| (setup.context.progress)(done as f64 / total as f64);
    let run = if is_full { Calibration::run } else { Calibration::run_quickly };
    let Calibrated { technology: mut fitted, mut lines, warnings } =
        run(&calibration, setup.lab, &progress)?;
    lines.retain(|line| line.pin == 0);
    if !design.technology.layers.is_empty() {
        fitted.layers.clone_from(&design.technology.layers);
    }
    let [tau, fo4, c0] = [fitted.tau_ps(), fitted.fo4_ps(), fitted.c0_ff].map(figure);
    let verdict =
        format!("In {}, τ = {tau} ps, FO4 = {fo4} ps and C₀ = {c0} fF.", setup.conditions());
    let use_of_it = match is_full {
        true => {
            "The technology takes every gate’s g and p, and the fits of XLE and the physical model."
        }
        false => {
            "The technology takes only the inverter’s figures. For every gate’s, calibrate XLE too."
        }
    };
    fitted.validate()?;
    let file = technology::write_in_full(&fitted);
    let text = json::layout(&file);
    let sheet = Sheet {
        charts: vec![chart(&lines).summarised(literal(&verdict))],
        tables: vec![table(&lines)],
        verdict: Some(format!("{verdict} {use_of_it}")),
        notes: vec![METHOD.into()],
        warnings,
        downloads: vec![Download {
            label: "Download the technology".into(),
            extension: "json".into(),
            text,
        }],
        ..Sheet::default()
    };
    Ok(SimulationReply::Calibration { sheet: sheet.into(), technology: file })
}

fn chart(lines: &[Lines]) -> Chart {
    let widest = lines[0].points.iter().fold(0.0, |most, point| point.0.max(most));
    let drawn = |(index, line): (usize, &Lines)| {
        let ink = Ink::of_stage(index);
        let dots = Series::new(Gate::Standard(line.gate).label(), ink, line.points.clone())
            .stroked(Stroke::None);
        [Series::new("", ink, [0.0, widest].map(|fanout| (fanout, line.mean.at(fanout)))), dots]
    };
    let series: Vec<_> = lines.iter().enumerate().flat_map(drawn).collect();
    let y = Axis::over("delay", "ps", &series);
    Chart::new(
        "Simulated delays and their lines",
        Axis::linear("fan-out h", "", 0.0, widest * 1.05),
        y,
        series,
    )
    .with_legend()
}

fn table(lines: &[Lines]) -> Table {
    let tau_ps = lines[0].mean.slope;
    let row = |(index, line): (usize, &Lines)| {
        let figures = [line.mean.slope / tau_ps, line.mean.intercept / tau_ps, line.mean.r_squared]
            .map(Cell::Figure);
        let apply =
            if index == 0 { Cell::Button("Use this technology".into(), 0) } else { Cell::Empty };
        [Cell::Text(Gate::Standard(line.gate).label())]
            .into_iter()
            .chain(figures)
            .chain([apply])
            .collect()
    };
    Table::new("Fitted lines", ["gate", "g", "p", "R²", "apply"])
        .with_rows(lines.iter().enumerate().map(row))
}

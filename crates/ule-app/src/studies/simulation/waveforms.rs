//! Each node's waveform, and its delay beside what each model predicts.

use super::SimulationReply;
use super::setup::{Setup, Source};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke};
use crate::editor::settings::{ShownSizes, SimulationSettings};
use crate::studies::{Download, Sheet};
use ule_core::delay::{Chain, Cost, Model, Needs, Resource};
use ule_core::error::Result;
use ule_core::formats::number::{percent, rounded};
use ule_core::formats::text::shortened;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{Cell, Table};
use ule_core::model::{Design, Edge};
use ule_core::timing::{Graph, TimedArc, Timing};
use ule_spice::{Trace, Waveforms, deck, waveforms};

/// Few enough for a dashed line.
const POINTS: usize = 280;
/// Of a longer path, only some stages are drawn, since more lines cannot be told apart.
const MOST_TRACES: usize = 12;
/// The note explains an energy that is this many times CV². Less is too usual to need it.
const NOTABLE_ENERGY: f64 = 1.3;
/// The chart runs this many slews past each crossing, by when the edge looks flat.
const SLEWS_SHOWN: f64 = 1.3;
/// And at least to this many times the input's crossing, which is just past the end of its ramp.
const INPUT_CROSSINGS_SHOWN: f64 = 2.2;
const FITTED_MODELS: &str = "XLE is logical effort extended with slew, and fitted to SPICE. The physical model works from the transistors’ currents.";

pub(super) fn run(setup: &Setup, settings: &SimulationSettings) -> Result<SimulationReply> {
    let analysis = setup.context.analysis;
    let units = &setup.context.units;
    let design = &setup.supplied(setup.design())?;
    let at = |sizes: &[f64]| waveforms(setup.lab, design, sizes, &setup.process);
    let by_ule = at(&analysis.ule_sizes)?;
    let shows_le = settings.sizes != ShownSizes::Ule && analysis.has_free_gates();
    let by_le = shows_le.then(|| at(&analysis.le_sizes)).transpose()?;
    let (shown, sizes, whose) = match &by_le {
        Some(by_le) if settings.sizes == ShownSizes::Le => (by_le, &analysis.le_sizes, "LE’s"),
        _ => (
            &by_ule,
            &analysis.ule_sizes,
            if analysis.has_free_gates() { "ULE’s" } else { "these" },
        ),
    };
    let overlaid = by_le.as_ref().filter(|_| settings.sizes == ShownSizes::Both);
    let (predictions, left_out) = predictions(design, sizes);

    let mut notes = vec![energy_words(design, sizes, shown, units)];
    notes.extend(by_le.as_ref().map(|by_le| against_le(&by_ule, by_le, settings.edge, units)));
    let has_fitted = predictions.iter().any(|(model, _)| *model == Model::XLE);
    notes.extend(left_out.or(has_fitted.then(|| FITTED_MODELS.into())));
    notes.extend(remarks(design, &shown.timing[settings.edge]).map(String::from));
    let title = format!("At {whose} sizes, in {}", units.time().symbol);
    let text = deck::write(design, sizes, &setup.process)?;
    let label = match setup.source {
        Source::Preset(_) => "Download this deck",
        Source::Own(_) => "Download this deck, with your card in it",
    };
    let sheet = Sheet {
        charts: vec![chart(design, shown, overlaid, &predictions, settings.edge, units)],
        tables: vec![table(&title, design, &shown.timing, &predictions, settings.edge, units)],
        notes: vec![notes.join(" ")],
        warnings: Vec::from_iter(setup.mismatch()),
        downloads: vec![Download { label: label.into(), extension: "sp".into(), text }],
        ..Sheet::default()
    };
    let delays_ps = by_ule.timing.delays_ps();
    Ok(SimulationReply::Waveforms {
        sheet: sheet.into(),
        delays_ps,
        conditions: setup.conditions(),
    })
}

/// By each model that can time the path, and why the first that cannot is left out.
fn predictions(design: &Design, sizes: &[f64]) -> (Vec<(Model, Timing)>, Option<String>) {
    let mut left_out = None;
    let mut timed = Vec::new();
    for &model in Model::ALL.iter().filter(|model| model.needs() != Needs::Cells) {
        match Graph::of_path(design, model, sizes) {
            Ok(graph) => timed.push((model, graph.timed_arcs())),
            Err(_) if design.technology.fit.is_none() => {}
            Err(_) => {
                left_out = Some(
                    "XLE and the physical model know only the standard gates that were fitted."
                        .into(),
                )
            }
        }
    }
    (timed, left_out)
}

fn remarks(design: &Design, steps: &[TimedArc]) -> impl Iterator<Item = &'static str> {
    let remarks = [
        (
            design.stages[0].gate.is_resistance(),
            "The path starts with a plain source, not with transistors.",
        ),
        (
            design.stages.iter().any(|stage| stage.far_load_ff > 0.0),
            "Loads beside the path are plain capacitors.",
        ),
        (design.has_dynamic_gates(), "A dynamic gate precharges while its input is low."),
        (design.is_ring(), "The ring is cut open, and timed once round."),
        (
            steps.iter().any(|step| step.delay_ps < 0.0),
            "A delay is below zero where a gate switches before its slow input is halfway.",
        ),
        (design.stages.len() > MOST_TRACES, "Only some stages are drawn."),
    ];
    remarks.into_iter().filter_map(|(applies, words)| applies.then_some(words))
}

/// Leakage, the current through both networks at once, and the stacks' inner nodes are in the
/// simulation alone.
fn energy_words(design: &Design, sizes: &[f64], simulated: &Waveforms, units: &Units) -> String {
    let mut plain = Design { switching: Default::default(), ..design.clone() };
    for stage in &mut plain.stages {
        (stage.activity, stage.side_probabilities) = (None, Vec::new());
    }
    // What a plain source charges does not come from the supply.
    let first = usize::from(design.stages[0].gate.is_resistance());
    plain.stages.drain(..first);
    if plain.stages.is_empty() {
        return String::new();
    }
    let predicted_fj =
        2.0 * Cost::new(Resource::Energy, &plain, &Chain::of_mean_edge(&plain)).of(&sizes[first..]);
    let drawn_fj = simulated.energy_fj;
    let [rise, fall, both, predicted] =
        [drawn_fj.rise, drawn_fj.fall, drawn_fj.rise + drawn_fj.fall, predicted_fj]
            .map(|energy_fj| units.figure(Quantity::Energy, energy_fj));
    let excess = match drawn_fj.rise + drawn_fj.fall > NOTABLE_ENERGY * predicted_fj {
        true => {
            " CV² leaves out leakage, and what flows through both of a gate’s networks at once."
        }
        false => "",
    };
    format!(
        "The supply gives {rise} for a rising input and {fall} for a falling one: **{both}** in all, where CV² predicts {predicted}.{excess}"
    )
}

fn against_le(by_ule: &Waveforms, by_le: &Waveforms, edge: Edge, units: &Units) -> String {
    let [ule_ps, le_ps] = [by_ule, by_le].map(|run| run.timing.delays_ps()[edge]);
    let change = if ule_ps <= le_ps { "less" } else { "more" };
    let share = percent((1.0 - ule_ps / le_ps).abs());
    format!("LE’s sizes take **{}** for this edge, and ULE’s {share} {change}.", units.delay(le_ps))
}

fn arrivals_ps(start_ps: f64, steps: &[TimedArc]) -> impl Iterator<Item = f64> {
    steps.iter().scan(start_ps, |now_ps, step| {
        *now_ps += step.delay_ps;
        Some(*now_ps)
    })
}

/// At even times up to `end_ps`, so that the cursor reads every trace at one instant.
fn resampled(trace: &Trace, end_ps: f64) -> impl Iterator<Item = (f64, f64)> {
    (0..POINTS).map(move |index| {
        let time_ps = end_ps * index as f64 / (POINTS - 1) as f64;
        let after = trace.partition_point(|point| point.0 <= time_ps);
        match (trace.get(after.wrapping_sub(1)), trace.get(after)) {
            (Some(from), Some(to)) => {
                (time_ps, from.1 + (to.1 - from.1) * (time_ps - from.0) / (to.0 - from.0))
            }
            (one, other) => (time_ps, one.or(other).map_or(f64::NAN, |point| point.1)),
        }
    })
}

fn chart(
    design: &Design,
    shown: &Waveforms,
    overlaid: Option<&Waveforms>,
    predictions: &[(Model, Timing)],
    edge: Edge,
    units: &Units,
) -> Chart {
    let time = units.time();
    let vdd_v = design.technology.vdd_v;
    let count = design.stages.len();
    let settled_ps = |run: &Waveforms| {
        let ends = arrivals_ps(run.start_ps, &run.timing[edge]).zip(&run.timing[edge]);
        ends.map(|(arrival_ps, step)| arrival_ps + SLEWS_SHOWN * step.output.slew_ps)
            .fold(INPUT_CROSSINGS_SHOWN * run.start_ps, f64::max)
    };
    let best = predictions.iter().find(|(model, _)| *model == Model::XLE).or(predictions.first());
    let expected_ps: Vec<_> =
        best.iter().flat_map(|(_, timing)| arrivals_ps(shown.start_ps, &timing[edge])).collect();
    let end_ps = 1.05
        * [shown]
            .into_iter()
            .chain(overlaid)
            .map(settled_ps)
            .chain(expected_ps.last().copied())
            .fold(0.0, f64::max);

    let line = |name: String, ink, trace| {
        Series::new(name, ink, resampled(trace, end_ps).map(|(ps, volts)| (time.of(ps), volts)))
    };
    let drawn = || {
        (0..count).filter(|stage| (count - 1 - stage).is_multiple_of(count.div_ceil(MOST_TRACES)))
    };
    let name =
        |stage: usize| if stage + 1 == count { "out".into() } else { (stage + 1).to_string() };
    let mut series = vec![
        Series::new("", Ink::Muted, [0.0, time.of(end_ps)].map(|x| (x, vdd_v / 2.0)))
            .stroked(Stroke::Guide),
        line("in".into(), Ink::Muted, &shown.traces[edge][0]),
    ];
    for stage in drawn() {
        let ink = Ink::of_stage(stage);
        series.push(line(name(stage), ink, &shown.traces[edge][stage + 1]));
        let by_le = |run: &'_ Waveforms| {
            let name =
                if stage + 1 == count { "out, at LE’s sizes".into() } else { String::new() };
            Series::new(
                name,
                ink,
                resampled(&run.traces[edge][stage + 1], end_ps)
                    .map(|(ps, volts)| (time.of(ps), volts)),
            )
        };
        series.extend(overlaid.map(|run| by_le(run).stroked(Stroke::Dashed)));
    }
    let marks = drawn().filter_map(|stage| {
        Some(Mark::new("", Ink::of_stage(stage), (time.of(*expected_ps.get(stage)?), vdd_v / 2.0)))
    });

    let input = if edge == Edge::Rise { "A rising input" } else { "A falling input" };
    let dots =
        best.map(|(model, _)| format!(". Dots are where {} expects each crossing", model.label()));
    let summary = format!(
        "The voltage at each wire’s far end. The path takes {}.",
        units.delay(shown.timing.delays_ps()[edge])
    );
    let x = Axis::linear("time", time.symbol, 0.0, time.of(end_ps));
    let y = Axis::linear("voltage", "V", -0.08 * vdd_v, 1.1 * vdd_v);
    Chart::new(format!("{input}{}", dots.unwrap_or_default()), x, y, series)
        .marked(marks)
        .with_legend()
        .summarised(summary)
}

fn table(
    title: &str,
    design: &Design,
    simulated: &Timing,
    predictions: &[(Model, Timing)],
    edge: Edge,
    units: &Units,
) -> Table {
    let figure = |value_ps: f64| Cell::Figure(units.time().of(value_ps));
    let short_name = |model: Model| if model == Model::ULE { "ULE" } else { model.about().title };
    let models = predictions.iter().map(|(model, _)| short_name(*model).to_owned());
    let headings =
        ["stage".into(), "ngspice".into()].into_iter().chain(models).chain(["slew".into()]);
    let row = |name: String, by_ngspice: Cell, predicted: &dyn Fn(&Timing) -> Cell, slew: Cell| {
        [Cell::Text(name), by_ngspice]
            .into_iter()
            .chain(predictions.iter().map(|(_, timing)| predicted(timing)))
            .chain([slew])
            .collect()
    };
    let stages =
        design.stages.iter().zip(&simulated[edge]).enumerate().map(|(index, (stage, step))| {
            let name = format!("{} {}", index + 1, shortened(&stage.gate.label(), 12));
            row(
                name,
                figure(step.delay_ps),
                &|timing| figure(timing[edge][index].delay_ps),
                figure(step.output.slew_ps),
            )
        });
    let path_ps = simulated.delays_ps()[edge];
    let error = |timing: &Timing| {
        Cell::Value(rounded(100.0 * (timing.delays_ps()[edge] / path_ps - 1.0), 2))
    };
    let totals = [
        row(
            "path".into(),
            figure(path_ps),
            &|timing| figure(timing.delays_ps()[edge]),
            Cell::Empty,
        ),
        row("error (%)".into(), Cell::Empty, &error, Cell::Empty),
    ];
    Table::new(title, headings).with_rows(stages.chain(totals))
}

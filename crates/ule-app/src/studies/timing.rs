//! The Models tab: the path under a model with slew, that model's own sizes, and the physical
//! model's curves.

use super::curves::{profile, stage_axis};
use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke};
use ule_core::delay::{Model, Needs, SLEW_PER_TRANSITION, Transistor};
use ule_core::error::Result;
use ule_core::formats::number::{figure, size};
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Design, Edge, PinnedSize};
use ule_core::solve::{log_spaced, sizes_for};
use ule_core::timing::{Graph, Timing};
use ule_core::warning::Warning;
use ule_report::analysis::Analysis;
use ule_report::ending;
use ule_report::timing::{TimedPath, summary, timing_table, warnings};

/// A rough count of the sizings that would take as long as one sheet.
pub(super) const SOLVES: usize = 400;
/// The loads of a suggested table, over the gate's own Cin. Seven points that double, as is common
/// in an NLDM table.
const TABLE_FANOUTS: [f64; 7] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];

fn timed(
    design: &Design,
    model: Model,
    sizes: &[f64],
    units: &Units,
) -> Result<(Timing, Vec<Warning>)> {
    TimedPath::new(design, model, sizes)
        .map(|path| (path.graph.timed_arcs(), warnings(&path, units)))
}

/// One line for under the delay bars, in rich text. Plain ULE needs none.
pub fn headline(analysis: &Analysis, model: Model, units: &Units) -> Option<String> {
    let line = match timed(
        &analysis.design,
        Some(model).filter(|&model| model != Model::ULE)?,
        &analysis.ule_sizes,
        units,
    ) {
        Ok((timing, warnings)) => {
            let doubt =
                if warnings.is_empty() { "" } else { " **Out of range:** see Models, under More." };
            match (model.needs(), analysis.design.input_edge) {
                (Needs::Cells, Some(edge)) => format!(
                    "By the cell tables, the cells as drawn take **{}**.{doubt}",
                    units.delay(timing.delays_ps()[edge])
                ),
                (Needs::Cells, None) => {
                    format!(
                        "By the cell tables, the cells as drawn take {}.{doubt}",
                        summary(&timing, units)
                    )
                }
                _ => format!(
                    "By {}, ULE’s sizes take {}.{doubt}",
                    model.label(),
                    summary(&timing, units)
                ),
            }
        }
        Err(_) => format!(
            "There are no figures by {} for this path: see Models, under More.",
            model.label()
        ),
    };
    Some(format!("The bars are by plain ULE. {line}"))
}

pub(super) fn sheet(context: &Context, model: Model, stage: usize) -> Result<Sheet> {
    let analysis = context.analysis;
    let units = &context.units;
    let (timing, doubts) = timed(&analysis.design, model, &analysis.ule_sizes, units)?;
    let mut sheet = Sheet { warnings: doubts, ..Sheet::default() };
    if model == Model::ULE {
        sheet.notes.push("Plain ULE has no slew, and a standard gate’s edges are alike. Choose XLE for delays that agree with SPICE.".into());
    } else if model.needs() != Needs::Cells {
        add_sizing(&mut sheet, context, model)?;
    }
    sheet.tables.push(timing_table(&analysis.design, &timing, model, units));
    if model == Model::PHYSICAL {
        add_physics(&mut sheet, context, &timing, stage);
    } else {
        sheet.charts.push(stage_delays(context, &timing, model));
    }
    Ok(sheet)
}

fn add_sizing(sheet: &mut Sheet, context: &Context, model: Model) -> Result<()> {
    let analysis = context.analysis;
    let time = context.units.time();
    let free = Design::clone(&analysis.design).released();
    let (best, search) = sizes_for(&free, model, &free.size().ule.sizes())?;
    sheet.warnings.extend(ending::of_sizing_with_slew(search));
    let row = |(name, sizes, last): (&str, &[f64], Cell)| {
        let delays_ps = Graph::of_path(&free, model, sizes)?.timed_arcs().delays_ps();
        Ok(vec![
            Cell::text(name),
            Cell::Figure(time.of(delays_ps.rise)),
            Cell::Figure(time.of(delays_ps.fall)),
            last,
        ])
    };
    let rows = [
        ("LE’s", &analysis.le_sizes[..], Cell::Empty),
        (
            if analysis.has_applied_sizes() { "as drawn" } else { "ULE’s" },
            &analysis.ule_sizes,
            Cell::Empty,
        ),
        ("this model’s best", &best, Cell::Button("Apply".into(), 0)),
    ];
    let rows = rows.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    let headings =
        ["sizes", &heading("rising input", time), &heading("falling input", time), "apply"];
    sheet
        .tables
        .push(Table::new(&format!("The path by {}", model.label()), headings).with_rows(rows));
    sheet.offers.push(free.clone().pinned_at(&best, PinnedSize::Applied));
    Ok(())
}

fn stage_delays(context: &Context, timing: &Timing, model: Model) -> Chart {
    let analysis = context.analysis;
    let time = context.units.time();
    let mut series = vec![profile(
        "plain ULE",
        Ink::Ule,
        analysis.sizing.ule.stages.iter().map(|stage| time.of(stage.delay_ps)),
    )];
    for (edge, name, ink) in
        [(Edge::Rise, "rising input", Ink::Teal), (Edge::Fall, "falling input", Ink::Violet)]
            .into_iter()
            .filter(|_| model != Model::ULE)
    {
        series.push(profile(name, ink, timing[edge].iter().map(|step| time.of(step.delay_ps))));
    }
    let y = Axis::over("delay", time.symbol, &series);
    Chart::new(format!("Each stage’s delay by {}", model.label()), stage_axis(analysis), y, series)
        .with_legend()
        .summarised(summary(timing, &context.units))
}

/// For a rising input at the selected gate.
fn add_physics(sheet: &mut Sheet, context: &Context, timing: &Timing, stage: usize) {
    let (Analysis { design, chain, ule_sizes, .. }, units) = (context.analysis, &context.units);
    let drawn = &design.stages[stage];
    let Some((fit, gate)) =
        design.technology.fit.as_ref().zip(design.technology.fitted(&drawn.gate, drawn.pin))
    else {
        return;
    };
    let transistor = Transistor::new(fit, &design.technology, Edge::Rise);
    let gate = &gate.edges.rise.physical;
    let unit_ff = chain.links[stage].unit_cin_ff;
    let cin_ff = unit_ff * ule_sizes[stage];
    let fanout = chain.links[stage].load_ff(chain.next_cin_ff(ule_sizes, stage)) / cin_ff;
    let into = |before: usize| {
        Edge::BOTH
            .map(|edge| timing[edge][before].output)
            .into_iter()
            .find(|signal| signal.edge == Edge::Rise)
    };
    let slew_ps =
        stage.checked_sub(1).and_then(into).map_or(design.slew_ps(), |signal| signal.slew_ps);
    let effort_of = |slew_ps: f64, fanout: f64| {
        slew_ps / SLEW_PER_TRANSITION / transistor.fast_ps(gate, unit_ff, fanout)
    };

    let curve = || {
        log_spaced(0.1, 30.0, 60)
            .map(|effort| (effort, transistor.normalised(gate, fanout, effort)))
    };
    let mut series = vec![
        Series::new("delay", Ink::Ule, curve().map(|(effort, (delay, _))| (effort, delay))),
        Series::new(
            "transition",
            Ink::Text,
            curve().map(|(effort, (_, transition))| (effort, transition)),
        ),
    ];
    for (index, factor) in [0.25, 1.0, 4.0].into_iter().enumerate() {
        let efforts = log_spaced(slew_ps.max(1.0) / 9.0, slew_ps.max(1.0) * 9.0, 5)
            .map(|slew_ps| effort_of(slew_ps, fanout / factor));
        let points =
            efforts.map(|effort| (effort, transistor.normalised(gate, fanout / factor, effort).1));
        series.push(
            Series::new(size(ule_sizes[stage] * factor), Ink::nth(index), points)
                .stroked(Stroke::None),
        );
    }
    let words = format!(
        "Every size falls on one curve. An input is slow beyond σ = {}.",
        figure(transistor.boundary)
    );
    let axes = (
        Axis::log("slew effort σ = input transition over τ_{fast}", "", 0.1, 30.0),
        Axis::over("over τ_{fast}", "", &series[..2]),
    );
    let boundary = Mark::new("fast | slow", Ink::Text, (transistor.boundary, 1.0));
    sheet.charts.push(
        Chart::new(
            format!("Gate {}, normalised, for a rising input", stage + 1),
            axes.0,
            axes.1,
            series,
        )
        .with_legend()
        .marked([boundary])
        .summarised(words),
    );

    let load = units.capacitance();
    let time = units.time();
    let on_boundary = |fanout: f64| {
        (load.of(fanout * cin_ff), time.of(transistor.boundary / effort_of(1.0, fanout)))
    };
    let diagonal = TABLE_FANOUTS.map(on_boundary);
    let grid = diagonal.iter().flat_map(|across| diagonal.iter().map(|up| (across.0, up.1)));
    let series = vec![
        Series::new("table points", Ink::Muted, grid).stroked(Stroke::None),
        Series::new(
            "boundary: slow above, fast below",
            Ink::Violet,
            log_spaced(0.3, 48.0, 40).map(on_boundary),
        ),
    ];
    let least = on_boundary(0.3);
    let most = on_boundary(48.0);
    let axes = (
        Axis::log("load", load.symbol, least.0, most.0),
        Axis::log("input slew", time.symbol, least.1 / 1.2, most.1),
    );
    let here = Mark::new("this stage", Ink::Ule, (load.of(fanout * cin_ff), time.of(slew_ps)));
    let words = "A table whose diagonal lies on the boundary has its points where the delay bends.";
    sheet.charts.push(
        Chart::new("Fast and slow inputs", axes.0, axes.1, series)
            .with_legend()
            .marked([here])
            .summarised(words),
    );
    let rows = diagonal.map(|(load, slew)| vec![Cell::Figure(load), Cell::Figure(slew)]);
    sheet.tables.push(
        Table::new(
            &format!("Table points for gate {}", stage + 1),
            [heading("load", load), heading("input slew", time)],
        )
        .with_rows(rows),
    );
}

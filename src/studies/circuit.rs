//! The Circuit workspace: its three tabs, and the commands that change a circuit or take a path from it.

use super::{Context, Download, News, Sheet, Supplies};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use crate::delay::network::Network;
use crate::delay::slack::{Slacks, best_model};
use crate::delay::timing::Model;
use crate::drawing::Diagram;
use crate::editor::StoredCircuit;
use crate::editor::settings::CircuitSettings;
use crate::error::{Error, Result, quoted};
use crate::formats::number::{counted, figure, size};
use crate::formats::rich::literal;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::formats::{circuit, json};
use crate::model::PinnedSize;
use crate::model::circuit::Circuit;
use crate::model::freedom::Freedom;
use crate::netlist::paths;
use crate::report::circuit::{STRUCTURAL, Sized, spread_table, spreads, worst_paths};
use crate::report::circuit_advice::timing_warnings;
use crate::solve::circuit::{Milestone, critical_loop};
use serde::{Deserialize, Serialize};

const WORST_PATHS: usize = 8;
const MOST_ROWS: usize = 10_000;
const BINS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Action {
    Draw,
    Time,
    Size,
    Spread,
    /// One round of the critical-path loop.
    Step,
    /// The path in this row of the worst ones, or else that through the selected gate.
    OpenPath(Option<usize>),
    WriteBack,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CircuitTask {
    pub action: Action,
    pub stored: Option<StoredCircuit>,
    pub settings: CircuitSettings,
    pub freedom: Freedom,
}

pub(super) fn stored(circuit: &Circuit) -> StoredCircuit {
    StoredCircuit {
        name: circuit.name.clone(),
        has_cells: circuit.has_cells(),
        json: circuit::write(circuit).to_string().into(),
    }
}

pub(super) fn sheet(
    context: &Context,
    supplies: Supplies,
    CircuitTask { action, stored: own, settings, freedom }: &CircuitTask,
) -> Result<Sheet> {
    let mut circuit = match own {
        Some(own) => circuit::read(&json::parse_within(&own.json, circuit::MAX_BYTES)?, None)?,
        None => settings.generator.make(settings.bits, &context.analysis.design.technology, settings.conditions)?,
    };
    let units = &Units::new(context.units.system, &circuit.technology);
    let news = match action {
        Action::Size => return sizing(circuit, *freedom, supplies, units),
        Action::Spread => return spreading(&circuit, settings.block_um, supplies, units),
        Action::Step => step(circuit, units),
        Action::WriteBack => {
            let message = format!(
                "Wrote the sizes of {} back.",
                counted(paths::write_back(&mut circuit, &context.analysis.design), "gate")
            );
            News { circuit: Some(stored(&circuit)), message: Some(message), ..News::default() }
        }
        _ => return timed(&circuit, *action, settings.selected.as_deref(), context, units),
    };
    Ok(Sheet { news, ..Sheet::default() })
}

fn timed(circuit: &Circuit, action: Action, selected: Option<&str>, context: &Context, units: &Units) -> Result<Sheet> {
    let (network, sizes) = (Network::new(circuit), circuit.sizes());
    let slacks = Slacks::of(circuit, &network, &sizes);
    let chosen = selected
        .and_then(|name| (0..network.len()).find(|&net| circuit.net_name(net) == name))
        .map(|net| (net, slacks.route_through(net)));
    let (mut paths_table, ends) = worst_paths(circuit, &slacks, WORST_PATHS, units);
    if let Action::OpenPath(row) = action {
        let route =
            row.and_then(|row| ends.get(row)).map(|&end| slacks.route_to(end)).or(chosen.map(|(_, route)| route));
        let design = paths::design_of(circuit, &network, &route.ok_or_else(|| Error::new("select a gate first"))?)?;
        return Ok(Sheet { news: News { design: Some(design), ..News::default() }, ..Sheet::default() });
    }
    if action == Action::Time {
        paths_table.insert_column(
            paths_table.headings.len(),
            "path",
            (0..).map(|row| Cell::Button("Open".into(), row)),
        );
        let notes = [STRUCTURAL.to_owned()].into_iter().chain(circuit.notes.iter().map(|note| literal(note))).collect();
        let tables = vec![paths_table, gate_table(circuit, &slacks, &sizes, units)];
        let warnings = timing_warnings(circuit, &network, &slacks, units);
        return Ok(Sheet {
            charts: vec![histogram(circuit, &slacks, units)],
            tables,
            notes,
            warnings,
            ..Sheet::default()
        });
    }
    let (gates, model) = (counted(circuit.gates.len(), "gate"), best_model(circuit).label());
    let mut notes = vec![format!(
        "**{}** by {model}, for {gates} with an area of {}.",
        units.delay(slacks.delay_ps),
        figure(network.area(&sizes))
    )];
    if slacks.period_ps > slacks.delay_ps {
        notes.push(format!(
            "Some paths have half a cycle, so the shortest period is **{}**.",
            units.delay(slacks.period_ps)
        ));
    } else if best_model(circuit) == Model::Xle && !timing_warnings(circuit, &network, &slacks, units).is_empty() {
        notes.push("**Out of range:** see Timing.".into());
    }
    notes.extend(selected.map(|name| match &chosen {
        None => format!("There is no net called {}.", literal(&quoted(name))),
        Some((net, _)) => {
            let kind = circuit.gate(*net).map_or("input".into(), |gate| gate.stage.gate.label());
            let slack = Some(slacks.slack_ps(*net))
                .filter(|slack| slack.is_finite())
                .map_or("reaches no output".into(), |slack| {
                    format!("has {} of slack", units.delay(without_specks(slack)))
                });
            format!(
                "**{}**, {} {}, arrives at {} and {slack}.",
                literal(name),
                literal(&kind),
                size(sizes[*net]),
                units.delay(slacks.arrival_ps(*net).max(0.0))
            )
        }
    }));
    let diagram =
        Diagram::new(circuit, &network, &slacks, chosen.as_ref().map(|(net, route)| (*net, route)), context.theme);
    Ok(Sheet { notes, diagram: Some(diagram), circuits: vec![stored(circuit)], ..Sheet::default() })
}

/// Two sums of the same delays differ in their last digits, which would show as a slack of 1e-13.
fn without_specks(time_ps: f64) -> f64 {
    (time_ps * 1e6).round() / 1e6
}

fn gate_table(circuit: &Circuit, slacks: &Slacks, sizes: &[f64], units: &Units) -> Table {
    let (mut gates, time): (Vec<_>, _) = ((circuit.inputs.len()..).zip(&circuit.gates).collect(), units.time());
    gates.sort_by(|a, b| slacks.slack_ps(a.0).total_cmp(&slacks.slack_ps(b.0)));
    let timed = |value_ps: f64| {
        if value_ps.is_finite() { Cell::Figure(time.of(without_specks(value_ps))) } else { Cell::Empty }
    };
    let rows = gates.iter().take(MOST_ROWS).map(|&(net, gate)| {
        vec![
            Cell::text(gate.name()),
            Cell::Text(gate.stage.gate.label()),
            Cell::Figure(sizes[net]),
            timed(slacks.arrival_ps(net)),
            timed(slacks.slack_ps(net)),
        ]
    });
    let title = if gates.len() > MOST_ROWS { "The 10,000 gates with least slack" } else { "Gates, by slack" };
    Table::new(title, ["net", "gate", "size x", &heading("arrival", time), &heading("slack", time)]).with_rows(rows)
}

fn histogram(circuit: &Circuit, slacks: &Slacks, units: &Units) -> Chart {
    let (mut counts, width_ps, time) = ([0.0; BINS], slacks.period_ps.max(1e-9) / BINS as f64, units.time());
    let slacks_ps = (0..circuit.gates.len())
        .map(|gate| slacks.slack_ps(circuit.inputs.len() + gate))
        .filter(|slack| slack.is_finite());
    slacks_ps.for_each(|slack_ps| counts[((slack_ps / width_ps) as usize).min(BINS - 1)] += 1.0);
    let at = |bin: f64| time.of(bin * width_ps);
    let bars = counts.iter().enumerate().flat_map(|(bin, &count)| {
        [(0.08, 0.0), (0.08, count), (0.92, count), (0.92, 0.0)].map(|(across, y)| (at(bin as f64 + across), y))
    });
    let tops = counts.iter().enumerate().map(|(bin, &count)| (at(bin as f64 + 0.5), count));
    let series = vec![
        Series::new("", Ink::Ule, bars),
        Series { has_dots: false, ..Series::new("gates", Ink::Ule, tops).stroked(Stroke::None) },
    ];
    let (x, y) = (
        Axis::linear("slack", time.symbol, 0.0, at(BINS as f64)),
        Axis::over("", "", &series).with_ticks(Ticks::Whole),
    );
    Chart::new("Gates by their slack", x, y, series)
        .with_legend()
        .summarised(format!("{} gates are within 5% of critical.", counts[0]))
}

fn progress_charts(looped: &[Milestone], optimum: &[Milestone], units: &Units) -> Vec<Chart> {
    let (time, rounds) = (units.time(), looped.len().max(optimum.len()));
    let line = |name: &str, ink, history: &[Milestone], value: &dyn Fn(&Milestone) -> f64| {
        let kept = history
            .iter()
            .enumerate()
            .filter(|(round, _)| *round < 60 || round % rounds.div_ceil(150) == 0 || round + 1 == history.len());
        Series::new(
            name,
            ink,
            kept.map(|(round, milestone)| (round as f64, value(milestone))).filter(|point| point.1 > 0.0),
        )
    };
    let both = |value: &dyn Fn(&Milestone) -> f64| {
        vec![line("critical-path loop", Ink::Trial, looped, value), line("optimiser", Ink::Ule, optimum, value)]
    };
    let mut delays = both(&|milestone| time.of(milestone.delay_ps));
    delays.push(
        line("lower bound", Ink::Teal, optimum, &|milestone| time.of(milestone.lower_bound_ps)).stroked(Stroke::Guide),
    );
    let chart = |(title, name, unit, series): (&str, &str, &str, Vec<Series>)| {
        let (x, y) = (
            Axis::linear("round", "", 0.0, rounds.max(2) as f64 - 1.0).with_ticks(Ticks::Whole),
            Axis::around(name, unit, series.iter().take(2).flat_map(|series| &series.points).map(|point| point.1)),
        );
        Chart::new(title, x, y, series)
            .with_legend()
            .summarised(format!("The {name} after each round of both methods."))
    };
    [
        ("Delay in each round", "delay", time.symbol, delays),
        ("Area in each round", "area", "", both(&|milestone| milestone.area)),
    ]
    .map(chart)
    .into()
}

fn sizing(circuit: Circuit, freedom: Freedom, supplies: Supplies, units: &Units) -> Result<Sheet> {
    let sized = Sized::new(circuit, supplies.library, freedom, &|looped, optimum| {
        (supplies.preview)(&|| Sheet { charts: progress_charts(looped, optimum, units), ..Sheet::default() })
    })?;
    let advice = sized.advice(units);
    let mut table = sized.table(units);
    let (button, applied) = (
        |label: &str, offer| Cell::Button(label.into(), offer),
        |sizes| stored(&sized.free.clone().pinned_at(sizes, PinnedSize::Applied)),
    );
    let (cells, circuits) = match &sized.mapped {
        Some(mapped) => (vec![Cell::Empty, Cell::Empty, Cell::Empty, button("Apply", 0)], vec![stored(mapped)]),
        None => (
            vec![button("Least sizes", 0), button("Apply", 1), button("Apply", 2)],
            vec![stored(&sized.free), applied(&sized.looped.sizes), applied(&sized.optimum.sizes)],
        ),
    };
    table.insert_column(4, "apply", cells);
    let changes = sized.mapped.iter().map(|mapped| Download {
        label: "Changes as Tcl".into(),
        extension: "tcl".into(),
        text: crate::formats::cell_export::circuit_tcl(mapped, &advice.remarks()),
    });
    let charts = progress_charts(&sized.looped.history, &sized.optimum.history, units);
    Ok(Sheet {
        charts,
        tables: vec![table],
        notes: sized.notes(units).into_iter().chain(advice.notes.iter().map(|note| literal(note))).collect(),
        downloads: changes.collect(),
        warnings: advice.warnings,
        circuits,
        ..Sheet::default()
    })
}

fn step(circuit: Circuit, units: &Units) -> News {
    let (mut sizes, free) = (circuit.sizes(), circuit.released());
    let network = Network::new(&free);
    let (before_ps, route) = (network.delay_ps(&sizes), critical_loop::round(&network, &mut sizes));
    let [from, to] = [route[0].0, route[route.len() - 1].0].map(|net| free.net_name(net));
    let ending = if Slacks::by_ule(&network, &sizes).critical_route() == route {
        "That path is still critical, so the loop ends here."
    } else {
        "Another path is now critical."
    };
    let message = format!(
        "Sized the path from {from} to {to}. By plain ULE the circuit goes from {} to {}. {ending}",
        units.delay(before_ps),
        units.delay(network.delay_ps(&sizes))
    );
    News {
        circuit: Some(stored(&free.clone().pinned_at(&sizes, PinnedSize::Applied))),
        message: Some(message),
        ..News::default()
    }
}

fn spreading(circuit: &Circuit, block_um: f64, supplies: Supplies, units: &Units) -> Result<Sheet> {
    let ((counts, spreads), time) = (spreads(circuit, block_um, supplies.progress)?, units.time());
    let points: Vec<_> = spreads.iter().map(|spread| (spread.wire, time.of(spread.delay_ps))).collect();
    let marks = spreads.iter().zip(&points).map(|(spread, &point)| match spread.beta {
        Some(beta) => Mark::new(format!("β = {beta}"), Ink::Ule, point),
        None => Mark::new("not spread", Ink::Text, point),
    });
    let axes = (
        Axis::around("total wire, in lengths L of the block", "", points.iter().map(|point| point.0)),
        Axis::around("delay", time.symbol, points.iter().map(|point| point.1)),
    );
    let words = "Each logic level is a cluster. One with over β more wires on one side than on the other moves that way and merges; the rest are spaced evenly, and the gates sized.";
    let trade = Chart::new(
        "Delay against total wire",
        axes.0,
        axes.1,
        vec![Series::new("", Ink::Ule, points[1..].to_vec()).stroked(Stroke::Guide)],
    )
    .marked(marks)
    .summarised(words);
    let series = vec![super::curves::profile("wires", Ink::Teal, counts.iter().map(|&count| count as f64))];
    let axes = (
        Axis::linear("cluster", "", 0.6, counts.len() as f64 + 0.4).with_ticks(Ticks::Whole),
        Axis::over("wires", "", &series).with_ticks(Ticks::Whole),
    );
    let wires = Chart::new("Wires after each cluster", axes.0, axes.1, series)
        .summarised(format!("There are {}.", counted(counts.len(), "cluster")));
    Ok(Sheet {
        charts: vec![trade, wires],
        tables: vec![spread_table(&spreads, units)],
        notes: vec![words.into()],
        ..Sheet::default()
    })
}

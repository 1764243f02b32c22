//! A circuit's Timing tab: its worst paths, and its gates by their slack.

use crate::charts::{Axis, Chart, Ink, Series, Stroke, Ticks};
use crate::studies::sheet::Sheet;
use ule_core::formats::rich::literal;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::Circuit;
use ule_core::timing::Slacks;
use ule_report::circuit::{STRUCTURAL, without_rounding_noise, worst_paths};
use ule_report::circuit_advice::timing_warnings;
use ule_report::timing::OpenCircuit;

pub(super) const WORST_PATHS: usize = 8;
const MOST_ROWS: usize = 10_000;
const BINS: usize = 20;

pub(super) fn sheet(open: &OpenCircuit, units: &Units) -> Sheet {
    let OpenCircuit { circuit, timed, .. } = open;
    let slacks = Slacks::new(timed);
    let mut paths = worst_paths(circuit, timed, WORST_PATHS, units);
    paths.insert_column(
        paths.headings.len(),
        "path",
        (0..).map(|row| Cell::Button("Open".into(), row)),
    );
    if !circuit.has_cells() {
        let buttons = (WORST_PATHS..).map(|button| Cell::Button("Simulate".into(), button));
        paths.insert_column(paths.headings.len(), "in ngspice", buttons);
    }
    let mut notes = vec![STRUCTURAL.to_owned()];
    notes.extend(circuit.notes.iter().map(|note| literal(note)));
    Sheet {
        charts: Vec::from_iter(
            (circuit.gates.len() >= BINS).then(|| histogram(circuit, &slacks, units)),
        ),
        tables: vec![paths, gate_table(circuit, &slacks, units)],
        notes,
        warnings: timing_warnings(open, units),
        ..Sheet::default()
    }
}

fn gate_table(circuit: &Circuit, slacks: &Slacks, units: &Units) -> Table {
    let time = units.time();
    let sizes = circuit.sizes();
    let mut gates: Vec<_> =
        circuit.numbered_gates().map(|(net, gate)| (slacks.slack_ps(net), net, gate)).collect();
    gates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let time_cell = |value_ps: f64| {
        if value_ps.is_finite() {
            Cell::Figure(time.of(without_rounding_noise(value_ps)))
        } else {
            Cell::Empty
        }
    };
    let rows = gates.iter().take(MOST_ROWS).map(|&(slack_ps, net, gate)| {
        vec![
            Cell::text(gate.name()),
            Cell::Text(gate.stage.gate.label()),
            Cell::Figure(sizes[net]),
            Cell::Figure(
                units.capacitance().of(sizes[net] * gate.stage.unit_cin_ff(&circuit.technology)),
            ),
            time_cell(slacks.timed.arrival_ps(net)),
            time_cell(slack_ps),
        ]
    });
    let title = if gates.len() > MOST_ROWS {
        "The 10,000 gates with least slack"
    } else {
        "Gates, by slack"
    };
    Table::new(
        title,
        [
            "net",
            "gate",
            "size x",
            &heading("C_{in}", units.capacitance()),
            &heading("arrival", time),
            &heading("slack", time),
        ],
    )
    .with_rows(rows)
}

fn histogram(circuit: &Circuit, slacks: &Slacks, units: &Units) -> Chart {
    let time = units.time();
    let bin_ps = slacks.times.period_ps.max(1e-9) / BINS as f64;
    let mut counts = [0.0; BINS];
    for slack_ps in circuit
        .numbered_gates()
        .map(|(net, _)| slacks.slack_ps(net))
        .filter(|slack| slack.is_finite())
    {
        counts[((slack_ps / bin_ps) as usize).min(BINS - 1)] += 1.0;
    }
    let at = |bin: f64| time.of(bin * bin_ps);
    let outline = |(bin, &count): (usize, &f64)| {
        [(0.08, 0.0), (0.08, count), (0.92, count), (0.92, 0.0)]
            .map(|(across, y)| (at(bin as f64 + across), y))
    };
    // The tops are not drawn, but are what the pointer reads.
    let tops = counts.iter().enumerate().map(|(bin, &count)| (at(bin as f64 + 0.5), count));
    let series = vec![
        Series::new("", Ink::Ule, counts.iter().enumerate().flat_map(outline)),
        Series { has_dots: false, ..Series::new("gates", Ink::Ule, tops).stroked(Stroke::None) },
    ];
    let x = Axis::linear("slack", time.symbol, 0.0, at(BINS as f64));
    let y = Axis::over("", "", &series).with_ticks(Ticks::Whole);
    Chart::new("Gates by their slack", x, y, series)
        .with_legend()
        .summarised(format!("{} gates are within 5% of critical.", counts[0]))
}

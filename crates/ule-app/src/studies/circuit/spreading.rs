//! A circuit's Clusters tab: what it costs in wire, and gains in delay, to spread its gates along a
//! block.

use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use crate::studies::curves::profile;
use crate::studies::inputs::JobInputs;
use crate::studies::sheet::Sheet;
use ule_core::error::Result;
use ule_core::formats::number::counted;
use ule_core::formats::units::Units;
use ule_core::model::Circuit;
use ule_report::circuit::spread_table;
use ule_report::spreads::{Spread, precision_note, spreads, unfinished};

const METHOD: &str = "Each logic level is a cluster. One with over β more wires on one side than on the other moves that way and merges; the rest are spaced evenly, and the gates sized.";

pub(super) fn sheet(
    circuit: &Circuit,
    block_um: f64,
    inputs: JobInputs,
    units: &Units,
) -> Result<Sheet> {
    let (wire_counts, spreads) = spreads(circuit, block_um, inputs.progress)?;
    Ok(Sheet {
        charts: vec![delay_against_wire(&spreads, units), wires_after_clusters(&wire_counts)],
        tables: vec![spread_table(&spreads, units)],
        notes: vec![format!("{METHOD} {}", precision_note())],
        warnings: Vec::from_iter(unfinished(&spreads)),
        ..Sheet::default()
    })
}

/// The first layout is not spread at all, and lies off the line.
fn delay_against_wire(spreads: &[Spread], units: &Units) -> Chart {
    let time = units.time();
    let points: Vec<_> =
        spreads.iter().map(|spread| (spread.wire, time.of(spread.delay_ps))).collect();
    let marks = spreads.iter().zip(&points).map(|(spread, &point)| match spread.beta {
        Some(beta) => Mark::new(format!("β = {beta}"), Ink::Ule, point),
        None => Mark::new("not spread", Ink::Text, point),
    });
    let x = Axis::around(
        "total wire, in lengths L of the block",
        "",
        points.iter().map(|point| point.0),
    );
    let y = Axis::around("delay", time.symbol, points.iter().map(|point| point.1));
    let line = Series::new("", Ink::Ule, points[1..].to_vec()).stroked(Stroke::Guide);
    Chart::new("Delay against total wire", x, y, vec![line]).marked(marks).summarised(METHOD)
}

fn wires_after_clusters(counts: &[usize]) -> Chart {
    let series = vec![profile("wires", Ink::Teal, counts.iter().map(|&count| count as f64))];
    let x = Axis::linear("cluster", "", 0.6, counts.len() as f64 + 0.4).with_ticks(Ticks::Whole);
    let y = Axis::over("wires", "", &series).with_ticks(Ticks::Whole);
    Chart::new("Wires after each cluster", x, y, series)
        .summarised(format!("There are {}.", counted(counts.len(), "cluster")))
}

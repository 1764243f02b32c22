//! A circuit's Sizing tab: both methods round by round, and what each offers.

use super::CircuitReply;
use crate::charts::{Axis, Chart, Ink, Series, Stroke, Ticks};
use crate::editor::StoredCircuit;
use crate::studies::inputs::JobInputs;
use crate::studies::{Download, Sheet};
use ule_core::error::Result;
use ule_core::formats::Cell;
use ule_core::formats::rich::literal;
use ule_core::formats::units::Units;
use ule_core::model::freedom::Freedom;
use ule_core::model::{Circuit, PinnedSize};
use ule_core::solve::circuit::Milestone;
use ule_report::circuit::SizedCircuit;
use ule_sta::formats::cell_export::circuit_tcl;

/// The first rounds are all drawn, and this many of the rest.
const FIRST_ROUNDS: usize = 60;
const LATER_POINTS: usize = 150;

pub(super) fn sheet(
    circuit: Circuit,
    freedom: Freedom,
    inputs: JobInputs,
    units: &Units,
) -> Result<CircuitReply> {
    let preview = |looped: &[Milestone], optimum: &[Milestone]| {
        (inputs.preview)(&|| Sheet {
            charts: Rounds { looped, optimum }.charts(units),
            ..Sheet::default()
        });
    };
    let sized = SizedCircuit::new(circuit, inputs.library, freedom, &preview)?;
    let advice = sized.advice(units);
    let (buttons, circuits) = offers(&sized);
    let mut table = sized.table(units);
    table.insert_column(4, "apply", buttons);
    let mut notes = sized.notes(units);
    notes.extend(advice.notes.iter().map(|note| literal(note)));
    let changes = sized.mapped().into_iter().map(|mapped| Download {
        label: "Save as Tcl".into(),
        extension: "tcl".into(),
        text: circuit_tcl(mapped, &advice.remarks()),
    });
    let sheet = Sheet {
        charts: Rounds { looped: &sized.looped.history, optimum: &sized.optimum.history }
            .charts(units),
        tables: vec![table],
        notes,
        downloads: changes.collect(),
        warnings: advice.warnings,
        ..Sheet::default()
    };
    Ok(CircuitReply::Sizing(sheet.into(), circuits))
}

/// A cell for each row of the table, and the circuits that their buttons apply.
fn offers(sized: &SizedCircuit) -> (Vec<Cell>, Vec<StoredCircuit>) {
    let button = |label: &str, offer| Cell::Button(label.into(), offer);
    let applied =
        |sizes| StoredCircuit::of(&sized.free.clone().pinned_at(sizes, PinnedSize::Applied));
    match sized.mapped() {
        Some(mapped) => (
            vec![Cell::Empty, Cell::Empty, Cell::Empty, button("Apply", 0)],
            vec![StoredCircuit::of(mapped)],
        ),
        None => (
            vec![button("Reset", 0), button("Apply", 1), button("Apply", 2)],
            vec![
                StoredCircuit::of(&sized.free),
                applied(&sized.looped.sizes),
                applied(&sized.optimum.sizes),
            ],
        ),
    }
}

struct Rounds<'a> {
    looped: &'a [Milestone],
    optimum: &'a [Milestone],
}

impl Rounds<'_> {
    fn count(&self) -> usize {
        self.looped.len().max(self.optimum.len())
    }

    fn line(
        &self,
        name: &str,
        ink: Ink,
        history: &[Milestone],
        value: &dyn Fn(&Milestone) -> f64,
    ) -> Series {
        let stride = self.count().div_ceil(LATER_POINTS);
        let is_drawn = |round: usize| {
            round < FIRST_ROUNDS || round.is_multiple_of(stride) || round + 1 == history.len()
        };
        let points = (0..history.len())
            .filter(|&round| is_drawn(round))
            .map(|round| (round as f64, value(&history[round])));
        Series::new(name, ink, points.filter(|point| point.1 > 0.0))
    }

    /// One quantity by both methods. A `guide` is drawn too, but does not set the range.
    fn chart(
        &self,
        title: &str,
        name: &str,
        unit: &str,
        value: &dyn Fn(&Milestone) -> f64,
        guide: Option<Series>,
    ) -> Chart {
        let mut series = vec![
            self.line("critical-path loop", Ink::Trial, self.looped, value),
            self.line("global optimum", Ink::Ule, self.optimum, value),
        ];
        let x = Axis::linear("round", "", 0.0, self.count().max(2) as f64 - 1.0)
            .with_ticks(Ticks::Whole);
        let y = Axis::around(
            name,
            unit,
            series.iter().flat_map(|series| &series.points).map(|point| point.1),
        );
        series.extend(guide);
        Chart::new(title, x, y, series)
            .with_legend()
            .summarised(format!("The {name} after each round of both methods."))
    }

    fn charts(&self, units: &Units) -> Vec<Chart> {
        let time = units.time();
        let bound = self
            .line("lower bound", Ink::Teal, self.optimum, &|round| time.of(round.lower_bound_ps));
        let bound = Some(bound.stroked(Stroke::Guide));
        vec![
            self.chart(
                "Delay in each round",
                "delay",
                time.symbol,
                &|round| time.of(round.delay_ps),
                bound,
            ),
            self.chart("Area in each round", "area", "", &|round| round.area, None),
        ]
    }
}

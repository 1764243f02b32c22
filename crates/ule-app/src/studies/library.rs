//! A library's families, and one of them with its fitted line over its tables' points.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::editor::{Edit, Place};
use ule_core::formats::number::figure;
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table};
use ule_core::model::{CellGate, Design, Family, Gate, Member, Stage, Topology, short_name};
use ule_report::library::{caveat, family_table, summary, unused_table};
use ule_sta::library::{Library, effort_points};

/// Buttons from this number on plot a family; those below apply an offer.
pub const FIRST_FAMILY_BUTTON: usize = 10;

pub(super) fn sheet(context: &Context, library: &Library, filter: &str, shown: usize) -> Sheet {
    let filter = filter.trim().to_ascii_lowercase();
    let matches = |family: &Family| {
        family
            .members
            .iter()
            .any(|member| short_name(&member.name).to_ascii_lowercase().contains(&filter))
    };
    let mut families: Vec<_> = library.families.iter().filter(|family| matches(family)).collect();
    // The simplest gates come first.
    families.sort_by_key(|family| {
        (
            family.offered().next().is_none(),
            family.shape.map_or(usize::MAX, Topology::inputs),
            family.is_complement,
            std::cmp::Reverse(family.members.len()),
        )
    });
    let mut table = family_table(library, families.iter().map(|family| &***family));
    table.insert_column(
        0,
        "plot",
        (FIRST_FAMILY_BUTTON..).map(|button| Cell::Button("Show".into(), button)),
    );
    let mut sheet = Sheet { notes: vec![literal(&summary(library))], ..Sheet::default() };
    if let Some(&family) = families.get(shown).or(families.first()) {
        let design = &context.analysis.design;
        let gate = Gate::Cell(CellGate::new(family.clone(), family.offered().next().unwrap_or(0)));
        let fresh = Design::new(
            library.technology.clone(),
            vec![Stage::new(gate.clone())],
            16.0 * library.technology.c0_ff,
        )
        .validated();
        let uses = [
            ("Start a path with it", fresh),
            (
                "Add it to the path",
                Edit::Insert(Place::Before(design.stages.len()), gate.clone()).apply(design),
            ),
            (
                "Use this library’s technology",
                Edit::SetTechnology(library.technology.clone().into())
                    .apply(design)
                    .map(|design| library.bind(&design)),
            ),
        ];
        let (labels, offers): (Vec<_>, Vec<_>) =
            uses.into_iter().filter_map(|(label, design)| Some((label, design.ok()?))).unzip();
        let buttons = labels
            .iter()
            .enumerate()
            .map(|(offer, &label)| Cell::Button(label.into(), offer))
            .collect();
        sheet.tables.push(
            Table::new(&format!("Using {}", gate.label()), labels.iter().map(|_| ""))
                .with_rows([buttons]),
        );
        (sheet.offers, sheet.charts) = (offers, vec![chart(family, library.technology.tau_ps())]);
    }
    sheet
        .tables
        .extend([table, unused_table(library)].into_iter().filter(|table| !table.rows.is_empty()));
    sheet
}

fn chart(family: &Family, tau_ps: f64) -> Chart {
    let points: Vec<_> = family.members.iter().map(effort_points).collect();
    // A cell that is built otherwise than the rest may run off the chart.
    let is_usual = |member: &Member| family.has_two_stages || member.line.is_like(family.line);
    let usual = family
        .members
        .iter()
        .zip(&points)
        .filter(|(member, _)| is_usual(member))
        .flat_map(|(_, points)| points);
    let (widest, slowest_ps) =
        usual.fold((0.0, 0.0), |(h, delay_ps), point| (point.0.max(h), point.1.max(delay_ps)));
    let line = |line: ule_core::model::EffortLine, end: f64| {
        [0.0, end].map(|h| (h, line.intercept_ps + line.slope_ps * h))
    };
    let mut series = Vec::new();
    for (index, (member, points)) in family.members.iter().zip(points).enumerate() {
        let ink = Ink::Ramp(index as f64 / (family.members.len() - 1).max(1) as f64);
        let odd_line =
            Some(family.line_of(index)).filter(|line| *line != family.line).zip(points.last());
        series.extend(
            odd_line
                .map(|(odd, last)| Series::new("", ink, line(odd, last.0)).stroked(Stroke::Guide)),
        );
        series.push(
            Series::new(literal(short_name(&member.name)), ink, points).stroked(Stroke::None),
        );
    }
    series.push(Series::new("family", Ink::Text, line(family.line, widest)));
    let g = figure(family.line.slope_ps / tau_ps);
    let p = figure(family.line.intercept_ps / tau_ps);
    let title = format!(
        "{}, {} → {}: g = {g}, p = {p}",
        short_name(&family.members[0].name),
        family.input,
        family.output
    );
    let x = Axis::linear("fan-out h", "", 0.0, widest * 1.05);
    let y = Axis::linear("delay", "ps", 0.0, slowest_ps * 1.15);
    Chart::new(literal(&title), x, y, series)
        .with_legend()
        .summarised(caveat(family).unwrap_or("One line fits every size."))
}

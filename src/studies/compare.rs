//! The Compare tab: structures ranked by delay, and delay against the number of added inverters.

use super::{Context, Sheet};
use crate::analysis::Analysis;
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use crate::drawing::thumbnail;
use crate::editor::Document;
use crate::formats::number::counted;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::text::shortened;
use crate::model::Design;
use crate::solve::inverters::with_inverters;
use std::sync::Arc;

const USUAL_INVERTERS: usize = 6;
const MOST_INVERTERS: usize = 40;
pub(super) const SOLVES: usize = 2 * USUAL_INVERTERS;
/// Buttons from this number on open or remove a kept structure; those below apply an offer.
const FIRST_RIVAL_BUTTON: usize = 100;

/// Keeps a copy of the design on screen, unless it is there already or the list is full.
pub(crate) fn keep(document: &mut Document) {
    if !document.rivals.contains(&document.design) && document.rivals.len() < Document::MAX_RIVALS {
        document.rivals.push(document.design.clone());
    }
}

/// Acts on a button of the ranking. An opened structure changes places with the one on screen.
pub(crate) fn press(document: &mut Document, button: usize) {
    let Some(index) = button.checked_sub(FIRST_RIVAL_BUTTON).map(|n| n / 2).filter(|&i| i < document.rivals.len())
    else {
        return;
    };
    let rival = document.rivals.remove(index);
    if button.is_multiple_of(2) {
        keep(document);
        document.design = rival;
    }
}

pub(super) fn sheet(context: &Context, rivals: &[Arc<Design>]) -> Sheet {
    let mut sheet = added_inverters(context);
    sheet.tables.insert(0, ranking(context, rivals));
    sheet
}

fn ranking(context: &Context, rivals: &[Arc<Design>]) -> Table {
    let own = context.analysis;
    let time = context.units.time();
    let others: Vec<_> = rivals.iter().map(|rival| Analysis::new(rival.clone())).collect();
    let mut ranked: Vec<_> = [(own, None)].into_iter().chain(others.iter().zip((0..).map(Some))).collect();
    ranked.sort_unstable_by(|a, b| a.0.sizing.ule.delay_ps.total_cmp(&b.0.sizing.ule.delay_ps));
    let row = |(analysis, rival): (&Analysis, Option<usize>)| {
        let design = &analysis.design;
        let gates = || design.stages.iter().take(8).map(|stage| stage.gate.label()).collect::<Vec<_>>().join(", ");
        let button = |label: &str, offset| {
            rival.map(|index| Cell::Button(label.into(), FIRST_RIVAL_BUTTON + 2 * index + offset))
        };
        vec![
            Cell::Text(shortened(&if design.name.is_empty() { gates() } else { design.name.clone() }, 60)),
            Cell::Drawing(thumbnail(analysis, context.theme)),
            Cell::Figure(time.of(analysis.sizing.ule.delay_ps)),
            Cell::Figure(time.of(analysis.sizing.le.delay_ps)),
            button("Open", 0).unwrap_or_else(|| Cell::text("on screen")),
            button("Remove", 1).unwrap_or(Cell::Empty),
        ]
    };
    let headings = ["structure", "drawing", &heading("ULE", time), &heading("LE", time), "open", "remove"];
    Table::new("Structures, fastest first", headings).with_rows(ranked.into_iter().map(row))
}

fn added_inverters(context: &Context) -> Sheet {
    let units = &context.units;
    let time = context.units.time();
    let mut options: Vec<(usize, Design, f64)> = Vec::new();
    for count in 0..=MOST_INVERTERS {
        (context.progress)(count as f64 / USUAL_INVERTERS as f64);
        let has_turned = count > USUAL_INVERTERS && options[count - 1].2 > options[count - 3].2;
        let Some(design) = with_inverters(&context.analysis.design, count).ok().filter(|_| !has_turned) else { break };
        let delay_ps = design.size().ule.delay_ps;
        options.push((count, design, delay_ps));
    }
    let point = |option: &(usize, Design, f64)| (option.0 as f64, time.of(option.2));
    let of_parity = |parity: usize| options.iter().skip(parity).step_by(2);
    let best_of = |parity: usize| of_parity(parity).min_by(|a, b| a.2.total_cmp(&b.2));
    let series = vec![
        Series::new("", Ink::Muted, options.iter().map(point)).stroked(Stroke::Guide),
        Series::new("same polarity", Ink::Ule, of_parity(0).map(point)).stroked(Stroke::None),
        Series::new("inverted", Ink::Trial, of_parity(1).map(point)).stroked(Stroke::None),
    ];
    let now_ps = options[0].2;
    let best = best_of(0).unwrap_or(&options[0]);
    let summary = format!(
        "With the polarity kept, the least delay is {}, with {} added.",
        units.delay(best.2),
        counted(best.0, "inverter")
    );
    let x = Axis::linear("inverters added after the last gate", "", -0.4, options.len() as f64 - 0.6)
        .with_ticks(Ticks::Whole);
    let y = Axis::around("ULE delay", time.symbol, options.iter().map(|option| point(option).1));
    let chart = Chart::new("Delay against added inverters", x, y, series)
        .marked([Mark::new(format!("best: {}", units.delay(best.2)), Ink::Ule, point(best))])
        .with_legend()
        .summarised(summary);

    let mut sheet = Sheet { charts: vec![chart], ..Sheet::default() };
    let mut table =
        Table::new("Adding inverters", ["add", "polarity", &heading("before", time), &heading("after", time), "apply"]);
    let helpful = [(best_of(0), "same", now_ps), (best_of(1), "inverted", best.2)];
    for ((count, design, delay_ps), polarity) in
        helpful.into_iter().filter_map(|(o, name, bar)| Some((o.filter(|o| o.2 < bar)?, name)))
    {
        let apply = Cell::Button(format!("Add {}", counted(*count, "inverter")), sheet.offers.len());
        table.rows.push(vec![
            Cell::Count(*count),
            Cell::text(polarity),
            Cell::Figure(time.of(now_ps)),
            Cell::Figure(time.of(*delay_ps)),
            apply,
        ]);
        sheet.offers.push(design.clone());
    }
    match table.rows.is_empty() {
        true => sheet.notes.push("No added inverter makes this path faster.".into()),
        false => sheet.tables.push(table),
    }
    sheet
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{assert_close, path};
    use crate::storage::gallery;
    use crate::studies::{Job, Task};
    use serde_json::json;

    #[test]
    fn an_inverter_chain_follows_n_times_the_nth_root() {
        let design = path("textbook", json!([{"gate": "inv", "size": 1}]), 1e6);
        let sheet = Job::sheet_of(design, Task::Compare { rivals: Vec::new() }).unwrap();
        for &(added, delay) in &sheet.charts[0].series[0].points {
            assert_close(delay, (added + 1.0) * (1e6f64.powf(1.0 / (added + 1.0)) + 1.0), 1e-9);
        }
        assert_eq!(sheet.offers[0].stages.len(), 11);
    }

    #[test]
    fn opening_a_kept_structure_loses_neither() {
        let before = gallery::open("and4").unwrap();
        let mut after = before.clone();
        press(&mut after, FIRST_RIVAL_BUTTON);
        assert_eq!((&after.design, &after.rivals[..]), (&before.rivals[0], &[before.design][..]));
    }
}

//! The Compare tab: structures ranked by delay, and delay against the number of stages.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use crate::drawing::thumbnail;
use crate::editor::Document;
use std::sync::Arc;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, figure};
use ule_core::formats::text::shortened;
use ule_core::formats::{Cell, Table, heading, typed_path};
use ule_core::model::{Design, Gate, Stage};
use ule_core::solve::StageCount;
use ule_core::warning::WarningKind;
use ule_report::analysis::Analysis;
use ule_report::efforts::PathEfforts;

/// A rough count of the sizings that one sheet takes.
pub(super) const SOLVES: usize = 12;
/// Buttons from this number on open or remove a kept structure; those below apply an offer. There
/// are at most two offers.
const FIRST_RIVAL_BUTTON: usize = 100;

/// Keeps a copy of the design on screen, unless it is there already or the list is full.
pub fn keep(document: &mut Document) {
    if !document.rivals.contains(&document.design) && document.rivals.len() < Document::MAX_RIVALS {
        document.rivals.push(document.design.clone());
    }
}

/// Another structure for the same job: it has the input and the load of the one on screen, unless
/// the text gives others.
pub fn typed_rival(document: &Document, text: &str) -> Result<Arc<Design>> {
    if document.rivals.len() >= Document::MAX_RIVALS {
        return Err(Error::new(format!(
            "at most {} structures can be kept; remove one first",
            Document::MAX_RIVALS
        )));
    }
    typed_path::read(text, Some(&document.design)).map(Arc::new)
}

/// Acts on a button of the ranking. An opened structure changes places with the one on screen.
pub fn press(document: &mut Document, button: usize) {
    let Some(index) = button
        .checked_sub(FIRST_RIVAL_BUTTON)
        .map(|n| n / 2)
        .filter(|&i| i < document.rivals.len())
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
    let mut sheet = stage_counts(context);
    if !rivals.is_empty() {
        let differences = differences(&context.analysis.design, rivals);
        sheet.tables.insert(0, ranking(context, rivals, !differences.is_empty()));
        if !differences.is_empty() {
            let which = differences.join(" and in their ");
            sheet.warnings.push(WarningKind::Caveat.saying(format!(
                "This ranking is not fair: the structures differ in their {which}."
            )));
        }
    }
    sheet
}

/// What the structures must share for a ranking to mean anything, and do not.
fn differences(shown: &Design, rivals: &[Arc<Design>]) -> Vec<&'static str> {
    fn total(design: &Design, of: impl Fn(&Stage) -> f64) -> f64 {
        design.stages.iter().map(of).sum()
    }
    type Measure = fn(&Design) -> f64;
    let measures: [(&str, Measure); 5] = [
        ("loads", |design| design.load_ff),
        ("branching", |design| design.stages.iter().map(|stage| stage.branching).product()),
        ("limits on input capacitance", Design::input_ff),
        ("wires", |design| total(design, |stage| stage.rc_tree(&design.technology).0.wire_ff())),
        ("side loads", |design| {
            total(design, |stage| {
                let tree = stage.rc_tree(&design.technology).0;
                tree.total_ff() - tree.wire_ff()
            })
        }),
    ];
    /// Less than this share is taken for rounding in what was typed.
    const LEAST_DIFFERENCE: f64 = 1e-3;
    let differs = |measure: Measure| {
        rivals.iter().any(|rival| {
            (measure(rival) - measure(shown)).abs() > LEAST_DIFFERENCE * measure(shown)
        })
    };
    let has_other_technology = rivals.iter().any(|rival| rival.technology != shown.technology);
    let found = measures.into_iter().filter(|(_, measure)| differs(*measure)).map(|(name, _)| name);
    found.chain(has_other_technology.then_some("technologies")).collect()
}

fn ranking(context: &Context, rivals: &[Arc<Design>], is_unfair: bool) -> Table {
    let shown = context.analysis;
    let time = context.units.time();
    let others: Vec<_> = rivals.iter().map(|rival| Analysis::new(rival.clone())).collect();
    let mut ranked: Vec<_> =
        [(shown, None)].into_iter().chain(others.iter().zip((0..).map(Some))).collect();
    ranked.sort_unstable_by(|a, b| a.0.sizing.ule.delay_ps.total_cmp(&b.0.sizing.ule.delay_ps));
    let row = |&(analysis, rival): &(&Analysis, Option<usize>)| {
        let button = |label: &str, offset| {
            rival.map(|index| Cell::Button(label.into(), FIRST_RIVAL_BUTTON + 2 * index + offset))
        };
        vec![
            Cell::Text(shortened(&analysis.design.title(), 60)),
            Cell::Drawing(thumbnail(analysis, context.theme)),
            Cell::Figure(time.of(analysis.sizing.ule.delay_ps)),
            button("Open", 0).unwrap_or_else(|| Cell::text("on screen")),
            button("Remove", 1).unwrap_or(Cell::Empty),
        ]
    };
    let headings = ["structure", "drawing", &heading("delay", time), "open", "remove"];
    let mut table = Table::new("Structures, fastest first", headings)
        .with_lesser(&["drawing"])
        .with_rows(ranked.iter().map(row));
    let mut add_column = |name: &str, cell: &dyn Fn(&Analysis) -> Cell| {
        table.insert_column(3, name, ranked.iter().map(|(analysis, _)| cell(analysis)));
    };
    if is_unfair {
        let unit = context.units.capacitance();
        add_column(&heading("load", unit), &|analysis| {
            Cell::Value(unit.of(analysis.design.load_ff
                * analysis.design.stages[analysis.stage_count() - 1].branching))
        });
        add_column(&heading("input", unit), &|analysis| {
            Cell::Value(unit.of(analysis.design.input_ff()))
        });
    } else if !shown.is_classic() {
        add_column(&heading("at LE’s sizes", time), &|analysis| {
            Cell::Figure(time.of(analysis.sizing.le.delay_ps))
        });
    }
    table
}

fn stage_counts(context: &Context) -> Sheet {
    let units = &context.units;
    let time = units.time();
    let now = context.analysis.stage_count();
    let counts = StageCount::around_best(&context.analysis.design);
    let point = |count: &StageCount| (count.stages() as f64, time.of(count.delay_ps));
    let of_polarity = |is_same: bool| {
        counts.iter().filter(move |count| (count.stages() % 2 == now % 2) == is_same)
    };
    let best = StageCount::best(&counts).unwrap_or(&counts[0]);
    let best_alike = StageCount::best(of_polarity(true)).unwrap_or(best);

    let series = vec![
        Series::new("", Ink::Muted, counts.iter().map(point)).stroked(Stroke::Guide),
        Series::new("same polarity", Ink::Ule, of_polarity(true).map(point)).stroked(Stroke::None),
        Series::new("inverted", Ink::Trial, of_polarity(false).map(point)).stroked(Stroke::None),
    ];
    let mut summary = best_in_words(context, best, best_alike);
    if best.is_at_limit {
        summary += " The search stopped there, at its limit, so a number beyond it may be faster.";
    }
    let fewest = counts[0].stages() as f64;
    let x = Axis::linear("stages", "", fewest - 0.4, fewest + counts.len() as f64 - 0.6);
    let y = Axis::around("least delay", time.symbol, counts.iter().map(|count| point(count).1));
    let ink = if best.stages() == best_alike.stages() { Ink::Ule } else { Ink::Trial };
    let chart =
        Chart::new("Delay against the number of stages", x.with_ticks(Ticks::Whole), y, series)
            .marked([Mark::new(
                format!("best: {}", counted(best.stages(), "stage")),
                ink,
                point(best),
            )])
            .with_legend()
            .summarised(&summary);

    let mut offered = vec![best, best_alike];
    offered.dedup_by_key(|count| count.stages());
    offered.retain(|count| count.stages() != now);
    let row = |(button, count): (usize, &&StageCount)| {
        let verb = if count.stages() > now { "Add" } else { "Remove" };
        vec![
            Cell::Count(count.stages()),
            Cell::text(if count.stages() % 2 == now % 2 { "same" } else { "inverted" }),
            Cell::Figure(time.of(count.delay_ps)),
            Cell::Button(
                format!("{verb} {}", counted(count.stages().abs_diff(now), "inverter")),
                button,
            ),
        ]
    };
    let table = Table::new(
        "Faster numbers of stages",
        ["stages", "polarity", &heading("delay", time), "apply"],
    )
    .with_rows(offered.iter().enumerate().map(row));
    Sheet {
        charts: vec![chart],
        tables: if offered.is_empty() { Vec::new() } else { vec![table] },
        offers: offered.iter().map(|count| count.design.clone()).collect(),
        notes: vec![summary],
        ..Sheet::default()
    }
}

fn best_in_words(context: &Context, best: &StageCount, best_alike: &StageCount) -> String {
    let units = &context.units;
    let mut words = format!(
        "For the structure on screen, with inverters added or removed at its end, the best number of stages is **{}**, with a delay of **{}**",
        best.stages(),
        units.delay(best.delay_ps)
    );
    let analysis = Analysis::new(best.design.clone());
    let efforts = PathEfforts::new(&analysis);
    if analysis.is_classic() && efforts.held_gate(&analysis).is_none() {
        words +=
            &format!(" and a stage effort of **{}**", figure(efforts.stage_effort(best.stages())));
        if best
            .design
            .stages
            .iter()
            .all(|stage| stage.gate == Gate::INVERTER && stage.branching == 1.0)
        {
            words += ", which is also the ratio of each inverter to the one before";
        }
    }
    if best.stages() != best_alike.stages() {
        let alike = counted(best_alike.stages(), "stage");
        words += &format!(
            ". That inverts the output; {alike} would not, at {}",
            units.delay(best_alike.delay_ps)
        );
    }
    words + "."
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::gallery;
    use crate::studies::{Job, Task};
    use serde_json::json;
    use ule_core::samples::{assert_close, path};

    #[test]
    fn an_inverter_chain_follows_n_times_the_nth_root() {
        let design = path("textbook", json!([{"gate": "inv", "size": 1}]), 1e6);
        let sheet = Job::sheet_of(design, Task::Compare { rivals: Vec::new() }).unwrap();
        for &(stages, delay) in &sheet.charts[0].series[0].points {
            assert_close(delay, stages * (1e6f64.powf(1.0 / stages) + 1.0), 1e-9);
        }
        assert_eq!(sheet.offers[0].stages.len(), 11);
    }

    #[test]
    fn the_best_number_of_stages_may_invert_the_output() {
        let pad = path("textbook", json!([{"gate": "inv", "cin_ff": 7.2}]), 20_000.0);
        let sheet = Job::sheet_of(pad, Task::Compare { rivals: Vec::new() }).unwrap();
        assert_eq!(sheet.charts[0].marks[0].label, "best: 6 stages");
        assert!(
            sheet.notes[0].contains("**3.75**")
                && sheet.notes[0].contains("7 stages would not, at 28.7 τ")
        );
    }

    #[test]
    fn a_ranking_of_unlike_jobs_says_so() {
        let document =
            Document::new(typed_path::read("nand2 nand2, cin 20, load 100", None).unwrap());
        let warnings = |text: &str| {
            let rivals = vec![typed_rival(&document, text).unwrap()];
            Job::sheet_of((*document.design).clone(), Task::Compare { rivals })
                .unwrap()
                .warnings
                .into_iter()
                .map(|warning| warning.text)
                .collect::<String>()
        };
        assert_eq!(warnings("aoi22 inv"), "");
        assert!(warnings("aoi22 inv, load 90").ends_with("in their loads."));
        assert!(warnings("aoi22 inv b 4").ends_with("in their branching."));
        assert!(warnings("aoi22 inv, cin 30").ends_with("in their limits on input capacitance."));
    }

    #[test]
    fn opening_a_kept_structure_loses_neither() {
        let before = gallery::open("and4").unwrap();
        let mut after = before.clone();
        press(&mut after, FIRST_RIVAL_BUTTON);
        assert_eq!((&after.design, &after.rivals[..]), (&before.rivals[0], &[before.design][..]));
    }
}

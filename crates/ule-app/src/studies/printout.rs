//! The report that printing gives. An unanswered exercise prints as a question sheet.

use super::{curves, working};
use crate::charts::{Theme, paint};
use crate::drawing::{Blanks, Layout, Schematic};
use crate::editor::Document;
use crate::exercises;
use crate::exercises::numbers;
use ule_core::formats::rich;
use ule_core::formats::text::escape_markup;
use ule_core::formats::units::Units;
use ule_report::analysis::{Analysis, Method};
use ule_report::stages::{evidence, stage_table};
use ule_report::technology;
use ule_report::verdict::verdict;

/// A long schematic is cut into rows this wide, and at most this many are printed. Both are set by
/// eye, for labels that can be read on paper.
const ROW_WIDTH: f64 = 1300.0;
const MOST_ROWS: usize = 12;

/// The schematic in rows, and whether some were left out.
fn drawing(analysis: &Analysis, blanks: Option<&Blanks>, units: &Units) -> (String, bool) {
    let layout = Layout::new(&analysis.design);
    let schematic =
        Schematic { blanks, ..Schematic::still(analysis, &layout, units, Theme::Light) };
    let rows = layout.rows(ROW_WIDTH);
    let row = |&(left, width): &(f64, f64)| {
        let share = 100.0 * width / ROW_WIDTH.min(layout.width.max(900.0));
        format!("<div style=\"width:{share:.1}%\">{}</div>", schematic.window(left, width, 1.0))
    };
    (rows.iter().take(MOST_ROWS).map(row).collect(), rows.len() > MOST_ROWS)
}

/// For an exercise whose answers are hidden.
pub fn question_sheet(document: &Document, analysis: &Analysis, units: &Units) -> Option<String> {
    let exercise = document.exercise.as_ref()?;
    let (drawing, _) = drawing(analysis, Some(&Blanks::of(document, analysis)?), units);
    let paragraphs = |lines: Vec<String>| {
        lines.iter().map(|line| format!("<p>{}</p>", rich::html(line))).collect::<String>()
    };
    let words = [numbers::question(exercise, analysis, units)]
        .into_iter()
        .chain(numbers::changes(exercise, analysis, units));
    let asked = exercises::rows(exercise, analysis)
        .into_iter()
        .map(|row| row.label(analysis, units) + " =");
    let question = paragraphs(words.map(|words| rich::literal(&words)).collect());
    let rest = paragraphs(exercises::givens(analysis, units).into_iter().chain(asked).collect());
    Some(format!("<h1>{}</h1>{question}{drawing}{rest}", escape_markup(&document.title())))
}

/// The result and the drawing, with which the report starts.
fn summary(document: &Document, analysis: &Analysis, units: &Units) -> String {
    let verdict = verdict(analysis, units);
    let (drawing, is_cut) = drawing(analysis, None, units);
    format!(
        "<h1>{title}</h1><p><strong>{headline}.</strong> LE’s sizes take {le}, and ULE’s {ule}. {detail}</p><p>{constants}</p>{drawing}{cut}",
        title = escape_markup(&document.title()),
        headline = verdict.headline,
        detail = verdict.detail,
        le = units.delay(analysis.sizing.le.delay_ps),
        ule = units.delay(analysis.sizing.ule.delay_ps),
        constants = rich::html(&technology::time_constants(&analysis.design.technology)),
        cut =
            if is_cut { "<p>The drawing stops here; the tables have every stage.</p>" } else { "" },
    )
}

pub fn report(document: &Document, analysis: &Analysis, units: &Units) -> String {
    let stage = document.view.selection.stage;
    let charts = [
        curves::delay_against_size(analysis, stage, None, units),
        curves::sizes_along_the_path(analysis, stage, units),
    ];
    let table = |method| {
        let table = stage_table(analysis, method, units);
        format!("<h3>{}</h3>{}", table.title, table.to_html(0..table.rows.len(), None))
    };
    format!(
        "{summary}<div class=\"figures\">{charts}</div>{tables}<p>{evidence}</p><div class=\"working\">{working}</div>",
        summary = summary(document, analysis, units),
        charts = charts.map(|chart| paint::svg(&chart, (440.0, 270.0), Theme::Light)).concat(),
        tables = table(Method::Ule) + &table(Method::Le),
        evidence = rich::html(&evidence(analysis)),
        working =
            working::html(&working::columns(analysis, stage).concat(), analysis, stage, units),
    )
}

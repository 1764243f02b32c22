//! Lines of working, and how their figures are written.

use std::ops::Range;
use ule_core::formats::number::{effort, figure, short};
use ule_core::formats::units::Units;
use ule_core::formats::{number, rich};
use ule_report::analysis::Analysis;

/// A longer path shows this many stages, around the selected one.
const MOST_STAGES: usize = 8;

/// In rich text.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Line {
    Heading(String),
    Words(String),
    /// What it is, and its sum.
    Sum(String, String),
}

pub(super) fn html(lines: &[Line]) -> String {
    let line = |line: &Line| match line {
        Line::Heading(text) => format!("<h3>{}</h3>", rich::html(text)),
        Line::Words(text) => format!("<p>{}</p>", rich::html(text)),
        Line::Sum(name, sum) => {
            format!(
                "<div class=\"sum\"><span>{}</span><div>{}</div></div>",
                rich::html(name),
                rich::html(&format!("${sum}$"))
            )
        }
    };
    lines.iter().map(line).collect()
}

pub(super) fn sum(name: impl Into<String>, sum: String) -> Line {
    Line::Sum(name.into(), sum)
}

/// A figure with its unit, inside maths.
pub(super) fn in_maths(figure: String) -> String {
    format!(r"\text{{{figure}}}")
}

pub(super) fn shown_stages(analysis: &Analysis, selected: usize) -> Range<usize> {
    let count = analysis.stage_count();
    let first = selected.saturating_sub(MOST_STAGES / 2).min(count.saturating_sub(MOST_STAGES));
    first..(first + MOST_STAGES).min(count)
}

pub(super) fn note_on_part(analysis: &Analysis, shown: &Range<usize>) -> Option<Line> {
    let words = format!(
        "Stages {} to {} are shown. Select another gate to see its part.",
        shown.start + 1,
        shown.end
    );
    (shown.len() < analysis.stage_count()).then_some(Line::Words(words))
}

/// `a × b × c`, with the middle left out of a long one.
pub(super) fn joined(values: &[f64], sign: &str) -> String {
    match values {
        [first, second, .., last] if values.len() > MOST_STAGES => {
            [effort(*first), effort(*second), "⋯".into(), effort(*last)].join(sign)
        }
        _ => values.iter().map(|&value| effort(value)).collect::<Vec<_>>().join(sign),
    }
}

/// e^log, which for a long path can be too large for a double.
pub(super) fn from_log(log: f64) -> String {
    match number::from_log(log) {
        (value, 0) => short(value),
        (value, power) => format!("{} × 10^{{{power}}}", short(value)),
    }
}

/// In τ, and then in the units on show if they differ.
pub(super) fn total(delay_ps: f64, units: &Units) -> String {
    let in_tau = in_maths(format!("{} τ", figure(delay_ps / units.tau_ps)));
    if units.time().symbol == "τ" {
        in_tau
    } else {
        format!("{in_tau} = {}", in_maths(units.delay(delay_ps)))
    }
}

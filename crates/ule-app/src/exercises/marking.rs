//! The rows of an exercise, and the marks for what was typed in them.

use super::by_hand;
use super::slips::{near_tie, slips};
use crate::editor::exercise::{Ask, Asked, Attempt, Exercise};
use ule_core::error::Result;
use ule_core::formats::quantity;
use ule_core::formats::rich::literal;
use ule_core::formats::units::{Quantity, SizeStyle, UnitSystem, Units};
use ule_report::analysis::Analysis;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Row {
    /// A size that the student chooses for this stage.
    ByHand(usize),
    Ask(Ask),
}

/// What the design no longer has is not asked for.
pub fn rows(exercise: &Exercise, analysis: &Analysis) -> Vec<Row> {
    let is_chosen = |&stage: &usize| exercise.is_by_hand && analysis.chain.links[stage].is_free();
    let by_hand =
        (0..analysis.stage_count()).filter(is_chosen).take(Exercise::MAX_ASKS).map(Row::ByHand);
    by_hand
        .chain(
            exercise.asks.iter().copied().filter(|ask| ask.value(analysis).is_some()).map(Row::Ask),
        )
        .collect()
}

impl Row {
    /// In rich text.
    pub fn label(self, analysis: &Analysis, units: &Units) -> String {
        match (self, units.sizes) {
            (Self::Ask(ask), _) => ask.label(analysis),
            (Self::ByHand(stage), SizeStyle::Drive) => format!("Size x of gate {}", stage + 1),
            (Self::ByHand(stage), SizeStyle::Cin) => format!("C_{{in}} of gate {}", stage + 1),
            (Self::ByHand(stage), SizeStyle::Widths) => format!("Widths of gate {}", stage + 1),
        }
    }

    /// The unit of a number that is typed without one.
    pub fn unit(self, units: &Units) -> &'static str {
        match (self, units.sizes) {
            (Self::Ask(ask), _) => units.base(ask.asked.quantity()).symbol,
            (Self::ByHand(_), SizeStyle::Drive) => "",
            (Self::ByHand(_), SizeStyle::Cin) => units.capacitance().symbol,
            (Self::ByHand(_), SizeStyle::Widths) => "P / N",
        }
    }

    /// Empty for a row that the design lacks: on the page, a row may outlive its design by a
    /// moment.
    pub fn answer(self, analysis: &Analysis, units: &Units) -> String {
        match self {
            Self::ByHand(stage) => analysis
                .ule_sizes
                .get(stage)
                .map(|&size| analysis.size_words(stage, size, units))
                .unwrap_or_default(),
            Self::Ask(ask) => {
                ask.value(analysis).map(|value| ask.shown(value, units)).unwrap_or_default()
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Mark {
    /// Nothing was typed, or it counts only with the other sizes.
    None,
    Right,
    /// With a hint in rich text.
    Wrong(String),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Marked {
    /// One for each row.
    pub marks: Vec<Mark>,
    /// In rich text.
    pub summary: String,
}

impl Marked {
    pub fn new(exercise: &Exercise, attempt: &Attempt, analysis: &Analysis, units: &Units) -> Self {
        let rows = rows(exercise, analysis);
        let mut sizes = analysis.ule_sizes.clone();
        let mut marks = Vec::new();
        let mut chosen = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let text = attempt.answer(index);
            let mark = match *row {
                _ if text.trim().is_empty() => Ok(Mark::None),
                Row::Ask(ask) => mark(ask, text, exercise.tolerance, analysis, units),
                Row::ByHand(stage) => by_hand::size(text, stage, analysis, units).map(|size| {
                    sizes[stage] = size;
                    chosen.push(index);
                    Mark::None
                }),
            };
            marks.push(mark.unwrap_or_else(|error| Mark::Wrong(literal(&error.at_field()))));
        }
        let wanted = rows.iter().filter(|row| matches!(row, Row::ByHand(_))).count();
        let mut summary =
            if wanted > 0 { "Give each gate a size. ".to_owned() } else { String::new() };
        if wanted > 0 && chosen.len() == wanted {
            let (is_near, words) = by_hand::judge(&sizes, exercise.tolerance, analysis, units);
            summary = words + " ";
            marks[..wanted].fill(if is_near { Mark::Right } else { Mark::None });
        }
        let right = marks[wanted..].iter().filter(|mark| **mark == Mark::Right).count();
        if rows.len() > wanted {
            summary += &format!("{right} of {} right.", rows.len() - wanted);
        }
        Self { marks, summary }
    }

    pub fn is_all_right(&self) -> bool {
        self.marks.iter().all(|mark| *mark == Mark::Right)
    }
}

/// A width may come with its unit, and an effort's p with τ.
fn typed_value(ask: Ask, text: &str, units: &Units) -> Result<f64> {
    let text = text.rsplit('=').next().unwrap_or(text).trim().trim_start_matches(['≈', '~']);
    let unit: &[&str] = match ask.asked {
        Asked::PmosWidth | Asked::NmosWidth => &["λ", "lambda", "µm", "um"],
        Asked::Parasitic | Asked::PathParasitic => &["τ", "tau"],
        Asked::BestStages => &["stages", "stage"],
        _ => &[],
    };
    let text = unit.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text);
    quantity::parse(text, ask.asked.quantity(), units)
}

fn mark(ask: Ask, text: &str, tolerance: f64, analysis: &Analysis, units: &Units) -> Result<Mark> {
    let Some(right) = ask.value(analysis) else { return Ok(Mark::None) };
    let typed = typed_value(ask, text, units)?;
    let tolerance = if ask.asked == Asked::BestStages { 0.0 } else { tolerance };
    let is_near = |typed: f64, value: f64| (typed - value).abs() <= tolerance * value.abs() + 1e-12;
    if is_near(typed, right) {
        return Ok(Mark::Right);
    }
    if let Some(hint) = near_tie(ask, typed, analysis) {
        return Ok(Mark::Wrong(hint));
    }
    let slips = slips(ask, analysis, units).into_iter().filter(|&(value, _)| is_near(typed, value));
    if let Some((_, hint)) =
        slips.reduce(|a, b| if (b.0 - typed).abs() < (a.0 - typed).abs() - 1e-9 { b } else { a })
    {
        return Ok(Mark::Wrong(hint.into()));
    }
    let quantity = ask.asked.quantity();
    let in_other_units = UnitSystem::ALL.map(|system| Units { system, ..*units });
    let is_right_in =
        |other: &&Units| typed_value(ask, text, other).is_ok_and(|typed| is_near(typed, right));
    let of_other_system = in_other_units.iter().find(is_right_in).map(|other| other.base(quantity));
    let fitting = units.unit_for(quantity, right);
    let with_prefix = text
        .trim()
        .parse()
        .is_ok_and(|bare: f64| is_near(bare, fitting.of(right)))
        .then_some(fitting);
    if let Some(other) = of_other_system.or(with_prefix).filter(|_| quantity != Quantity::Ratio) {
        let [base, other] = [units.base(quantity).symbol, other.symbol];
        return Ok(Mark::Wrong(format!(
            "A bare number is read in {base}. If yours is in {other}, write that after it."
        )));
    }
    let way = if typed > right { "large" } else { "small" };
    Ok(Mark::Wrong(format!("That is too {way}. {}", ask.asked.method(!analysis.is_classic()))))
}

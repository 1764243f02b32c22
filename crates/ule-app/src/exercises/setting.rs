//! Turning a design into an exercise.

use super::numbers::check_names;
use crate::editor::exercise::{Ask, Asked, Attempt, Exercise};
use crate::editor::{Document, Edit, Selection, Tab};
use ule_core::error::{Error, Result};
use ule_core::solve::without_last_inverter;
use ule_report::analysis::Analysis;

/// Results are offered for this many gates, around the selected one. More would not fit the form.
const MOST_GATES: usize = 12;

/// A first draft for the lecturer to change.
pub fn draft(analysis: &Analysis) -> Exercise {
    let task = if analysis.has_free_gates() {
        "Size this path for the least delay."
    } else {
        "Find the delay of this path."
    };
    let stages = &analysis.design.stages;
    let start = match stages[0].gate.is_driver() {
        true if analysis.design.has_source() => "The source is ideal",
        true => "The driver has a resistance of [size]",
        false => "The first gate has an input capacitance of [cin]",
    };
    let wires = match stages.iter().filter(|stage| stage.has_wire()).count() {
        0 => "",
        1 => " The wire is as drawn.",
        _ => " The wires are as drawn.",
    };
    Exercise {
        question: format!("{task} {start}, and the load is [load].{wires}"),
        asks: vec![Ask { asked: Asked::Delay, stage: None }],
        is_by_hand: false,
        tolerance: Exercise::USUAL_TOLERANCE,
        variation: None,
    }
}

/// What can be asked of the whole path, and then of each gate.
pub fn choices(analysis: &Analysis, selected: usize) -> Vec<Vec<Ask>> {
    let suits = |ask: &Ask| {
        let is_about_wire = matches!(
            ask.asked,
            Asked::WireResistance
                | Asked::WireCapacitance
                | Asked::HalfwayDelay
                | Asked::StageDelay
        );
        let is_of_driver =
            ask.stage.is_some_and(|stage| analysis.design.stages[stage].gate.is_driver());
        let has_no_gates = analysis.design.stages.iter().all(|stage| stage.gate.is_driver());
        ask.value(analysis).is_some()
            && (ask.asked != Asked::LeDelay || !analysis.is_classic())
            && (is_about_wire || !is_of_driver)
            && (!has_no_gates
                || ask.stage.is_some()
                || matches!(ask.asked, Asked::Delay | Asked::Power))
    };
    let asks = |names: &[(Asked, &str)], stage| {
        names.iter().map(|&(asked, _)| Ask { asked, stage }).filter(suits).collect()
    };
    let count = analysis.stage_count();
    let first = selected.saturating_sub(MOST_GATES / 2).min(count.saturating_sub(MOST_GATES));
    let of_gates =
        (first..count.min(first + MOST_GATES)).map(|stage| asks(&Asked::OF_GATE, Some(stage)));
    [asks(&Asked::OF_PATH, None)].into_iter().chain(of_gates).collect()
}

/// The document as a student will meet it.
pub fn set(document: &Document, title: &str, exercise: Exercise) -> Result<Document> {
    let exercise = Exercise { variation: None, ..exercise }.validated()?;
    let mut design = Edit::Rename(title.into()).apply(&document.design)?.released();
    // Inverters that were added to reach the best number would give that number away.
    if exercise.asks.iter().all(|ask| ask.asked.is_about_stage_count()) && !exercise.is_by_hand {
        while let Some(shorter) = without_last_inverter(&design) {
            design = shorter;
        }
    }
    let free = design.stages.iter().filter(|stage| stage.pinned.is_none()).count();
    if exercise.is_by_hand && !(1..=Exercise::MAX_ASKS).contains(&free) {
        return Err(Error::new(
            "sizing by hand needs from 1 to 24 gates whose sizes are not given",
        ));
    }
    check_names(&exercise, &Analysis::new(design.clone()))?;
    let first_asked = exercise.asks.iter().find_map(|ask| ask.stage).unwrap_or(1);
    let mut set = Document { design: design.into(), exercise: Some(exercise), ..document.clone() };
    set.view.lesson = None;
    set.view.selection = Selection::gate(first_asked);
    set.view.attempt = Attempt::default();
    set.view.tab = Tab::Working;
    Ok(set.tidied())
}

//! The keyboard's equivalent of each drag.

use crate::editor::{Edit, Field, Parameter, Piece, Selection};
use ule_core::formats::number::rounded;
use ule_core::model::Wire;
use ule_core::solve::Slide;
use ule_report::analysis::Analysis;

/// One key press: about three double a wire.
const STRETCH: f64 = 1.25;
/// One key press, as a share of the wire.
const SLIDE: f64 = 0.05;

#[derive(Debug, Clone, PartialEq)]
pub enum KeyAction {
    Select(usize),
    Edit(Edit),
    Add(Piece),
    /// Opens a value to be typed over.
    Type(Field),
}

/// `key` is a `KeyboardEvent.key`.
pub fn key_action(
    key: &str,
    shift: bool,
    analysis: &Analysis,
    selection: Selection,
) -> Option<KeyAction> {
    let design = &analysis.design;
    let stage = selection.stage;
    let last = analysis.stage_count() - 1;
    let before = stage.saturating_sub(1);
    let after = (stage + 1).min(last);
    let stretched = |factor: f64| match design.stages[stage].wire {
        Some(routed @ Wire::Routed { length_um, .. }) => {
            Some(routed.with_length(rounded(length_um.max(1.0) * factor, 3)))
        }
        Some(lumped) => Some(lumped.scaled(factor)),
        None => (factor > 1.0).then(|| Piece::new_wire(design)),
    };
    let slid = |by: f64| {
        Edit::Slide(
            stage,
            Slide::new(design, stage)
                .map_or(0.0, |slide| ((slide.share + by) / SLIDE).round() * SLIDE),
        )
    };
    Some(KeyAction::Edit(match key.to_ascii_lowercase().as_str() {
        "arrowleft" if shift => Edit::Move { from: stage, to: before },
        "arrowright" if shift => Edit::Move { from: stage, to: after },
        "arrowleft" => return Some(KeyAction::Select(before)),
        "arrowright" => return Some(KeyAction::Select(after)),
        "home" => return Some(KeyAction::Select(0)),
        "end" => return Some(KeyAction::Select(last)),
        "arrowup" => Edit::SetWire(stage, stretched(STRETCH)),
        "arrowdown" => Edit::SetWire(stage, stretched(1.0 / STRETCH)),
        "delete" | "backspace" => Edit::Remove(selection),
        "," => slid(-SLIDE),
        "." => slid(SLIDE),
        "f" => Edit::FixInPlace(stage, !design.stages[stage].is_fixed_in_place),
        "p" => Edit::toggle_pin(analysis, stage),
        "enter" if shift => return Some(KeyAction::Type(Field::Load)),
        "enter" => return Some(KeyAction::Type(Field::of_selection(selection, design))),
        "t" => return Some(KeyAction::Type(Field::Gate(stage))),
        other => return Piece::for_key(other).map(KeyAction::Add),
    }))
}

impl Piece {
    pub fn for_key(key: &str) -> Option<Self> {
        Some(match key {
            "i" => Self::Gate("inv"),
            "n" => Self::Gate("nand2"),
            "r" => Self::Gate("nor2"),
            "x" => Self::Gate("xor2"),
            "m" => Self::Gate("mux2"),
            "a" => Self::Gate("aoi21"),
            "o" => Self::Gate("oai21"),
            "c" => Self::Custom,
            "w" => Self::Wire,
            "l" => Self::SideLoad,
            "b" => Self::Branch,
            "s" => Self::Stub,
            "y" => Self::Function,
            _ => return None,
        })
    }
}

impl Edit {
    /// Pins a free gate at its ULE size, or frees a pinned one.
    pub fn toggle_pin(analysis: &Analysis, stage: usize) -> Self {
        let is_free = analysis.design.stages[stage].pinned.is_none();
        Self::Set(Parameter::Size(stage), is_free.then(|| rounded(analysis.ule_sizes[stage], 4)))
    }
}

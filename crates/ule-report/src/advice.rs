//! What goes with every list of cell changes: what they cost, what was left alone, and what could
//! not be seen.

use crate::cells::Totals;
use std::collections::BTreeSet;
use ule_core::error::listed;
use ule_core::formats::number::{figure, percent, signed_percent};
use ule_core::model::freedom::Kept;
use ule_core::model::{CellGate, short_name};
use ule_core::warning::{Warning, WarningKind};

/// Cells that are left alone get a warning once they take this share of a path. A judgement of when
/// freeing them could matter.
const TELLING_SHARE: f64 = 0.1;

pub(crate) const HOLD_UNCHECKED: &str =
    "Hold times are not checked. A faster cell may make a short path fail its hold time.";

/// A rule of the search that the user may lift.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relaxation {
    /// Clock cells, hold cells and each cell's Vt are left alone.
    KeptCells,
    /// The delay of nets that have other sinks is weighed.
    SharedNets,
}

/// Plain sentences.
#[derive(Debug, Clone, Default)]
pub struct Advice {
    /// What to know before all else, such as that no change is needed.
    pub verdict: Option<String>,
    pub warnings: Vec<Warning>,
    pub notes: Vec<String>,
    /// The rules that those speak of, so that a front end can say how to lift them.
    pub relaxations: BTreeSet<Relaxation>,
}

impl Advice {
    /// For a script's comments.
    pub fn remarks(&self) -> Vec<String> {
        let warnings = self.warnings.iter().map(|warning| format!("Warning: {warning}"));
        self.verdict.iter().cloned().chain(warnings).chain(self.notes.iter().cloned()).collect()
    }

    pub(crate) fn suggest(&mut self, relaxation: Relaxation, note: String) {
        self.relaxations.insert(relaxation);
        self.notes.push(note);
    }

    /// Names the cells on a path that are left alone. Each comes with its instance, and with its
    /// share of the delay.
    pub(crate) fn name_kept_cells(&mut self, cells: &[(Kept, &CellGate, String, f64)], path: &str) {
        for kind in Kept::ALL {
            let of_kind: Vec<_> = cells.iter().filter(|(kept, ..)| *kept == kind).collect();
            let names =
                listed(of_kind.iter().map(|(_, gate, name, _)| {
                    format!("{name} ({})", short_name(&gate.cell().name))
                }));
            let share: f64 = of_kind.iter().map(|(.., share)| share).sum();
            let kinds = kept_in_words(kind, of_kind.len());
            let allowance = if kind == Kept::Clock { "clock" } else { "hold" };
            let sentence = format!(
                "{} of {path} is in {kinds}, which advice leaves alone unless you allow changes to {allowance} cells: {names}.",
                percent(share)
            );
            match share {
                _ if of_kind.is_empty() => continue,
                TELLING_SHARE.. => self.warnings.push(WarningKind::Caveat.saying(sentence)),
                _ => self.notes.push(sentence),
            }
            self.relaxations.insert(Relaxation::KeptCells);
        }
    }
}

pub(crate) fn kept_in_words(kept: Kept, count: usize) -> &'static str {
    match (kept, count) {
        (Kept::Clock, _) => "the clock network",
        (Kept::DelayCell, 1) => "a delay cell",
        (Kept::DelayCell, _) => "delay cells",
        (Kept::HoldBuffer, 1) => "a hold buffer",
        (Kept::HoldBuffer, _) => "hold buffers",
        (Kept::HoldPath, _) => "a hold path with little to spare",
    }
}

impl Totals {
    pub(crate) fn change_from(self, before: Self) -> String {
        let change = |from: f64, to: f64, unit: &str| match from {
            _ if from == to => format!("stays at {}{unit}", figure(to)),
            0.0 => format!("goes from 0 to {}{unit}", figure(to)),
            _ => format!(
                "goes from {} to {}{unit} ({})",
                figure(from),
                figure(to),
                signed_percent(to / from - 1.0)
            ),
        };
        let area = change(before.area, self.area, "");
        match before.leakage_nw.zip(self.leakage_nw) {
            Some((from, to)) => {
                format!("Area, in the library’s unit, {area}. Leakage {}.", change(from, to, " nW"))
            }
            None => format!(
                "Area, in the library’s unit, {area}. The library gives no leakage for these cells."
            ),
        }
    }
}

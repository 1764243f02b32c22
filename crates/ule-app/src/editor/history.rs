//! The open document, with undo and redo by snapshots. A whole drag is one step.

use super::{Document, Edit, Piece, Tab, View};
use std::collections::VecDeque;
use ule_core::error::{Error, Result};
use ule_core::model::Gate;

/// The oldest steps are forgotten once all of them together hold this many stages, about 150 MB.
const MAX_STAGES_HELD: usize = 1_000_000;

#[derive(Debug)]
pub struct Editor {
    present: Document,
    /// Where the drag in progress started.
    origin: Option<Document>,
    past: VecDeque<Document>,
    future: Vec<Document>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        Self { present: document.tidied(), origin: None, past: VecDeque::new(), future: Vec::new() }
    }

    pub fn document(&self) -> &Document {
        &self.present
    }

    /// One undoable step. On an error nothing changes.
    pub fn apply(&mut self, edit: &Edit) -> Result<()> {
        self.commit();
        let outcome = self.preview(edit);
        self.commit();
        outcome.map(drop)
    }

    /// Adds a piece at the selected stage. The first gate for a new textbook path takes the place
    /// of its inverter.
    pub fn add(&mut self, piece: Piece, at_gate: bool) -> Result<()> {
        let edit = match piece.gate().filter(|_| self.present.is_placeholder()) {
            Some(gate) => Edit::Retype(0, gate),
            None => piece.add_near(&self.present.design, self.present.view.selection, at_gate)?,
        };
        self.apply(&edit)?;
        self.present.is_user_work = true;
        Ok(())
    }

    /// Shows `edit` applied to the design as it was when the drag began, until `commit` or
    /// `cancel`. Gives whether the view and its units have stayed as they were.
    pub fn preview(&mut self, edit: &Edit) -> Result<bool> {
        if self.present.hides_answers() {
            return Err(Error::new(
                "an exercise's numbers stay as they are until you show its answers",
            ));
        }
        let origin = self.origin.get_or_insert_with(|| self.present.clone());
        let mut next = Document { design: edit.apply(&origin.design)?.into(), ..origin.clone() };
        next.view.selection = edit.selects().unwrap_or(next.view.selection);
        // A supply and a corner are chosen for one process.
        if next.design.technology.fit != origin.design.technology.fit {
            (next.view.simulation.vdd_v, next.view.simulation.corner) = (None, None);
        }
        // A function is typed in the Gate tab.
        if matches!(edit, Edit::Insert(_, Gate::Built(_)) | Edit::Retype(_, Gate::Built(_))) {
            next.view.tab = Tab::Gate;
        }
        let last = std::mem::replace(&mut self.present, next.tidied());
        Ok(last.view == self.present.view && last.units() == self.present.units())
    }

    /// Ends a drag. One that changed nothing leaves no step.
    pub fn commit(&mut self) {
        if let Some(origin) =
            self.origin.take().filter(|origin| !origin.has_same_work(&self.present))
        {
            self.present.is_user_work = true;
            self.remember(origin);
        }
    }

    pub fn cancel(&mut self) {
        if let Some(origin) = self.origin.take() {
            self.present = origin;
        }
    }

    /// Puts another document on screen. Undo goes back to this one.
    pub fn open(&mut self, document: Document) {
        self.commit();
        let left = std::mem::replace(&mut self.present, document.tidied());
        self.remember(left);
    }

    /// One undoable step that changes more than the design.
    pub fn revise(&mut self, change: impl FnOnce(&mut Document)) {
        self.commit();
        self.origin = Some(self.present.clone());
        change(&mut self.present);
        self.present = self.present.clone().tidied();
        self.commit();
    }

    /// Files a document, with all its steps, under another id.
    pub fn refile(&mut self, from: &str, to: &str) {
        let all = self
            .past
            .iter_mut()
            .chain(&mut self.future)
            .chain(&mut self.origin)
            .chain([&mut self.present]);
        for document in all.filter(|document| document.id == from) {
            to.clone_into(&mut document.id);
        }
    }

    /// The document as it was last settled: a drag in progress does not count.
    pub fn settled(&self) -> &Document {
        self.origin.as_ref().unwrap_or(&self.present)
    }

    /// Changes the view, which is no step.
    pub fn set_view(&mut self, change: impl FnOnce(&mut View)) {
        change(&mut self.present.view);
        self.present = self.present.clone().tidied();
    }

    fn remember(&mut self, document: Document) {
        self.future.clear();
        self.past.push_back(document);
        let mut held: usize = self.past.iter().map(|document| document.design.stages.len()).sum();
        while held > MAX_STAGES_HELD {
            held -= self.past.pop_front().map_or(held, |document| document.design.stages.len());
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.commit();
        if let Some(earlier) = self.past.pop_back() {
            let left = self.restore(earlier);
            self.future.push(left);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(later) = self.future.pop() {
            let left = self.restore(later);
            self.past.push_back(left);
        }
    }

    /// Within one document the work and its selection come back; the tab and the units stay as they
    /// are.
    fn restore(&mut self, mut document: Document) -> Document {
        if document.id == self.present.id {
            // Answers belong to the numbers that they were given for.
            let is_same_exercise = document.exercise == self.present.exercise;
            let attempt = if is_same_exercise {
                self.present.view.attempt.clone()
            } else {
                document.view.attempt
            };
            document.view =
                View { selection: document.view.selection, attempt, ..self.present.view.clone() };
            document.is_user_work |= self.present.is_user_work;
        }
        std::mem::replace(&mut self.present, document.tidied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::{PALETTE, Parameter, Part, Place, Selection};
    use ule_core::model::{Gate, Technology};
    use ule_core::samples::{dice, sketch};

    fn stretch(length_um: f64) -> Edit {
        Edit::Set(Parameter::Length(1), Some(length_um))
    }

    #[test]
    fn a_drag_is_one_step_and_a_drag_that_returns_is_none() {
        let mut editor = Editor::new(Document::new(sketch()));
        for lengths in [[500.0, 400.0], [500.0, 600.0]] {
            assert!(!editor.can_undo());
            for length in lengths {
                editor.preview(&stretch(length)).unwrap();
            }
            editor.commit();
        }
        editor.undo();
        assert_eq!((&*editor.document().design, editor.can_undo()), (&sketch(), false));
        editor.redo();
        assert_eq!(editor.document().design.stages[1].length_um(), 600.0);
    }

    #[test]
    fn a_new_path_has_just_the_gates_that_were_clicked() {
        for (names, title) in [(["nand2", "inv"], "NAND2, INV"), (["inv", "nor2"], "INV, NOR2")] {
            let mut editor = Editor::new(Document::textbook());
            for name in names {
                editor.add(Piece::Gate(name), false).unwrap();
            }
            assert_eq!(editor.document().title(), title);
        }
    }

    #[test]
    fn a_refused_edit_changes_nothing() {
        let mut editor = Editor::new(Document::new(sketch()));
        assert!(editor.apply(&stretch(-1.0)).is_err());
        assert_eq!((&*editor.document().design, editor.can_undo()), (&sketch(), false));
    }

    #[test]
    fn ten_thousand_random_edits_stay_solvable_and_undo_to_the_start() {
        let (mut editor, mut roll) = (Editor::new(Document::new(sketch())), dice(8));
        let mut accepted = 0;
        for _ in 0..10_000 {
            let design = editor.document().design.clone();
            let count = design.stages.len();
            let (stage, value) =
                (roll(count + 1), [0.0, -1.0, 0.5, 3.0, 700.0, 1e12, f64::NAN][roll(7)]);
            let parameters = [
                Parameter::Size,
                Parameter::Cin,
                Parameter::MinSize,
                Parameter::MaxSize,
                Parameter::Length,
            ];
            let more = [
                Parameter::WireResistance,
                Parameter::FarLoad,
                Parameter::Branching,
                Parameter::LayerResistance,
            ];
            let edit = match roll(14) {
                0 => Edit::Set(parameters[roll(5)](stage), Some(value).filter(|_| roll(4) > 0)),
                1 => Edit::Set(more[roll(4)](stage), Some(value)),
                2 | 3 => PALETTE[roll(PALETTE.len())].1.add_to(&design, roll(count), roll(2) == 0),
                4 => Edit::Insert(
                    Place::Along { stage, fraction: roll(5) as f64 / 4.0 },
                    Gate::INVERTER,
                ),
                5 => Edit::Move { from: stage, to: roll(count) },
                6..=9 => Edit::Remove(Selection {
                    stage,
                    part: [Part::Gate, Part::Gate, Part::Wire][roll(3)],
                }),
                10 => Edit::SetTechnology(
                    [Technology::textbook, Technology::ule_65nm][roll(2)]().into(),
                ),
                11 => [Edit::AddLayer, Edit::RemoveLayer(roll(3))][roll(2)].clone(),
                step => {
                    if step == 12 {
                        editor.undo()
                    } else {
                        editor.redo()
                    }
                    continue;
                }
            };
            accepted += usize::from(editor.apply(&edit).is_ok());
            assert!(editor.document().design.size().ule.delay_ps.is_finite(), "{edit:?}");
            assert!(editor.document().view.selection.stage < editor.document().design.stages.len());
        }
        while editor.can_undo() {
            editor.undo();
        }
        assert!(accepted > 4000, "only {accepted} edits were valid");
        assert_eq!(*editor.document().design, sketch());
    }
}

//! What becomes of the open document when a circuit comes from a file, or a path from a circuit or
//! a block.

use crate::editor::{Document, Selection, StoredCircuit, Tab, Workspace};
use crate::storage::gallery;
use ule_core::delay::Model;
use ule_core::model::Design;

/// A path that is taken from a circuit has its gates' names.
fn has_path_of_its_own(document: &Document) -> bool {
    let design = &document.design;
    document.block.is_none()
        && design.stages.iter().all(|stage| stage.name.is_none())
        && !document.has_blank_path()
}

fn is_about_a_circuit(example: &str) -> bool {
    gallery::open(example).is_ok_and(|example| example.view.workspace == Workspace::Circuit)
}

impl Document {
    /// A new document for a circuit from a file. Its blank path takes this one's technology.
    pub fn for_dropped_circuit(&self, circuit: StoredCircuit) -> Self {
        let blank = Self::blank(&self.design.technology);
        // A netlist of cells may be the first of a block's files, so it is not kept until it is
        // changed.
        let mut document =
            Self { is_user_work: !circuit.has_cells, circuit: Some(circuit), ..blank };
        document.view.workspace = Workspace::Circuit;
        document
    }

    /// The same document, showing a path that was taken from its circuit or its block. Where that
    /// would replace a path that the user drew, the result has no id, and must be opened as a new
    /// one.
    pub fn with_taken_path(&self, design: Design) -> Self {
        let mut document = self.clone();
        if has_path_of_its_own(self) {
            document.id.clear();
            document.is_user_work = true;
            document.rivals.clear();
            document.exercise = None;
            document.view.lesson.take_if(|id| !is_about_a_circuit(id));
        }
        document.view.workspace = Workspace::Path;
        document.view.tab = if design.has_cells() { Tab::Cells } else { Tab::Curves };
        document.view.selection = Selection::gate(1);
        if document.block.is_some() {
            document.view.model = Model::TABLES;
        }
        document.design = design.into();
        document
    }

    /// The same document, showing its circuit at sizes that a command has chosen.
    pub fn with_sized_circuit(&self, circuit: StoredCircuit) -> Self {
        let mut document = Self { circuit: Some(circuit), ..self.clone() };
        document.view.workspace = Workspace::Circuit;
        document.view.circuit.is_live = false;
        document
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::samples::sketch;

    #[test]
    fn a_path_from_a_circuit_keeps_that_circuit() {
        let circuit = StoredCircuit::new("Adder".into(), false, "{}".into());
        let current = Document::new(sketch()).for_dropped_circuit(circuit.clone());
        assert!(current.is_user_work && current.view.workspace == Workspace::Circuit);
        let revised = current.with_taken_path(sketch());
        assert_eq!((revised.circuit, revised.view.workspace), (Some(circuit), Workspace::Path));
    }

    #[test]
    fn a_path_from_a_circuit_never_takes_the_place_of_a_drawn_one() {
        let mut taken = sketch();
        taken.stages[0].name = Some("a0".into());
        let mut drawn = Document { id: "mine".into(), ..Document::new(sketch()) };
        drawn.view.lesson = Some("fig-4".into());
        let first = drawn.with_taken_path(taken.clone());
        assert_eq!((&*first.id, &first.view.lesson), ("", &None));
        assert_eq!(Document { id: "next".into(), ..first }.with_taken_path(taken).id, "next");
    }
}

//! What a finished command does to the open document.

use super::sheet::PageChanges;
use crate::editor::settings::Experiment;
use crate::editor::{Document, Selection, Tab, Workspace};
use crate::storage::gallery;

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

impl PageChanges {
    /// For what came from files: a new document. A circuit takes `current`'s technology for its
    /// blank path.
    pub fn opened(&self, current: &Document) -> Option<Document> {
        if let Some(design) = &self.design {
            return Some(Document::opened(design.clone()));
        }
        let blank = Document::blank(&current.design.technology);
        let circuit = self.circuit.clone()?;
        // A netlist of cells may be the first of a block's files, so it is not kept until it is
        // changed.
        let mut document = Document { is_own: !circuit.has_cells, circuit: Some(circuit), ..blank };
        document.view.workspace = Workspace::Circuit;
        Some(document)
    }

    /// For a command on a circuit: the same document, with the path that was taken from it or with
    /// its new sizes. Where that path would replace one that the user drew, the document has no id,
    /// and must be opened as a new one.
    pub fn revised(&self, current: &Document) -> Option<Document> {
        let mut document = current.clone();
        if let Some(design) = &self.design {
            if has_path_of_its_own(current) {
                document.id.clear();
                document.is_own = true;
                document.rivals.clear();
                document.exercise = None;
                document.view.lesson.take_if(|id| !is_about_a_circuit(id));
            }
            document.design = design.clone().into();
            document.view.workspace = Workspace::Path;
            document.view.tab = if design.has_cells() { Tab::Cells } else { Tab::Curves };
            document.view.selection = Selection::gate(1);
            if document.block.is_some() {
                document.view.model = ule_core::delay::Model::TABLES;
            }
            if self.is_for_simulation {
                (document.view.tab, document.view.simulation.experiment) =
                    (Tab::Simulate, Experiment::Waveforms);
            }
        } else {
            document.circuit = Some(self.circuit.clone()?);
            document.view.workspace = Workspace::Circuit;
            document.view.circuit.is_live = false;
        }
        Some(document)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::StoredCircuit;
    use ule_core::samples::sketch;

    #[test]
    fn a_path_from_a_circuit_keeps_that_circuit_and_one_from_a_file_does_not() {
        let circuit = Some(StoredCircuit::new("Adder".into(), false, "{}".into()));
        let current = PageChanges { circuit: circuit.clone(), ..PageChanges::default() }
            .opened(&Document::new(sketch()))
            .unwrap();
        assert!(current.is_own && current.view.workspace == Workspace::Circuit);
        let path = PageChanges { design: Some(sketch()), ..PageChanges::default() };
        let revised = path.revised(&current).unwrap();
        assert_eq!((revised.circuit, revised.view.workspace), (circuit, Workspace::Path));
        assert_eq!(path.opened(&current).unwrap().circuit, None);
        assert_eq!(PageChanges::default().revised(&current), None);
    }

    #[test]
    fn a_path_from_a_circuit_never_takes_the_place_of_a_drawn_one() {
        let mut taken = sketch();
        taken.stages[0].name = Some("a0".into());
        let changes = PageChanges { design: Some(taken), ..PageChanges::default() };
        let mut drawn = Document { id: "mine".into(), ..Document::new(sketch()) };
        drawn.view.lesson = Some("fig-4".into());
        let first = changes.revised(&drawn).unwrap();
        assert_eq!((&*first.id, &first.view.lesson), ("", &None));
        assert_eq!(changes.revised(&Document { id: "next".into(), ..first }).unwrap().id, "next");
    }
}

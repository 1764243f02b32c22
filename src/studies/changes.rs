//! What a finished command does to the open document.

use super::sheet::PageChanges;
use crate::editor::{Document, Selection, Tab, Workspace};

impl PageChanges {
    /// For what came from files: a new document. A circuit takes `current`'s technology for its blank path.
    pub fn opened(&self, current: &Document) -> Option<Document> {
        if let Some(design) = &self.design {
            return Some(Document::opened(design.clone()));
        }
        let blank = Document::blank(&current.design.technology);
        let mut document = Document { circuit: Some(self.circuit.clone()?), is_own: true, ..blank };
        document.view.workspace = Workspace::Circuit;
        Some(document)
    }

    /// For a command on a circuit: the same document, with the path that was taken from it or with its new sizes.
    pub fn revised(&self, current: &Document) -> Option<Document> {
        let mut document = current.clone();
        if let Some(design) = &self.design {
            document.design = design.clone().into();
            document.view.workspace = Workspace::Path;
            document.view.tab = if design.has_cells() { Tab::Cells } else { Tab::Curves };
            document.view.selection = Selection::gate(1);
        } else {
            document.circuit = Some(self.circuit.clone()?);
            document.view.workspace = Workspace::Circuit;
        }
        Some(document)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::StoredCircuit;
    use crate::samples::sketch;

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
}

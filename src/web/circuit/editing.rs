//! The circuit as the page holds it to edit it.

use crate::web::workbench::Workbench;
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::editor::{
    CircuitEdit, Document, MOST_BYTES_EDITED, StoredCircuit, blank_circuit, forked,
};
use ule_app::studies::CircuitDrawing;
use ule_core::error::{Error, Result};
use ule_core::formats::units::Units;
use ule_core::model::Circuit;

/// More gates than this are not sized again at every edit, unless that is asked for.
const MOST_LIVE_GATES: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Editing {
    pub bench: Workbench,
    /// None for one that is too large, and while a generator has yet to make it.
    pub circuit: Memo<Option<Arc<Circuit>>>,
    pub selected: Memo<Option<String>>,
    /// In the circuit's own technology.
    pub units: Memo<Units>,
}

impl Editing {
    pub fn new(bench: Workbench, drawing: Signal<Option<Arc<CircuitDrawing>>>) -> Self {
        let stored = Memo::new(move |_| {
            bench
                .editor
                .read()
                .document()
                .circuit
                .clone()
                .or_else(|| drawing.get()?.generated.clone())
        });
        let circuit = Memo::new(move |_| {
            stored
                .get()
                .filter(|stored| stored.json.len() <= MOST_BYTES_EDITED)?
                .read()
                .ok()
                .map(Arc::new)
        });
        let units = Memo::new(move |_| {
            let usual = bench.units.get();
            circuit.get().map_or(usual, |circuit| Units::new(usual.system, &circuit.technology))
        });
        Self {
            bench,
            circuit,
            selected: bench.viewing(|view| view.circuit.selected.clone()),
            units,
        }
    }

    pub fn select(self, net: Option<String>) {
        self.bench.set_view(|view| view.circuit.selected = net);
    }

    /// To the selected net, as one undoable step.
    pub fn try_apply(self, edit: &CircuitEdit) -> Result<()> {
        let circuit = self
            .circuit
            .get_untracked()
            .ok_or_else(|| Error::new("a circuit of more than 3 MB cannot be edited here"))?;
        let (circuit, selected) =
            edit.apply(&circuit, &self.selected.get_untracked().unwrap_or_default())?;
        self.bench.revise(|document| {
            let mut revised =
                Document { circuit: Some(StoredCircuit::of(&circuit)), ..document.clone() };
            revised.view.circuit.is_live |=
                document.circuit.is_none() && circuit.gates.len() <= MOST_LIVE_GATES;
            revised.view.circuit.selected = selected;
            Ok(revised)
        })
    }

    pub fn apply(self, edit: &CircuitEdit) {
        let (net, circuit) =
            (self.selected.get_untracked().unwrap_or_default(), self.circuit.get_untracked());
        let outcome = self.try_apply(edit);
        // The drawing is laid out again, so a wire that has gone is easy to miss.
        let cut = circuit
            .as_deref()
            .and_then(|circuit| edit.displaces(circuit))
            .filter(|cut| outcome.is_ok() && *cut != net);
        self.bench.report(outcome);
        cut.inspect(|cut| {
            self.bench.inform_briefly(format!("That gate now reads {net}, in place of {cut}."))
        });
    }
}

impl Workbench {
    fn open_circuit(self, made: Result<(Circuit, String)>) {
        let like = self.editor.read_untracked().document().clone();
        self.report(
            made.map(|(circuit, selected)| {
                self.open(Document::of_circuit(&circuit, selected, &like))
            }),
        );
    }

    /// Opens the path as a circuit, with a second leg from the selected gate's input.
    pub(crate) fn fork_path(self) {
        self.open_circuit(forked(&self.design.get_untracked(), self.stage.get_untracked()));
    }

    pub(crate) fn draw_circuit(self) {
        let blank = blank_circuit(&self.design.get_untracked().technology);
        self.open_circuit(blank.map(|circuit| (circuit, "g1".into())));
    }
}

//! Commands on a circuit, which change the document when they end.

use super::components::Progress;
use super::jobs::Study;
use super::workbench::Workbench;
use leptos::prelude::*;
use ule_app::editor::{Document, Experiment, Tab};
use ule_app::jobs::{Reply, Request};
use ule_app::studies::{Action, CircuitReply, CircuitTask};

#[derive(Clone, Copy)]
pub(super) struct Commands {
    bench: Workbench,
    study: Study,
    /// The id of the document that the running command is for.
    subject: StoredValue<String>,
}

pub(super) fn commands() -> Commands {
    expect_context()
}

impl Workbench {
    pub fn circuit_task(self, action: Action) -> CircuitTask {
        let editor = self.editor.read();
        let Document { circuit, view, .. } = editor.document();
        let has_cells = circuit.as_ref().is_some_and(|circuit| circuit.has_cells);
        let may_replace_delay_cells = action == Action::Size && view.freedom.hold && has_cells;
        CircuitTask {
            action,
            stored: circuit.clone(),
            settings: view.circuit.clone(),
            freedom: view.freedom,
            sizes: view.sizes,
            library: self.library.get().filter(|_| may_replace_delay_cells),
        }
    }

    /// Shows a document that is made from the open one: as one undoable step, or as a new one if it
    /// has no id.
    pub fn move_on(self, next: impl FnOnce(&Document) -> Document) {
        let current = self.editor.read_untracked().document().clone();
        let next = next(&current);
        if next.id == current.id {
            self.change(|editor| editor.revise(|document| *document = next));
        } else {
            self.open(next);
        }
    }
}

impl Commands {
    pub fn start(bench: Workbench) -> Self {
        let commands = Self { bench, study: Study::new(bench), subject: StoredValue::default() };
        commands.study.on_done(move |outcome| match outcome {
            Ok(Reply::Circuit(reply)) => commands.on_reply(*reply),
            Ok(_) => unreachable!("a reply is of its request's kind"),
            Err(error) => bench.complain(error.sentence()),
        });
        commands
    }

    pub fn act(self, action: Action) {
        self.subject.set_value(self.bench.editor.read_untracked().document().id.clone());
        let job = untrack(|| self.bench.job(self.bench.circuit_task(action)));
        self.study.run(Request::Circuit(job));
    }

    fn on_reply(self, reply: CircuitReply) {
        let bench = self.bench;
        if bench.editor.read().document().id != *self.subject.read_value() {
            return;
        }
        match reply {
            CircuitReply::Resized(circuit, words) => {
                bench.move_on(|document| document.with_sized_circuit(circuit));
                bench.inform(words);
            }
            CircuitReply::Path(design) => {
                bench.move_on(|document| document.with_taken_path(design))
            }
            CircuitReply::PathToSimulate(design) => {
                bench.move_on(|document| {
                    let mut next = document.with_taken_path(design);
                    next.view.tab = Tab::Simulate;
                    next.view.simulation.experiment = Experiment::Waveforms;
                    next
                });
                bench.ask_to_simulate();
            }
            CircuitReply::Tab(_) | CircuitReply::Drawing(..) | CircuitReply::Sizing(..) => {}
        }
    }

    pub fn view(self) -> impl IntoView {
        view! { <div class="command"><Progress study=self.study /></div> }
    }
}

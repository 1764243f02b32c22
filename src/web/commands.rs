//! Jobs that change the page when they end: opening files, and acting on a circuit.

use super::components::Progress;
use super::jobs::Study;
use super::workbench::Workbench;
use super::{autosave, store};
use leptos::prelude::*;
use ule_app::editor::{Edit, Tab, Workspace};
use ule_app::studies::{Action, CircuitTask, PageChanges, Task};
use ule_core::error::{Error, Result};
use ule_core::formats::technology;
use ule_sta::formats::liberty;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

#[derive(Clone, Copy)]
pub(super) struct Commands {
    bench: Workbench,
    study: Study,
}

pub(super) fn commands() -> Commands {
    expect_context()
}

/// Each file's name and its bytes, in turn.
pub(super) async fn contents(files: &[File]) -> Result<Vec<JsValue>> {
    let mut parts = Vec::new();
    for file in files {
        let unread = |_| {
            Error::new(format!(
                "{} cannot be read; it may have changed. Open it again",
                file.name()
            ))
        };
        parts.extend([
            JsValue::from(file.name()),
            JsFuture::from(file.array_buffer()).await.map_err(unread)?,
        ]);
    }
    Ok(parts)
}

impl Workbench {
    /// The one whose files are in hand, with any changes that were made to it before.
    pub fn show_block(self) {
        autosave::flush();
        let current = self.editor.read_untracked().document().clone();
        let stored = store::entries().into_iter().filter_map(|entry| entry.document.ok());
        let (document, words) = self.files.read_untracked().block.document(&current, stored);
        match document.id == current.id {
            true => self.set_view(|view| view.workspace = Workspace::Circuit),
            false => self.open(document),
        }
        if !words.is_empty() {
            self.inform(words.join(" "));
        }
    }

    pub fn circuit_task(self, action: Action) -> Task {
        let editor = self.editor.read();
        Task::Circuit(CircuitTask {
            action,
            stored: editor.document().circuit.clone(),
            settings: editor.document().view.circuit.clone(),
            freedom: editor.document().view.freedom,
            sizes: editor.document().view.sizes,
        })
    }
}

impl Commands {
    pub fn start(bench: Workbench) -> Self {
        let commands = Self { bench, study: Study::new(bench) };
        Effect::new(move || {
            let sheet = commands.study.sheet.get();
            untrack(|| commands.take(sheet.changes.clone()));
        });
        commands
    }

    pub fn act(self, action: Action) {
        self.bench.files.write().send(Vec::new());
        self.study.run(untrack(|| self.bench.job(self.bench.circuit_task(action))), Vec::new());
    }

    pub fn open(self, files: Vec<File>) {
        self.bench.withdraw_notice();
        let files = self.bench.files.read_untracked().with_waiting(files);
        self.open_with(files, 0);
    }

    pub fn open_path(self, path: usize) {
        let report = self.bench.files.read_untracked().subject();
        self.open_with(report.into_iter().collect(), path);
    }

    fn open_with(self, files: Vec<File>, path: usize) {
        let bench = self.bench;
        if let Some(large) = files.iter().find(|file| file.size() > liberty::MAX_BYTES as f64) {
            return bench.complain(format!(
                "{} was not opened: it is larger than the limit of {} MB.",
                large.name(),
                liberty::MAX_BYTES >> 20
            ));
        }
        self.study.progress.set(Some(0.0));
        leptos::task::spawn_local(async move {
            let parts = match contents(&files).await {
                Ok(parts) => parts,
                Err(error) => {
                    self.study.progress.set(None);
                    bench.files.write().forget_subject();
                    return bench.complain(format!("{error}."));
                }
            };
            bench.files.write().send(files);
            bench.files.write().path = path;
            let conditions = bench.editor.read_untracked().document().view.circuit.conditions;
            let block = bench
                .editor
                .read_untracked()
                .document()
                .shown_block()
                .filter(|block| !block.is_example)
                .map(|block| block.name.clone());
            self.study.run(untrack(|| bench.job(Task::Open { path, conditions, block })), parts);
        });
    }

    fn take(self, changes: PageChanges) {
        let bench = self.bench;
        bench.files.write().receive(&changes);
        let is_opening = bench.files.read().is_opening();
        if let Some(technology) =
            changes.technology.as_ref().and_then(|value| technology::read(value).ok())
        {
            bench.apply(&Edit::SetTechnology(technology.into()));
        }
        let current = bench.editor.read().document().clone();
        match if is_opening { changes.opened(&current) } else { changes.revised(&current) } {
            Some(revised) if revised.id == current.id => {
                bench.change(|editor| editor.revise(|own| *own = revised))
            }
            Some(other) => bench.open(other),
            None => {}
        }
        if changes.block_files.is_wanted {
            bench.show_block();
        }
        if changes.card.is_some() {
            bench.set_view(|view| (view.workspace, view.tab) = (Workspace::Path, Tab::Simulate));
        }
        if changes.is_for_simulation {
            bench.ask_to_simulate();
        }
        match changes.message {
            Some(message) if changes.is_fault => bench.complain(message),
            Some(message) => bench.inform(message),
            None => {}
        }
    }

    pub fn view(self) -> impl IntoView {
        Effect::new(move || {
            self.study.problem.get().into_iter().for_each(|problem| self.bench.complain(problem))
        });
        let words = Signal::derive(move || {
            if self.bench.files.read().is_opening() { "Reading the files" } else { "Computing" }
        });
        view! { <div class="command"><Progress study=self.study words /></div> }
    }
}

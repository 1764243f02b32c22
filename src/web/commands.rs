//! Jobs that change the page when they end: opening files, and acting on a circuit.

use super::components::Progress;
use super::jobs::Study;
use super::workbench::Workbench;
use super::worker;
use crate::editor::Edit;
use crate::formats::{liberty, technology};
use crate::studies::circuit::{Action, CircuitTask};
use crate::studies::{PageChanges, Task};
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

#[derive(Clone, Copy)]
pub(super) struct Commands {
    bench: Workbench,
    study: Study,
    /// The files of the job that is running; none for a command on a circuit.
    files: StoredValue<Vec<File>, LocalStorage>,
    /// The last report or netlist, and whether it is waiting for a library.
    subject: StoredValue<Option<(File, bool)>, LocalStorage>,
    /// The last report's paths, and the one that was asked for.
    pub paths: RwSignal<Vec<String>>,
    pub path: RwSignal<usize>,
}

pub(super) fn commands() -> Commands {
    expect_context()
}

impl Workbench {
    pub fn circuit_task(self, action: Action) -> Task {
        let editor = self.editor.read();
        Task::Circuit(CircuitTask {
            action,
            stored: editor.document().circuit.clone(),
            settings: editor.document().view.circuit.clone(),
            freedom: editor.document().view.freedom,
        })
    }
}

impl Commands {
    pub fn start(bench: Workbench) -> Self {
        let files = StoredValue::new_local(Vec::new());
        let subject = StoredValue::new_local(None);
        let commands =
            Self { bench, study: Study::new(), files, subject, paths: RwSignal::default(), path: RwSignal::new(0) };
        Effect::new(move || {
            let changes = commands.study.sheet.read().changes.clone();
            untrack(|| commands.take(changes));
        });
        commands
    }

    pub fn act(self, action: Action) {
        self.files.set_value(Vec::new());
        self.study.run(untrack(|| self.bench.job(self.bench.circuit_task(action))), Vec::new());
    }

    /// With the file that is waiting for a library, in case one of these is that library.
    pub fn open(self, files: Vec<File>) {
        let waiting = self.subject.get_value().filter(|(_, is_waiting)| *is_waiting).map(|(file, _)| file);
        self.open_with(waiting.into_iter().chain(files).collect(), 0);
    }

    pub fn open_path(self, path: usize) {
        self.open_with(self.subject.get_value().map(|(file, _)| file).into_iter().collect(), path);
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
            let mut parts = Vec::new();
            for file in &files {
                let Ok(buffer) = JsFuture::from(file.array_buffer()).await else {
                    self.study.progress.set(None);
                    self.subject.set_value(None);
                    return bench
                        .complain(format!("{} cannot be read; it may have changed. Open it again.", file.name()));
                };
                parts.extend([JsValue::from(file.name()), buffer]);
            }
            self.files.set_value(files);
            self.path.set(path);
            let conditions = bench.editor.read_untracked().document().view.circuit.conditions;
            self.study.run(untrack(|| bench.job(Task::Open { path, conditions })), parts);
        });
    }

    pub fn forget_library(self) {
        worker::hold_library(None);
        self.bench.library.set(false);
        self.paths.set(Vec::new());
    }

    fn take(self, changes: PageChanges) {
        let bench = self.bench;
        let files = self.files.get_value();
        if let Some(library) = &changes.library {
            worker::hold_library(Some(library));
            bench.library.set(true);
        }
        if let Some((index, is_waiting)) = changes.subject {
            self.subject.set_value(files.get(index).map(|file| (file.clone(), is_waiting)));
            self.paths.set(changes.paths.clone());
        }
        if let Some(technology) = changes.technology.as_ref().and_then(|value| technology::read(value).ok()) {
            bench.apply(&Edit::SetTechnology(technology.into()));
        }
        let current = bench.editor.read().document().clone();
        match if files.is_empty() { changes.revised(&current) } else { changes.opened(&current) } {
            Some(revised) if revised.id == current.id => bench.change(|editor| editor.revise(|own| *own = revised)),
            Some(other) => bench.open(other),
            None => {}
        }
        match changes.message {
            Some(message) if changes.is_fault => bench.complain(message),
            Some(message) => bench.inform(message),
            None => {}
        }
    }

    pub fn view(self) -> impl IntoView {
        Effect::new(move || self.study.problem.get().into_iter().for_each(|problem| self.bench.complain(problem)));
        view! { <div class="command"><Progress study=self.study /></div> }
    }
}

//! The line between a block's workspace and the worker that keeps it timed.

use crate::web::commands::contents;
use crate::web::downloads;
use crate::web::jobs::Study;
use crate::web::workbench::Workbench;
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::editor::{BlockSettings, StoredBlock};
use ule_app::studies::{BlockAction, BlockSource, BlockTask, BlockView, Sheet, Task};

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub bench: Workbench,
    pub study: Study,
    pub block: Memo<StoredBlock>,
    pub settings: Memo<BlockSettings>,
    /// None while a file is lacking.
    pub source: Memo<Option<BlockSource>>,
    /// The last that has come. It stays while the next is worked out.
    pub view: RwSignal<Option<Arc<BlockView>>>,
    /// What the running job does.
    pub action: RwSignal<BlockAction>,
    /// The task that `view` was asked for by, once nothing else is on its way.
    answered: RwSignal<Option<BlockTask>>,
    asked: StoredValue<Option<BlockTask>>,
}

impl Link {
    pub fn new(bench: Workbench) -> Self {
        let block =
            Memo::new(move |_| bench.editor.read().document().block.clone().unwrap_or_default());
        let link = Self {
            bench,
            study: Study::new(bench),
            block,
            settings: bench.viewing(|view| view.block.clone()),
            source: Memo::new(move |_| {
                bench.files.read().block.source(&block.read(), bench.library.get())
            }),
            view: RwSignal::new(None),
            action: RwSignal::new(BlockAction::Show),
            answered: RwSignal::new(None),
            asked: StoredValue::new(None),
        };
        Effect::new(move || {
            link.source.track();
            link.view.set(None);
        });
        // An effect that read these memos itself would miss a change in one that is also read by
        // another.
        let wanted = Memo::new(move |_| link.task(BlockAction::Show));
        Effect::new(move || {
            wanted.with(|_| ());
            bench.theme.track();
            untrack(|| link.act(BlockAction::Show));
        });
        Effect::new(move || {
            let sheet = link.study.sheet.get();
            untrack(|| link.on_reply(&sheet));
        });
        on_cleanup(move || {
            if link.action.try_get_untracked().is_some_and(BlockAction::is_repair) {
                bench.inform_briefly(
                    "The repair was stopped, with nothing changed, since you left the block."
                        .into(),
                );
            }
        });
        link
    }

    fn task(self, action: BlockAction) -> Option<BlockTask> {
        Some(BlockTask {
            source: self.source.get()?,
            changes: self.block.read().changes.clone(),
            settings: self.settings.get(),
            action,
        })
    }

    /// Whether the figures on show are for the block as it now is.
    pub fn is_current(self) -> bool {
        let changes = self.block.read().changes.clone();
        self.answered
            .read()
            .as_ref()
            .is_some_and(|task| Some(task.source) == self.source.get() && task.changes == changes)
    }

    /// One job runs at a time, since a second would need a second copy of the block. What is missed
    /// is asked for after it.
    pub fn act(self, action: BlockAction) {
        let task = untrack(|| self.task(action));
        self.stop_if_outdated(task.as_ref());
        let Some(task) = task else { return };
        if self.asked.read_value().is_some() {
            if action != BlockAction::Show && self.action.get_untracked() == BlockAction::Show {
                self.action.set(action);
            }
            return;
        }
        self.action.set(action);
        self.send(task, Vec::new());
    }

    /// Nobody should wait for another block's job, nor for a repair of what has since been changed.
    fn stop_if_outdated(self, wanted: Option<&BlockTask>) {
        let is_outdated = |asked: &mut BlockTask| {
            wanted.is_none_or(|own| {
                own.source != asked.source
                    || asked.action.is_repair() && own.changes != asked.changes
            })
        };
        let Some(stopped) = self.asked.write_value().take_if(is_outdated) else { return };
        self.study.cancel();
        self.action.set(BlockAction::Show);
        if stopped.action.is_repair() {
            self.bench
                .inform_briefly("The repair was stopped, since the block has changed.".into());
        }
    }

    fn send(self, task: BlockTask, files: Vec<wasm_bindgen::JsValue>) {
        self.asked.set_value(Some(task.clone()));
        self.study.problem.set(None);
        self.study.run(untrack(|| self.bench.job(Task::Block(task))), files);
    }

    fn send_with_files(self, task: BlockTask) {
        let files = self.bench.files.read_untracked().block.all();
        self.asked.set_value(Some(task.clone()));
        self.study.progress.set(Some(0.0));
        leptos::task::spawn_local(async move {
            let parts = contents(&files).await;
            if self.asked.try_read_value().is_some_and(|asked| asked.as_ref() == Some(&task)) {
                parts.map_or_else(
                    |error| self.study.finish(Err(error)),
                    |parts| self.send(task, parts),
                );
            }
        });
    }

    fn on_reply(self, sheet: &Sheet) {
        if self.study.progress.get().is_some() {
            return;
        }
        let Some(task) = self.asked.write_value().take() else { return };
        let next_action = Some(self.action.get())
            .filter(|action| *action != task.action)
            .unwrap_or(BlockAction::Show);
        let is_outdated = Some(task.source) != self.source.get();
        let Some(view) = sheet.block.clone().filter(|_| !is_outdated) else {
            self.action.set(BlockAction::Show);
            return match self.study.problem.get() {
                _ if is_outdated => self.act(BlockAction::Show),
                Some(_) => {}
                None => {
                    self.action.set(task.action);
                    self.send_with_files(task);
                }
            };
        };
        // Its list would take the place of a change that was made meanwhile.
        if view.new_changes.is_some() && task.changes != self.block.read().changes {
            return self.act(task.action);
        }
        let bench = self.bench;
        view.download
            .iter()
            .for_each(|own| downloads::download_text(bench, &own.label, &own.extension, &own.text));
        view.new_changes
            .iter()
            .for_each(|changes| self.revise(|block| block.changes = changes.clone()));
        view.message.iter().for_each(|message| bench.inform_briefly(message.clone()));
        let changes = view.new_changes.clone().unwrap_or(task.changes.clone());
        let mut answered = BlockTask { action: BlockAction::Show, changes, ..task };
        // The gate that was chosen for the user stays chosen.
        if let (Some(gate), None) = (&view.gate, &self.settings.get().gate) {
            answered.settings.gate = Some(gate.name.clone());
            self.set_view(|settings| settings.gate = Some(gate.name.clone()));
        }
        // A buffer that is taken back leaves the choice to the page again.
        let last_gate = self.view.get().and_then(|last| Some(last.gate.as_ref()?.name.clone()));
        if view.gate.is_none() && last_gate.is_some() && last_gate == self.settings.get().gate {
            self.set_view(|settings| settings.gate = None);
        }
        let is_done = next_action == BlockAction::Show
            && self.task(BlockAction::Show).as_ref() == Some(&answered)
            && !view.is_unfinished;
        self.view.set(Some(view));
        self.answered.set(Some(answered));
        self.action.set(BlockAction::Show);
        let current = bench.editor.read().document().clone();
        if let Some(revised) = sheet.changes.revised(&current) {
            bench.change(|editor| editor.revise(|own| *own = revised));
            if current.design.has_changed_cells() {
                bench.inform(
                    "The last path had cells that were not written back. Undo returns to it."
                        .into(),
                );
            }
        } else if !is_done {
            self.act(next_action);
        }
    }

    /// One undoable step.
    pub fn revise(self, change: impl FnOnce(&mut StoredBlock)) {
        self.bench.change(|editor| {
            editor.revise(|document| change(document.block.get_or_insert_default()))
        });
    }

    pub fn set_view(self, change: impl FnOnce(&mut BlockSettings)) {
        self.bench.set_view(|view| change(&mut view.block));
    }

    /// The path stays on show, even once another has become the worst.
    pub fn keep_path(self) {
        let end =
            self.view.get_untracked().and_then(|view| view.ends.get(view.shown_row?).cloned());
        self.set_view(|settings| settings.end = settings.end.take().or(end));
    }

    /// A part of the last view, or its default.
    pub fn part<T: Default + PartialEq + Send + Sync + 'static>(
        self,
        of: fn(&BlockView) -> T,
    ) -> Memo<T> {
        let view = self.view;
        Memo::new(move |_| view.read().as_deref().map(of).unwrap_or_default())
    }
}

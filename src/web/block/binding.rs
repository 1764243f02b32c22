//! Joins a block's [`BlockMachine`] to the document and to the worker. It makes no decision of its
//! own.

use crate::web::downloads;
use crate::web::drops::drops;
use crate::web::jobs::Study;
use crate::web::workbench::Workbench;
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::editor::{BlockSettings, StoredBlock};
use ule_app::jobs::{Reply, Request};
use ule_app::studies::{
    BlockAction, BlockEffect, BlockEvent, BlockMachine, BlockRequest, BlockView,
};

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub bench: Workbench,
    pub study: Study,
    pub block: Memo<StoredBlock>,
    pub settings: Memo<BlockSettings>,
    machine: RwSignal<BlockMachine>,
    /// The request to show the block as the document has it. None while a file is lacking.
    wanted: Memo<Option<BlockRequest>>,
}

impl Binding {
    pub fn new(bench: Workbench) -> Self {
        let block =
            Memo::new(move |_| bench.editor.read().document().block.clone().unwrap_or_default());
        let settings = bench.viewing(|view| view.block.clone());
        let wanted = Memo::new(move |_| {
            let block = block.get();
            Some(BlockRequest {
                source: bench.files.read().block_source(&block)?,
                changes: block.changes,
                settings: settings.get(),
                theme: bench.theme.get(),
                action: BlockAction::Show,
            })
        });
        let machine = RwSignal::new(BlockMachine::default());
        let binding = Self { bench, study: Study::new(bench), block, settings, machine, wanted };

        let drops = drops();
        let inputs = Memo::new(move |_| (drops.is_reading(), wanted.get()));
        Effect::new(move || {
            let is_reading_a_drop = inputs.read().0;
            untrack(|| binding.on(BlockEvent::Edited { is_reading_a_drop }));
        });
        binding.study.on_done(move |outcome| {
            binding.on(match outcome {
                Ok(Reply::Block(reply)) => BlockEvent::Replied(reply),
                Ok(_) => unreachable!("a reply is of its request's kind"),
                Err(_) => BlockEvent::Failed,
            });
        });
        on_cleanup(move || {
            if machine.try_read_untracked().is_some_and(|machine| machine.action().is_repair()) {
                bench.inform_briefly(
                    "The repair was stopped, with nothing changed, since you left the block."
                        .into(),
                );
            }
        });
        binding
    }

    pub fn act(self, action: BlockAction) {
        untrack(|| self.on(BlockEvent::Pressed(action)));
    }

    fn on(self, event: BlockEvent) {
        let bench = self.bench;
        let wanted = self.wanted.get();
        let effects = self.machine.write().on(event, wanted);
        for effect in effects {
            match effect {
                BlockEffect::Send(request) => {
                    self.study.problem.set(None);
                    self.study.run(Request::Block(*request));
                }
                BlockEffect::Cancel => self.study.cancel(),
                BlockEffect::Notify(words) => bench.inform_briefly(words),
                BlockEffect::SetChanges(changes) => self.revise(|block| block.changes = changes),
                BlockEffect::SelectGate(gate) => self.set_view(|settings| settings.gate = gate),
                BlockEffect::Download(file) => {
                    downloads::download_text(bench, &file.label, &file.extension, &file.text)
                }
                BlockEffect::OpenPath(design) => {
                    let has_unwritten_cells = bench.design.read().has_changed_cells();
                    bench.move_on(|document| document.with_taken_path(*design));
                    if has_unwritten_cells {
                        bench.inform("The last path had cells that were not written back. Undo returns to it.".into());
                    }
                }
            }
        }
    }

    /// The last that has come. It stays while the next is worked out.
    pub fn view(self) -> Option<Arc<BlockView>> {
        self.machine.read().view().cloned()
    }

    pub fn action(self) -> BlockAction {
        self.machine.read().action()
    }

    /// Whether the figures on show are for the block as it now is.
    pub fn is_current(self) -> bool {
        let wanted = self.wanted.get();
        self.machine.read().is_current(wanted.as_ref())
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
        let end = untrack(|| self.view()).and_then(|view| view.ends.get(view.shown_row?).cloned());
        self.set_view(|settings| settings.end = settings.end.take().or(end));
    }

    /// A part of the last view, or its default.
    pub fn part<T: Default + PartialEq + Send + Sync + 'static>(
        self,
        of: fn(&BlockView) -> T,
    ) -> Memo<T> {
        Memo::new(move |_| self.view().as_deref().map(of).unwrap_or_default())
    }
}

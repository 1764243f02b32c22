//! When the page asks about a block, and what it does with the reply: a state, its events, and
//! their effects.
//!
//! One request runs at a time, since a second would need a second copy of the block. Whatever is
//! missed meanwhile is asked for after it.

use super::request::{BlockAction, BlockOutcome, BlockReply, BlockRequest, BlockView};
use crate::studies::Download;
use std::sync::Arc;
use ule_core::model::Design;
use ule_sta::block::changes::Change;

#[derive(Debug)]
pub enum BlockEvent {
    /// The document, the theme or the files have changed. While a drop is being read nothing is
    /// asked, since it may be another of this block's files.
    Edited {
        is_reading_a_drop: bool,
    },
    Pressed(BlockAction),
    Replied(Box<BlockReply>),
    /// The request was refused or stopped, and the user has been told why.
    Failed,
}

/// What the page must do, in order.
#[derive(Debug, PartialEq)]
pub enum BlockEffect {
    Send(Box<BlockRequest>),
    Cancel,
    Notify(String),
    /// As one undoable step.
    SetChanges(Arc<Vec<Change>>),
    SelectGate(Option<String>),
    Download(Download),
    OpenPath(Box<Design>),
}

#[derive(Debug, Default)]
pub struct BlockMachine {
    running: Option<BlockRequest>,
    /// A button that was pressed while the view was being made.
    pressed: Option<BlockAction>,
    is_reading_a_drop: bool,
    /// A failure has taken the place of the last view's sheet.
    has_failed: bool,
    /// The last view, and the request to show the block that would give it. It stays while the next
    /// is made.
    shown: Option<(BlockRequest, Arc<BlockView>)>,
}

impl BlockMachine {
    pub fn view(&self) -> Option<&Arc<BlockView>> {
        self.shown.as_ref().map(|(_, view)| view)
    }

    /// What is being done, or is next.
    pub fn action(&self) -> BlockAction {
        let running = self.running.as_ref().map(|request| request.action);
        self.pressed.or(running).unwrap_or(BlockAction::Show)
    }

    /// Whether the figures on show are for the block as it is wanted.
    pub fn is_current(&self, wanted: Option<&BlockRequest>) -> bool {
        let shown = self.shown.as_ref().zip(wanted);
        shown.is_some_and(|((shown, _), wanted)| {
            shown.source == wanted.source && shown.changes == wanted.changes
        })
    }

    /// `wanted` is the request to show the block as the document now has it, or None while a file
    /// is lacking.
    pub fn on(&mut self, event: BlockEvent, wanted: Option<BlockRequest>) -> Vec<BlockEffect> {
        self.shown.take_if(|(shown, _)| {
            wanted.as_ref().is_none_or(|wanted| wanted.source != shown.source)
        });
        let mut effects = Vec::new();
        match event {
            BlockEvent::Edited { is_reading_a_drop } => {
                self.is_reading_a_drop = is_reading_a_drop;
                self.cancel_if_outdated(wanted.as_ref(), &mut effects);
                self.go_on(wanted, &mut effects);
            }
            BlockEvent::Pressed(action) => {
                self.cancel_if_outdated(wanted.as_ref(), &mut effects);
                if self.action() == BlockAction::Show && wanted.is_some() {
                    self.pressed = Some(action);
                }
                self.go_on(wanted, &mut effects);
            }
            BlockEvent::Replied(reply) => self.on_reply(*reply, wanted, &mut effects),
            BlockEvent::Failed => {
                self.has_failed = true;
                self.pressed = None;
                // The same request would fail in the same way.
                let failed = self.running.take().map(BlockRequest::showing);
                if failed != wanted {
                    self.go_on(wanted, &mut effects);
                }
            }
        }
        effects
    }

    /// Nobody should wait for another block's request, nor for a repair of what has since been
    /// changed.
    fn cancel_if_outdated(
        &mut self,
        wanted: Option<&BlockRequest>,
        effects: &mut Vec<BlockEffect>,
    ) {
        let is_outdated = |running: &mut BlockRequest| {
            wanted.is_none_or(|wanted| {
                wanted.source != running.source
                    || running.action.is_repair() && wanted.changes != running.changes
            })
        };
        let Some(cancelled) = self.running.take_if(is_outdated) else { return };
        self.pressed = None;
        effects.push(BlockEffect::Cancel);
        if cancelled.action.is_repair() {
            effects.push(BlockEffect::Notify(
                "The repair was stopped, since the block has changed.".into(),
            ));
        }
    }

    /// Sends the next request, if none is running and there is something to ask.
    fn go_on(&mut self, wanted: Option<BlockRequest>, effects: &mut Vec<BlockEffect>) {
        let Some(wanted) = wanted.filter(|_| self.running.is_none() && !self.is_reading_a_drop)
        else {
            return;
        };
        let is_shown = !self.has_failed
            && self
                .shown
                .as_ref()
                .is_some_and(|(shown, view)| *shown == wanted && !view.is_unfinished);
        if let Some(action) = self.pressed.take().or((!is_shown).then_some(BlockAction::Show)) {
            let request = BlockRequest { action, ..wanted };
            self.running = Some(request.clone());
            effects.push(BlockEffect::Send(request.into()));
        }
    }

    fn on_reply(
        &mut self,
        reply: BlockReply,
        wanted: Option<BlockRequest>,
        effects: &mut Vec<BlockEffect>,
    ) {
        let Some(asked) = self.running.take() else { return };
        let Some(mut wanted) = wanted else { return };
        if wanted.source != asked.source {
            self.pressed = None;
            return self.go_on(Some(wanted), effects);
        }
        // Its list would take the place of a change that was made meanwhile, so the action is done
        // again.
        if matches!(reply.outcome, BlockOutcome::Changed(..)) && wanted.changes != asked.changes {
            self.pressed = Some(asked.action);
            return self.go_on(Some(wanted), effects);
        }

        let mut answered = asked.showing();
        let mut path = None;
        match reply.outcome {
            BlockOutcome::Shown => {}
            BlockOutcome::Changed(changes, words) => {
                answered.changes = changes.clone();
                wanted.changes = changes.clone();
                effects.extend([BlockEffect::SetChanges(changes), BlockEffect::Notify(words)]);
            }
            BlockOutcome::Path(design) => path = Some(design),
            BlockOutcome::Export(download) => effects.push(BlockEffect::Download(download)),
            BlockOutcome::Refused(words) => effects.push(BlockEffect::Notify(words)),
        }

        let last_gate = self.view().and_then(|view| view.gate.as_ref()).map(|gate| &gate.name);
        match (&reply.view.gate, &wanted.settings.gate) {
            // The gate that was chosen for the user stays chosen.
            (Some(gate), None) if answered.settings.gate.is_none() => {
                answered.settings.gate = Some(gate.name.clone());
                wanted.settings.gate = Some(gate.name.clone());
                effects.push(BlockEffect::SelectGate(Some(gate.name.clone())));
            }
            // A buffer that has been taken back leaves the choice to the worker again.
            (None, Some(selected)) if Some(selected) == last_gate => {
                wanted.settings.gate = None;
                effects.push(BlockEffect::SelectGate(None));
            }
            _ => {}
        }

        self.has_failed = false;
        self.shown = Some((answered, reply.view.into()));
        match path {
            // The block is about to leave the screen.
            Some(design) => effects.push(BlockEffect::OpenPath(design)),
            None => self.go_on(Some(wanted), effects),
        }
    }
}

impl BlockRequest {
    fn showing(self) -> Self {
        Self { action: BlockAction::Show, ..self }
    }
}

#[cfg(test)]
mod tests;

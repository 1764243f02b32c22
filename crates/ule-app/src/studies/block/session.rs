//! A block that a worker keeps timed from one job to the next.

use super::request::{BlockReply, BlockRequest};
use super::trials::Trials;
use crate::handles::BlockSource;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use ule_core::error::Error;
use ule_core::model::EarlyAndLate;
use ule_core::warning::Warning;
use ule_sta::block::changes::Change;
use ule_sta::block::{Figures, OpenBlock, PinId};
use ule_sta::library::Library;

pub(crate) struct BlockSession {
    pub source: BlockSource,
    pub(super) open: OpenBlock,
    pub(super) library: Rc<Library>,
    /// With no changes: its figures, and each endpoint's slacks.
    pub(super) given: Figures,
    pub(super) given_slacks_ps: Vec<EarlyAndLate<Option<f64>>>,
    pub(super) warnings: Vec<Warning>,
    /// How many nets have no wire.
    pub(super) unwired: usize,
    /// Those that it has. Any that does not fit is named by its instance, with the reason.
    pub(super) changes: Option<Arc<Vec<Change>>>,
    pub(super) misfits: Vec<(String, Error)>,
    pub(super) trials: Option<Trials>,
    pub(super) sink_slacks_ps: BTreeMap<PinId, f64>,
    pub(super) last: Option<Answer>,
}

/// What was last shown. While a gate's cells are being tried, the timer cannot give it again.
pub(super) struct Answer {
    pub request: BlockRequest,
    pub reply: BlockReply,
    /// Of the selected gate.
    pub why: String,
}

impl BlockSession {
    pub fn new(source: BlockSource, open: OpenBlock, library: Rc<Library>) -> Self {
        Self {
            source,
            given: Figures::of(&open.timer),
            given_slacks_ps: open
                .timer
                .endpoints
                .iter()
                .map(|end| EarlyAndLate::new(|early_late| end.slack_ps(early_late)))
                .collect(),
            warnings: open.warnings(),
            unwired: open.timer.block().unwired_nets().count(),
            library,
            open,
            changes: None,
            misfits: Vec::new(),
            trials: None,
            sink_slacks_ps: BTreeMap::new(),
            last: None,
        }
    }

    pub(super) fn apply(&mut self, changes: &Arc<Vec<Change>>) {
        if let Some(trials) = &mut self.trials {
            trials.break_off(&mut self.open.timer);
        }
        if self.changes.as_ref() != Some(changes) {
            self.misfits = self.open.timer.set_changes(changes);
            self.changes = Some(changes.clone());
        }
        self.open.timer.update();
    }
}

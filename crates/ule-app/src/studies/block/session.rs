//! A block that a worker keeps timed from one job to the next.

use super::task::{BlockSource, BlockTask};
use super::trials::Trials;
use crate::charts::Theme;
use crate::studies::Sheet;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use ule_core::error::{Error, Result};
use ule_core::model::EarlyAndLate;
use ule_core::warning::Warning;
use ule_sta::block::changes::Change;
use ule_sta::block::{Demands, Figures, OpenBlock, PinId, Source, Sources, example};
use ule_sta::library::Library;

pub struct BlockSession {
    pub(super) source: BlockSource,
    pub(super) open: OpenBlock,
    /// The example's. Any other block's is the one that the worker holds.
    pub(super) own_library: Option<Rc<Library>>,
    /// With no changes: its figures, and each endpoint's slacks.
    pub(super) given: Figures,
    pub(super) given_slacks_ps: Vec<EarlyAndLate<Option<f64>>>,
    pub(super) warnings: Vec<Warning>,
    /// How many nets have no wire.
    pub(super) unwired: usize,
    /// Those that it has, and why any of them does not fit.
    pub(super) changes: Option<Arc<Vec<Change>>>,
    pub(super) misfits: Vec<String>,
    pub(super) trials: Option<Trials>,
    pub(super) sink_slacks_ps: BTreeMap<PinId, f64>,
    pub(super) last: Option<Answer>,
}

/// What was last shown. While a gate's cells are being tried, the timer cannot give it again.
pub(super) struct Answer {
    pub task: BlockTask,
    pub theme: Theme,
    pub sheet: Sheet,
    /// Of the selected gate.
    pub why: String,
}

impl BlockSession {
    pub(super) fn new(
        source: BlockSource,
        files: &[(String, Vec<u8>)],
        library: Option<&Library>,
        progress: &dyn Fn(f64),
    ) -> Result<Self> {
        let example = (source == BlockSource::Example).then(|| example::files(1));
        let own_library = example.is_some().then(example::library).transpose()?;
        let mut files = example.as_ref().map_or(files, |files| &files[1..]).iter().map(Source::of);
        let lacking = || Error::new("a file of the block is no longer open; drop it again");
        let netlist = files.next().ok_or_else(lacking)?;
        let demands = match source {
            BlockSource::Files { period_ps: Some(period_ps), .. } => Demands::Period { period_ps },
            _ => Demands::Sdc(files.next().ok_or_else(lacking)?),
        };
        let sources = Sources { netlist, options: Default::default(), demands, spef: files.next() };
        let open = OpenBlock::new(
            sources,
            own_library.as_deref().or(library).ok_or_else(lacking)?,
            progress,
        )?;
        Ok(Self {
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
            own_library,
            open,
            changes: None,
            misfits: Vec::new(),
            trials: None,
            sink_slacks_ps: BTreeMap::new(),
            last: None,
        })
    }

    pub(super) fn take(&mut self, changes: &Arc<Vec<Change>>) {
        self.trials.iter_mut().for_each(|trials| trials.break_off(&mut self.open.timer));
        if self.changes.as_ref() != Some(changes) {
            let misfits = self.open.timer.set_changes(changes).into_iter();
            self.misfits = misfits
                .map(|(instance, why)| format!("The change to {instance} is not applied: {why}."))
                .collect();
            self.changes = Some(changes.clone());
        }
        self.open.timer.update();
    }
}

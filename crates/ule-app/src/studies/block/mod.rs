//! What the page shows of a block, and what its buttons do.

mod drawing;
mod session;
mod tabs;
mod task;
mod trials;
mod why;

use super::{Context, Download, JobInputs, Sheet};
use crate::drawing::block_path::block_path;
use crate::editor::settings::BlockSettings;
use drawing::Drafter;
use session::Answer;
pub use session::BlockSession;
use std::sync::Arc;
pub use task::{BlockAction, BlockExport, BlockSource, BlockTask, BlockView, GateView};
use trials::Trials;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, signed};
use ule_report::block::{remarks, repair_outcome, slack_change};
use ule_sta::block::changes::Change;
use ule_sta::block::repair::{RepairOptions, best_buffer, repair};
use ule_sta::block::{Figures, Found, InstanceId, TimingSummary, export, hops};
use ule_sta::library::Library;

/// A job tries cells until it has timed this many pins, at a few microseconds each.
const VISITS_PER_JOB: usize = 5000;

/// The sheet has no `block` if the job must be sent again with the block's files.
pub(super) fn sheet(context: &Context, inputs: JobInputs, task: &BlockTask) -> Result<Sheet> {
    let mut held =
        inputs.block.ok_or_else(|| Error::new("a block needs the background solver"))?.borrow_mut();
    // The old one goes first, since two may not fit in memory.
    held.take_if(|session| session.source != task.source);
    if held.is_none() && (task.source == BlockSource::Example || !inputs.files.is_empty()) {
        *held =
            Some(BlockSession::new(task.source, inputs.files, inputs.library, context.progress)?);
    }
    held.as_mut()
        .map_or(Ok(Sheet::default()), |session| Ok(session.answer(context, inputs.library, task)))
}

impl BlockSession {
    fn answer(&mut self, context: &Context, library: Option<&Library>, task: &BlockTask) -> Sheet {
        let last_visit = self.open.timer.visits + VISITS_PER_JOB;
        let is_repeat = |last: &Answer| last.task == *task && last.theme == context.theme;
        let last = self.last.take().filter(is_repeat);
        let answer = last.unwrap_or_else(|| self.answer_afresh(context, library, task, last_visit));
        let mut sheet = answer.sheet.clone();
        let is_whole = sheet.block.as_ref().is_some_and(|view| !view.is_unfinished);
        if let Some((trials, view)) =
            self.trials.as_mut().zip(sheet.block.as_mut().map(Arc::make_mut))
        {
            trials.go_on(&mut self.open.timer, last_visit);
            view.gate = Some(trials.view(&self.open.timer, task.settings.early_late, &answer.why));
            view.is_unfinished |= trials.is_unfinished();
        }
        self.last = (is_whole && task.action == BlockAction::Show).then_some(answer);
        sheet
    }

    fn answer_afresh(
        &mut self,
        context: &Context,
        library: Option<&Library>,
        task: &BlockTask,
        last_visit: usize,
    ) -> Answer {
        let BlockTask { settings, action, .. } = task;
        self.take(&task.changes);
        let mut view = BlockView { given: self.given, ..BlockView::default() };
        let chosen =
            settings.gate.as_ref().and_then(|name| self.open.timer.block().instance_called(name));
        let outcome = match (*action, chosen) {
            (BlockAction::Repair(options), _) => Ok(Some(self.repair(options, context.progress))),
            (BlockAction::AddBuffer, Some(gate)) => self.add_buffer(gate).map(Some),
            _ => Ok(None),
        };
        match outcome {
            Ok(message @ Some(_)) => {
                (view.message, view.new_changes) = (message, self.changes.clone())
            }
            Ok(None) => {}
            Err(error) => view.message = Some(format!("Nothing changed: {error}.")),
        }

        let timer = &self.open.timer;
        let block = timer.block();
        let paths = tabs::listed_paths(timer, settings);
        let named = settings.end.as_ref().and_then(|name| block.pin_called(name));
        let row = paths.iter().position(|own| Some(own.end) == named);
        let unlisted = named
            .filter(|_| row.is_none())
            .and_then(|end| tabs::worst_to(timer, end, settings.early_late));
        let shown = unlisted.as_ref().or(paths.get(row.unwrap_or(0)));
        let path = shown.map_or(Vec::new(), |own| own.path.clone());
        let selected = match &settings.gate {
            Some(name) => block.instance_called(name),
            None => why::most_promising(timer, &path),
        };
        // The other sinks' slacks take about as long again as the change did, so the figures go
        // first.
        view.is_unfinished = timer.visits > last_visit;
        if !view.is_unfinished {
            self.sink_slacks_ps = drawing::sink_slacks_ps(timer, &path, settings.early_late);
        }
        let (slacks_ps, has_old_slacks) = (&self.sink_slacks_ps, view.is_unfinished);
        let mut drafter = Drafter {
            timer,
            early_late: settings.early_late,
            selected,
            slacks_ps,
            has_old_slacks,
            gates: Vec::new(),
        };
        view.drawing = block_path(&drafter.stages(&path), context.theme);
        view.gates = drafter.gates;
        view.caption = self.caption(shown, settings);
        view.lacks = self.lacks();
        view.now = Figures::of(timer);
        view.doubts = self.warnings.len() + self.open.skipped.len();
        view.shown_row = unlisted.is_none().then_some(row.unwrap_or(0));
        view.ends = paths.iter().map(|own| block.pin_name(own.end)).collect();
        view.misfits.clone_from(&self.misfits);

        let mut sheet = self.tab_sheet(settings, &paths, shown, view.now);
        if let Some(library) = self.own_library.as_deref().or(library) {
            let done = match *action {
                BlockAction::OpenPath => timer
                    .design_of(&path, library)
                    .map(|design| sheet.changes.design = Some(design)),
                BlockAction::Export(kind) => {
                    self.export(kind, library).map(|download| view.download = Some(download))
                }
                _ => Ok(()),
            };
            view.message = done.err().map(|error| error.sentence()).or(view.message);
        }
        let changes = self.changes.as_deref().map_or(&[][..], |own| own);
        self.trials = selected.map(|id| {
            Trials::new(timer, id, shown.map(|own| own.end), changes, self.trials.take())
        });
        let why = selected.map_or(String::new(), |id| why::why(timer, id, &path));
        Answer {
            task: task.clone(),
            theme: context.theme,
            sheet: Sheet { block: Some(view.into()), ..sheet },
            why,
        }
    }

    fn caption(&self, shown: Option<&Found>, settings: &BlockSettings) -> String {
        let Some(Found { end, verdict, path }) = shown else {
            return if settings.search.trim().is_empty() {
                "No path is constrained."
            } else {
                "No timed path matches the search."
            }
            .into();
        };
        let [from, to] = [path.first().map_or(*end, |start| start.pin), *end]
            .map(|pin| self.open.timer.block().pin_name(pin));
        let (cells, check) =
            (counted(hops(path).count(), "cell"), verdict.kind.check_name(settings.early_late));
        format!("{} ps of {check} slack: {from} → {to}, through {cells}", signed(verdict.slack_ps))
    }

    /// What the SDC and the SPEF leave undone, in a few words each.
    fn lacks(&self) -> [Option<String>; 2] {
        let of_sdc = match self.open.skipped.len() {
            _ if self.given.summary.wns_ps.late.is_none() => {
                Some("constraints time no path".into())
            }
            0 => None,
            count => Some(format!("{} not applied", counted(count, "constraint"))),
        };
        let doubt = if 2 * self.unwired > self.open.timer.block().nets.len() {
            "another design’s SPEF? "
        } else {
            ""
        };
        let of_spef = (self.open.has_wires && self.unwired > 0)
            .then(|| format!("{doubt}{} without wires", counted(self.unwired, "net")));
        let stray = (self.open.stray_wires > 0).then(|| {
            format!("another netlist’s SPEF? {} too many", counted(self.open.stray_wires, "net"))
        });
        [of_sdc, of_spef.or(stray)]
    }

    /// Takes the timer's changes as its own, and keeps the order of those that it had, and those
    /// that do not fit.
    fn adopt_changes(&mut self) {
        let made = self.open.timer.block().changes();
        let old = self.changes.take().unwrap_or_default();
        let is_misfit = |change: &&Change| {
            self.misfits
                .iter()
                .any(|words| words.starts_with(&format!("The change to {} is", change.instance())))
        };
        let ages: std::collections::HashMap<_, _> =
            old.iter().enumerate().map(|(age, change)| (change.instance(), age)).collect();
        let age_of = |instance: &str| ages.get(instance).copied().unwrap_or(old.len());
        // The buffers on one net must stay in their order, so none counts as older than one before
        // it.
        let mut buffer_ages = std::collections::HashMap::new();
        for buffers in self.open.timer.block().edits().buffers.into_values() {
            let mut age = 0;
            for buffer in buffers {
                age = age_of(&buffer.name).max(age);
                buffer_ages.insert(buffer.name, age);
            }
        }
        let mut all: Vec<_> = old.iter().filter(is_misfit).cloned().chain(made).collect();
        all.sort_by_key(|change| {
            buffer_ages.get(change.instance()).copied().unwrap_or_else(|| age_of(change.instance()))
        });
        self.changes = Some(all.into());
    }

    fn repair(&mut self, options: RepairOptions, progress: &dyn Fn(f64)) -> String {
        let (before, edits) = (Figures::of(&self.open.timer), self.open.timer.block().edits());
        repair(&mut self.open.timer, options, progress);
        self.adopt_changes();
        let after =
            (edits != self.open.timer.block().edits()).then(|| Figures::of(&self.open.timer));
        repair_outcome(&before, after.as_ref())
    }

    fn add_buffer(&mut self, gate: InstanceId) -> Result<String> {
        let timer = &mut self.open.timer;
        let slacks_ps =
            |summary: TimingSummary| [summary.wns_ps.late.unwrap_or(0.0), summary.tns_ps.late];
        let before_ps = slacks_ps(timer.summary());
        let name =
            best_buffer(timer, gate).map(|added| timer.block().instances[added].name.clone())?;
        let after_ps = slacks_ps(timer.summary());
        let place =
            if after_ps < before_ps { "where it does least harm" } else { "at its best place" };
        let [worst, total] = [0, 1].map(|own| slack_change(before_ps[own], after_ps[own]));
        self.adopt_changes();
        Ok(format!("Added {name}, {place}. The worst slack {worst}, and the total {total}."))
    }

    fn export(&self, kind: BlockExport, library: &Library) -> Result<Download> {
        let (block, remarks) = (self.open.timer.block(), remarks(&self.open, &self.given));
        let (extension, text) = match kind {
            BlockExport::Tcl => ("tcl", export::tcl(block, &remarks)),
            BlockExport::Verilog => ("v", self.open.verilog(library, &remarks)?),
            BlockExport::Spef if self.open.has_wires => ("spef", export::spef(block)),
            BlockExport::Spef => {
                return Err(Error::new("no SPEF was given, so there are no wires to save"));
            }
        };
        Ok(Download { label: "changed".into(), extension: extension.into(), text })
    }
}

#[cfg(test)]
mod tests;

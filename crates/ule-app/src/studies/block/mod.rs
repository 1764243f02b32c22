//! What the page shows of a block, and what its buttons do.
//!
//! In the page, [`BlockMachine`] decides when to send a [`BlockRequest`]. In the worker, a
//! `BlockSession` keeps the block timed, and answers here. The other files each make one part of
//! the view.

mod drawing;
mod machine;
mod request;
mod session;
mod tabs;
mod trials;
mod why;

use super::Download;
use crate::drawing::block_path::block_path;
use crate::editor::settings::BlockSettings;
use drawing::Drafter;
pub use machine::{BlockEffect, BlockEvent, BlockMachine};
use request::BlockOutcome;
pub use request::{BlockAction, BlockExport, BlockReply, BlockRequest, BlockView, GateView};
use session::Answer;
pub(crate) use session::BlockSession;
use trials::Trials;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, signed};
use ule_report::block::{remarks, repair_outcome, slack_change};
use ule_sta::block::changes::Change;
use ule_sta::block::repair::{RepairOptions, best_buffer, repair};
use ule_sta::block::{Figures, Found, InstanceId, TimingSummary, export, hops};

/// A job tries cells until it has timed this many pins, at a few microseconds each. That is about a
/// frame, so a click never waits longer for the worker.
const VISITS_PER_JOB: usize = 5000;

impl BlockSession {
    /// A request that repeats the last goes on with the selected gate's trials.
    pub fn answer(&mut self, request: &BlockRequest, progress: &dyn Fn(f64)) -> BlockReply {
        let last_visit = self.open.timer.visits + VISITS_PER_JOB;
        let last = self.last.take().filter(|last| last.request == *request);
        let answer = last.unwrap_or_else(|| self.answer_afresh(request, progress, last_visit));
        let mut reply = answer.reply.clone();
        if let Some(trials) = &mut self.trials {
            trials.go_on(&mut self.open.timer, last_visit);
            reply.view.gate =
                Some(trials.view(&self.open.timer, request.settings.early_late, &answer.why));
            reply.view.is_unfinished |= trials.is_unfinished();
        }
        if !answer.reply.view.is_unfinished && request.action == BlockAction::Show {
            self.last = Some(answer);
        }
        reply
    }

    fn answer_afresh(
        &mut self,
        request: &BlockRequest,
        progress: &dyn Fn(f64),
        last_visit: usize,
    ) -> Answer {
        let settings = &request.settings;
        self.apply(&request.changes);
        let changed = self.change(request, progress);

        self.warnings = self.open.warnings();
        let mut view = BlockView { given: self.given, ..BlockView::default() };
        let timer = &self.open.timer;
        let block = timer.block();
        let paths = tabs::listed_paths(timer, settings);
        let named = settings.end.as_ref().and_then(|name| block.pin_called(name));
        let row = paths.iter().position(|found| Some(found.endpoint) == named);
        let unlisted = named
            .filter(|_| row.is_none())
            .and_then(|end| tabs::worst_to(timer, end, settings.early_late));
        let shown = unlisted.as_ref().or(paths.get(row.unwrap_or(0)));
        let path = shown.map_or(Vec::new(), |found| found.path.clone());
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
        view.drawing = block_path(&drafter.stages(&path), request.theme);
        view.gates = drafter.gates;
        view.caption = self.caption(shown, settings);
        view.lacks = self.lacks();
        view.now = Figures::of(timer);
        view.doubts = self.warnings.len() + self.open.skipped.len();
        view.shown_row = unlisted.is_none().then_some(row.unwrap_or(0));
        view.ends = paths.iter().map(|found| block.pin_name(found.endpoint)).collect();
        let misfit = |(instance, why): &(String, Error)| {
            format!("The change to {instance} is not applied: {why}.")
        };
        view.misfits = self.misfits.iter().map(misfit).collect();

        let sheet = self.tab_sheet(settings, &paths, shown, view.now);
        let outcome = match request.action {
            BlockAction::OpenPath => timer
                .design_of(&path, &self.library)
                .map(|design| BlockOutcome::Path(design.into())),
            BlockAction::Export(kind) => self.export(kind).map(BlockOutcome::Export),
            _ => Ok(changed),
        };
        let outcome = outcome.unwrap_or_else(|error| BlockOutcome::Refused(error.sentence()));
        let changes = self.changes.as_deref().map_or(&[][..], Vec::as_slice);
        self.trials = selected.map(|id| {
            Trials::new(timer, id, shown.map(|found| found.endpoint), changes, self.trials.take())
        });
        let why = selected.map_or(String::new(), |id| why::why(timer, id, &path));
        Answer {
            request: request.clone(),
            reply: BlockReply { view, sheet: sheet.into(), outcome },
            why,
        }
    }

    /// Does the actions that change the block.
    fn change(&mut self, request: &BlockRequest, progress: &dyn Fn(f64)) -> BlockOutcome {
        let selected = request
            .settings
            .gate
            .as_ref()
            .and_then(|name| self.open.timer.block().instance_called(name));
        let words = match (request.action, selected) {
            (BlockAction::Repair(options), _) => Ok(self.repair(options, progress)),
            (BlockAction::AddBuffer, Some(gate)) => self.add_buffer(gate),
            _ => return BlockOutcome::Shown,
        };
        match words {
            Ok(words) => BlockOutcome::Changed(self.changes.clone().unwrap_or_default(), words),
            Err(error) => BlockOutcome::Refused(format!("Nothing changed: {error}.")),
        }
    }

    fn caption(&self, shown: Option<&Found>, settings: &BlockSettings) -> String {
        let Some(Found { endpoint: end, check, path }) = shown else {
            return if settings.search.trim().is_empty() {
                "No path is constrained."
            } else {
                "No timed path matches the search."
            }
            .into();
        };
        let [from, to] = [path.first().map_or(*end, |start| start.pin), *end]
            .map(|pin| self.open.timer.block().pin_name(pin));
        let (cells, kind) =
            (counted(hops(path).count(), "cell"), check.kind.check_name(settings.early_late));
        format!("{} ps of {kind} slack: {from} → {to}, through {cells}", signed(check.slack_ps))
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
            self.misfits.iter().any(|(instance, _)| instance == change.instance())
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
        let [wns, tns] = [0, 1].map(|figure| slack_change(before_ps[figure], after_ps[figure]));
        self.adopt_changes();
        Ok(format!(
            "Added {name}, {place}. The worst slack (WNS) {wns}, and the total (TNS) {tns}."
        ))
    }

    fn export(&self, kind: BlockExport) -> Result<Download> {
        let (block, remarks) = (self.open.timer.block(), remarks(&self.open, &self.given));
        let (extension, text) = match kind {
            BlockExport::Tcl => ("tcl", export::tcl(block, &remarks)),
            BlockExport::Verilog => ("v", self.open.verilog(&self.library, &remarks)?),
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

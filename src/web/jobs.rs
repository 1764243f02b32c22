//! Keeps a study's sheet in step with the design: at once if it is quick, or else through the
//! worker.

use super::workbench::{Workbench, workbench};
use super::worker::Running;
use super::{browser, worker};
use crate::worker::Message;
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::studies::{Job, Sheet, Task};
use ule_core::error::Result;
use wasm_bindgen::JsValue;

/// An outdated job is left to finish for this long, so that a drag still shows results on its way.
const PATIENCE_MS: f64 = 400.0;

#[derive(Clone, Copy)]
pub(super) struct Study {
    bench: Workbench,
    pub sheet: RwSignal<Arc<Sheet>>,
    /// Why the sheet is empty.
    pub problem: RwSignal<Option<String>>,
    /// The share that is done, while the sheet is out of date.
    pub progress: RwSignal<Option<f64>>,
    /// That share is of the simulator's download.
    pub is_fetching: RwSignal<bool>,
    /// The sheet is out of date, and no job for a new one has been started.
    pub is_outdated: RwSignal<bool>,
    /// When the worker was last heard from.
    heard_at: StoredValue<f64>,
    /// With the time at which it started.
    running: StoredValue<Option<(Running, f64)>, LocalStorage>,
    waiting: StoredValue<Option<(Job, Vec<JsValue>)>, LocalStorage>,
}

impl Workbench {
    pub fn job(self, task: Task) -> Job {
        Job {
            task,
            design: self.design.get(),
            units: self.units.get().system,
            theme: self.theme.get(),
        }
    }
}

impl Study {
    pub fn new(bench: Workbench) -> Self {
        Self {
            bench,
            sheet: RwSignal::default(),
            problem: RwSignal::new(None),
            progress: RwSignal::new(None),
            is_fetching: RwSignal::new(false),
            is_outdated: RwSignal::new(false),
            heard_at: StoredValue::new(0.0),
            running: StoredValue::new_local(None),
            waiting: StoredValue::new_local(None),
        }
    }

    /// Runs `task` on the open design whenever either changes.
    pub fn following(task: impl Fn() -> Task + 'static) -> Self {
        let bench = workbench();
        let study = Self::new(bench);
        Effect::new(move || {
            bench.library.track();
            study.run(bench.job(task()), Vec::new());
        });
        study
    }

    pub fn run(self, job: Job, files: Vec<JsValue>) {
        if let Some(outcome) = job.run_if_quick() {
            return self.finish(outcome);
        }
        self.waiting.set_value(Some((job, files)));
        let is_overdue = |started_at: f64| {
            browser::now() - started_at > PATIENCE_MS && !self.is_fetching.get_untracked()
        };
        if self.running.read_value().as_ref().is_none_or(|(_, started_at)| is_overdue(*started_at))
        {
            self.start_waiting();
        }
    }

    fn start_waiting(self) {
        let Some((job, files)) = self.waiting.write_value().take() else { return };
        let listen = move |message| self.on_reply(message);
        let library = self.bench.files.read_untracked().library.clone();
        match worker::start(&job, library.as_ref(), &files, listen) {
            Ok(running) => {
                self.running.set_value(Some((running, browser::now())));
                self.heard_at.set_value(browser::now());
                self.progress.set(Some(0.0));
            }
            Err(error) => self.finish(Err(error)),
        }
    }

    fn on_reply(self, message: Message) {
        self.heard_at.set_value(browser::now());
        let is_fetching = matches!(message, Message::Fetching(_));
        if self.is_fetching.get_untracked() != is_fetching {
            self.is_fetching.set(is_fetching);
            self.progress.set(Some(0.0));
        }
        match message {
            Message::Done(outcome) if self.waiting.read_value().is_some() => {
                self.show(outcome.map(|sheet| *sheet));
                self.start_waiting();
            }
            Message::Done(outcome) => self.finish(outcome.map(|sheet| *sheet)),
            Message::Fetching(share) => self.progress.set(Some(share)),
            Message::Ready | Message::Simulating => {}
            _ if self.waiting.read_value().is_some() => self.start_waiting(),
            Message::Progress(share) => self.progress.set(Some(share)),
            Message::Preview(sheet) => self.show(Ok(*sheet)),
        }
    }

    /// How long a running job has said nothing.
    pub fn silence_ms(self) -> f64 {
        if self.running.read_value().is_some() {
            browser::now() - self.heard_at.get_value()
        } else {
            0.0
        }
    }

    fn show(self, outcome: Result<Sheet>) {
        self.problem.set(outcome.as_ref().err().map(|error| error.sentence()));
        self.sheet.set(outcome.unwrap_or_default().into());
    }

    /// Leaves the sheet as it is.
    pub fn cancel(self) {
        self.running.set_value(None);
        self.waiting.set_value(None);
        self.progress.set(None);
        self.is_fetching.set(false);
    }

    pub fn finish(self, outcome: Result<Sheet>) {
        self.cancel();
        self.show(outcome);
    }

    pub fn stop(self) {
        let so_far = self.sheet.get_untracked();
        self.finish(Err(ule_core::error::Error::new("stopped, with nothing changed")));
        self.sheet.set(Arc::new(Sheet {
            charts: so_far.charts.clone(),
            tables: so_far.tables.clone(),
            ..Sheet::default()
        }));
    }

    /// Whether the sheet belongs to the design on screen, so that what it offers can be applied.
    pub fn is_current(self) -> bool {
        self.progress.get().is_none() && !self.is_outdated.get() && self.problem.read().is_none()
    }
}

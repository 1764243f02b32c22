//! Keeps a study's sheet in step with the design: at once if it is quick, or else through the
//! worker.

use super::workbench::{Workbench, workbench};
use super::worker::Running;
use super::{browser, worker};
use leptos::prelude::*;
use std::rc::Rc;
use std::sync::Arc;
use ule_app::jobs::{Message, Reply, Request};
use ule_app::studies::{Job, Sheet, Task};
use ule_core::error::{Error, Result};

/// An outdated job is left to finish for this long, so that a drag still shows results on its way.
/// It is about the longest wait that still feels like following.
const PATIENCE_MS: f64 = 400.0;

type OnDone = Rc<dyn Fn(Result<Reply>)>;

/// One request at a time, with its progress and its last result.
#[derive(Clone, Copy)]
pub(super) struct Study {
    bench: Workbench,
    pub sheet: RwSignal<Arc<Sheet>>,
    /// The reply that the sheet is part of, unless `on_done` has taken it.
    pub reply: RwSignal<Option<Arc<Reply>>>,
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
    waiting: StoredValue<Option<Request>, LocalStorage>,
    on_done: StoredValue<Option<OnDone>, LocalStorage>,
}

impl Workbench {
    pub fn job<T>(self, task: T) -> Job<T> {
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
            reply: RwSignal::new(None),
            on_done: StoredValue::new_local(None),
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
        Self::asking(move || Request::Study(bench.job(task())))
    }

    /// Sends the request again whenever anything that it is made from changes.
    pub fn asking(request: impl Fn() -> Request + 'static) -> Self {
        let study = Self::new(workbench());
        Effect::new(move || study.run(request()));
        study
    }

    /// Each request that is not cancelled ends in a call of this.
    pub fn on_done(self, action: impl Fn(Result<Reply>) + 'static) {
        self.on_done.set_value(Some(Rc::new(action)));
    }

    pub fn run(self, request: Request) {
        if let Some(outcome) = request.answer_if_quick() {
            return self.finish(outcome);
        }
        self.waiting.set_value(Some(request));
        let is_overdue = |started_at: f64| {
            browser::now() - started_at > PATIENCE_MS && !self.is_fetching.get_untracked()
        };
        if self.running.read_value().as_ref().is_none_or(|(_, started_at)| is_overdue(*started_at))
        {
            self.start_waiting();
        }
    }

    fn start_waiting(self) {
        let Some(request) = self.waiting.write_value().take() else { return };
        let listen = move |message| self.on_message(message);
        let started = worker::start(&request, &self.bench.files.read_untracked(), listen);
        match started {
            Ok(running) => {
                self.running.set_value(Some((running, browser::now())));
                self.heard_at.set_value(browser::now());
                self.progress.set(Some(0.0));
            }
            Err(error) => self.finish(Err(error)),
        }
    }

    fn on_message(self, message: Message) {
        self.heard_at.set_value(browser::now());
        let is_fetching = matches!(message, Message::Fetching(_));
        if self.is_fetching.get_untracked() != is_fetching {
            self.is_fetching.set(is_fetching);
            self.progress.set(Some(0.0));
        }
        match message {
            Message::Done(outcome) if self.waiting.read_value().is_some() => {
                self.show(outcome);
                self.start_waiting();
            }
            Message::Done(outcome) => self.finish(outcome),
            Message::Fetching(share) => self.progress.set(Some(share)),
            Message::Ready | Message::Simulating => {}
            _ if self.waiting.read_value().is_some() => self.start_waiting(),
            Message::Progress(share) => self.progress.set(Some(share)),
            Message::Preview(sheet) => {
                self.problem.set(None);
                self.sheet.set(sheet);
            }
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

    fn show(self, outcome: Result<Reply>) {
        self.problem.set(outcome.as_ref().err().map(Error::sentence));
        self.sheet.set(outcome.as_ref().ok().and_then(Reply::sheet).cloned().unwrap_or_default());
        match self.on_done.get_value() {
            Some(on_done) => untrack(|| on_done(outcome)),
            None => self.reply.set(outcome.ok().map(Arc::new)),
        }
    }

    /// Leaves the sheet as it is.
    pub fn cancel(self) {
        self.running.set_value(None);
        self.waiting.set_value(None);
        self.progress.set(None);
        self.is_fetching.set(false);
    }

    pub fn finish(self, outcome: Result<Reply>) {
        self.cancel();
        self.show(outcome);
    }

    /// Keeps the charts and the tables so far, and nothing that could be applied.
    pub fn stop(self) {
        let so_far = self.sheet.get_untracked();
        self.finish(Err(Error::stopped()));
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

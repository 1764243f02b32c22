//! The page's end of the line to its workers.

use crate::worker::{Message, failed, needs_library};
use js_sys::{Array, Reflect};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;
use ule_app::studies::{HeldLibrary, Job, Task};
use ule_core::error::{Error, Result};
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

/// What a worker is kept for.
#[derive(Clone, Copy, PartialEq)]
enum Duty {
    Studies,
    /// Its engine takes a while to load and to reach full speed.
    Simulations,
    /// It keeps the block timed.
    Block,
}

thread_local! {
    /// By duty.
    static IDLE: RefCell<[Option<Worker>; 3]> = const { RefCell::new([None, None, None]) };
    static LIBRARY: SentText = const { RefCell::new(None) };
    static CIRCUIT: SentText = const { RefCell::new(None) };
}

/// A handle, and its text as JavaScript holds it. That saves converting many megabytes for each
/// job.
type SentText = RefCell<Option<(u64, JsValue)>>;

/// A handle and its text, or two nulls.
fn text_parts(last: &SentText, text: Option<(u64, &str)>) -> [JsValue; 2] {
    let Some((handle, text)) = text else { return [JsValue::NULL, JsValue::NULL] };
    let mut last = last.borrow_mut();
    last.take_if(|(sent, _)| *sent != handle);
    let (_, text) = last.get_or_insert_with(|| (handle, text.into()));
    [(handle as f64).into(), text.clone()]
}

/// Starting a worker takes longer than most jobs, so one whose result is no longer wanted may run
/// on for this long.
const GRACE: Duration = Duration::from_millis(300);

/// A job in a worker. Dropping it stops the job.
pub(super) struct Running {
    worker: Worker,
    is_busy: Rc<Cell<bool>>,
    is_wanted: Rc<Cell<bool>>,
    /// A simulation or a block holds too much to be left running beside the next.
    has_grace: bool,
    listener: Option<Closure<dyn Fn(MessageEvent)>>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.is_wanted.set(false);
        let (worker, is_busy, listener) =
            (self.worker.clone(), self.is_busy.clone(), self.listener.take());
        let end = move || {
            if is_busy.get() {
                worker.set_onmessage(None);
                worker.set_onerror(None);
                worker.terminate();
            }
            drop(listener);
        };
        if self.has_grace && self.is_busy.get() {
            leptos::prelude::set_timeout(end, GRACE)
        } else {
            end()
        }
    }
}

fn not_loaded() -> Error {
    Error::new(
        "the background solver could not be loaded; check the connection and reload the page",
    )
}

fn global(name: &str) -> JsValue {
    Reflect::get(&js_sys::global(), &name.into()).unwrap_or_default()
}

/// The address of the simulator's files. A release names them in `uleSimulator`, and the page that
/// is one file has null there.
pub(super) fn simulator_folder() -> Option<String> {
    let named = Some(global("uleSimulator")).filter(|named| !named.is_null())?.as_string();
    let page = leptos::prelude::window().location().href().ok()?;
    Some(web_sys::Url::new_with_base(named.as_deref().unwrap_or("simulator/"), &page).ok()?.href())
}

/// A release names its worker in `uleWorker`; the other name is Trunk's.
fn new_worker() -> Result<Worker> {
    let named = global("uleWorker").as_string();
    Worker::new(named.as_deref().unwrap_or("ule-worker_loader.js")).map_err(|_| not_loaded())
}

/// Starts a job. `files` has names and buffers in turn. `listen` hears of its progress, and then of
/// its end.
pub(super) fn start(
    job: &Job,
    library: Option<&HeldLibrary>,
    files: &[JsValue],
    listen: impl Fn(Message) + 'static,
) -> Result<Running> {
    let duty = match job.task {
        Task::Simulate(_) => Duty::Simulations,
        Task::Block(_) => Duty::Block,
        _ => Duty::Studies,
    };
    let folder = (duty == Duty::Simulations)
        .then(simulator_folder)
        .flatten()
        .map_or(JsValue::NULL, JsValue::from);
    let library = library.filter(|_| needs_library(job, files));
    let library =
        LIBRARY.with(|last| text_parts(last, library.map(|held| (held.handle, &*held.json))));
    let circuit =
        CIRCUIT.with(|last| text_parts(last, job.circuit().map(|held| (held.handle, &*held.json))));
    let task = JsValue::from(serde_json::json!(job).to_string());
    let parts: Array = [folder, task].iter().chain(&library).chain(&circuit).chain(files).collect();
    let idle = IDLE.with_borrow_mut(|idle| idle[duty as usize].take());
    let has_loaded = Cell::new(idle.is_some());
    let worker = match idle {
        Some(idle) => idle.post_message(&parts).map(|()| idle).map_err(|_| failed())?,
        None => new_worker()?,
    };
    let [is_busy, is_wanted] = [(); 2].map(|()| Rc::new(Cell::new(true)));
    let (own, busy, wanted) = (worker.clone(), is_busy.clone(), is_wanted.clone());
    let listen = move |message: Message| {
        if wanted.get() {
            listen(message);
        }
    };
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        // An error event has no data.
        match event.data().as_string().and_then(|text| serde_json::from_str(&text).ok()) {
            None => {
                listen(Message::Done(Err(if has_loaded.get() { failed() } else { not_loaded() })))
            }
            Some(Message::Ready) => {
                has_loaded.set(true);
                drop(own.post_message(&parts));
            }
            Some(done @ Message::Done(_)) => {
                busy.set(false);
                IDLE.with_borrow_mut(|idle| idle[duty as usize].replace(own.clone()))
                    .inspect(|spare| spare.terminate());
                listen(done);
            }
            Some(progress) => listen(progress),
        }
    });
    worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
    worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
    Ok(Running {
        worker,
        is_busy,
        is_wanted,
        has_grace: duty == Duty::Studies,
        listener: Some(listener),
    })
}

//! Both ends of the line between the page and its worker. Messages are JSON; files ride beside them.

use super::browser;
use super::engine::{self, Engine};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::studies::{HeldLibrary, Job, JobInputs, Lab, ParsedFiles, Sheet, Task};
use js_sys::{Array, Reflect};
use serde::{Deserialize, Serialize};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, Worker};

/// Progress is reported no more often than this.
const REPORT_EVERY_MS: f64 = 80.0;

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// A job sent before this would be lost.
    Ready,
    /// The share of the simulator that has been fetched.
    Fetching(f64),
    /// The simulator has begun another deck.
    Simulating,
    Progress(f64),
    /// The sheet so far.
    Preview(Box<Sheet>),
    Done(Result<Box<Sheet>>),
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(message: &Message) {
    scope().post_message(&serde_json::to_string(message).unwrap_or_default().into()).ok();
}

pub(super) fn serve() {
    send(&Message::Ready);
    let parsed = Rc::new(RefCell::new(ParsedFiles::default()));
    let received = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let parts = event.data().unchecked_into::<Array>().to_vec();
        let parsed = parsed.clone();
        wasm_bindgen_futures::spawn_local(async move {
            send(&Message::Done(answer(&parts, &parsed).await.map(Box::new)));
        });
    });
    scope().set_onmessage(Some(received.into_js_value().unchecked_ref()));
}

/// The first of `parts` is the simulator's folder, if the job needs it.
async fn answer(parts: &[JsValue], parsed: &RefCell<ParsedFiles>) -> Result<Sheet> {
    let (folder, parts) = parts.split_first().ok_or_else(failed)?;
    let engine = match folder.as_string() {
        Some(folder) => {
            Some(Engine::load(&folder, |share| send(&Message::Fetching(share)), || send(&Message::Simulating)).await?)
        }
        None => None,
    };
    run(parts, &mut parsed.borrow_mut(), engine.as_ref())
}

/// `parts` are the job, the library's handle and text, the circuit's, and then each file's name and bytes.
fn run(parts: &[JsValue], parsed: &mut ParsedFiles, engine: Option<&Engine>) -> Result<Sheet> {
    let [job, library_handle, library, circuit_handle, circuit, files @ ..] = parts else { return Err(failed()) };
    let [reported_at, previewed_at] = [(); 2].map(|()| Cell::new(browser::now()));
    let report = |last_at: &Cell<f64>, message: &dyn Fn() -> Message| {
        if browser::now() - last_at.get() > REPORT_EVERY_MS {
            send(&message());
            last_at.set(browser::now());
        }
    };
    let text = |part: &JsValue| part.as_string().unwrap_or_default();
    let handle = |part: &JsValue| part.as_f64().map(|handle| handle as u64);
    let job: Job = serde_json::from_str(&text(job)).map_err(|error| Error::new(error.to_string()))?;
    if needs_library(&job, files) {
        parsed.hold_library(handle(library_handle).unwrap_or(0), || library.as_string());
    }
    if let Some(handle) = handle(circuit_handle) {
        parsed.hold_circuit(handle, || text(circuit))?;
    }
    let files: Vec<_> =
        files.chunks(2).map(|pair| (text(&pair[0]), js_sys::Uint8Array::new(&pair[1]).to_vec())).collect();
    job.run(JobInputs {
        library: parsed.library(),
        circuit: handle(circuit_handle).and(parsed.circuit()),
        block: Some(&parsed.block),
        lab: engine.map(|engine| engine as &dyn Lab),
        files: &files,
        progress: &|share| report(&reported_at, &|| Message::Progress(share)),
        preview: &|sheet| report(&previewed_at, &|| Message::Preview(sheet().into())),
    })
}

/// A block's library is sent only with its files.
fn needs_library(job: &Job, files: &[JsValue]) -> bool {
    match job.task {
        Task::Simulate(_) => false,
        Task::Block(_) => !files.is_empty(),
        _ => true,
    }
}

thread_local! {
    /// The second is kept for simulations, since its engine takes a while to load and to reach full speed. The third keeps
    /// a block.
    static IDLE: RefCell<[Option<Worker>; 3]> = const { RefCell::new([None, None, None]) };
    static LIBRARY: SentText = const { RefCell::new(None) };
    static CIRCUIT: SentText = const { RefCell::new(None) };
}

/// A handle, and its text as JavaScript holds it. That saves converting many megabytes for each job.
type SentText = RefCell<Option<(u64, JsValue)>>;

/// A handle and its text, or two nulls.
fn text_parts(last: &SentText, text: Option<(u64, &str)>) -> [JsValue; 2] {
    let Some((handle, text)) = text else { return [JsValue::NULL, JsValue::NULL] };
    let mut last = last.borrow_mut();
    last.take_if(|(sent, _)| *sent != handle);
    let (_, text) = last.get_or_insert_with(|| (handle, text.into()));
    [(handle as f64).into(), text.clone()]
}

/// A job in a worker. Dropping it stops the job.
pub(super) struct Running {
    worker: Worker,
    is_busy: Rc<Cell<bool>>,
    _listener: Closure<dyn Fn(MessageEvent)>,
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.is_busy.get() {
            self.worker.set_onmessage(None);
            self.worker.set_onerror(None);
            self.worker.terminate();
        }
    }
}

fn not_loaded() -> Error {
    Error::new("the background solver could not be loaded; check the connection and reload the page")
}

/// For a worker that had loaded, so that the connection is not to blame.
fn failed() -> Error {
    Error::new("the solver failed on this input, which may be too large or hold extreme values; nothing was changed")
}

/// A release names its worker in `uleWorker`; the other name is Trunk's.
fn new_worker() -> Result<Worker> {
    let named = Reflect::get(&js_sys::global(), &"uleWorker".into()).ok().and_then(|url| url.as_string());
    Worker::new(named.as_deref().unwrap_or("ule-worker_loader.js")).map_err(|_| not_loaded())
}

/// Starts a job. `files` has names and buffers in turn. `listen` hears of its progress, and then of its end.
pub(super) fn start(
    job: &Job,
    library: Option<&HeldLibrary>,
    files: &[JsValue],
    listen: impl Fn(Message) + 'static,
) -> Result<Running> {
    let simulates = matches!(job.task, Task::Simulate(_));
    let folder = simulates.then(engine::folder).flatten().map_or(JsValue::NULL, JsValue::from);
    let library = library.filter(|_| needs_library(job, files));
    let slot = if matches!(job.task, Task::Block(_)) { 2 } else { usize::from(simulates) };
    let library = LIBRARY.with(|last| text_parts(last, library.map(|held| (held.handle, &*held.json))));
    let circuit = CIRCUIT.with(|last| text_parts(last, job.circuit().map(|held| (held.handle, &*held.json))));
    let task = JsValue::from(serde_json::json!(job).to_string());
    let parts: Array = [folder, task].iter().chain(&library).chain(&circuit).chain(files).collect();
    let idle = IDLE.with_borrow_mut(|idle| idle[slot].take());
    let has_loaded = Cell::new(idle.is_some());
    let worker = match idle {
        Some(idle) => idle.post_message(&parts).map(|()| idle).map_err(|_| failed())?,
        None => new_worker()?,
    };
    let is_busy = Rc::new(Cell::new(true));
    let own = worker.clone();
    let busy = is_busy.clone();
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        // An error event has no data.
        match event.data().as_string().and_then(|text| json::typed(&json::parse_own(&text)?).ok()) {
            None => listen(Message::Done(Err(if has_loaded.get() { failed() } else { not_loaded() }))),
            Some(Message::Ready) => {
                has_loaded.set(true);
                drop(own.post_message(&parts));
            }
            Some(done @ Message::Done(_)) => {
                busy.set(false);
                IDLE.with_borrow_mut(|idle| idle[slot].replace(own.clone())).inspect(|spare| spare.terminate());
                listen(done);
            }
            Some(progress) => listen(progress),
        }
    });
    worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
    worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
    Ok(Running { worker, is_busy, _listener: listener })
}

//! The background worker, which runs the page's long jobs. Messages are JSON; files ride beside
//! them.

pub(crate) mod clock;
mod engine;

use clock::now;
use engine::Engine;
use js_sys::Array;
use serde::{Deserialize, Serialize};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use ule_app::studies::{Job, JobInputs, Lab, ParsedFiles, Sheet, Task};
use ule_core::error::{Error, Result};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

/// Progress is reported no more often than this.
const REPORT_EVERY_MS: f64 = 80.0;

#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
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

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(text: &str);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(message: &Message) {
    scope().post_message(&serde_json::to_string(message).unwrap_or_default().into()).ok();
}

/// Answers the page's jobs, inside a worker.
pub fn run_worker() {
    // The failure itself reaches the page as an error event.
    std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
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
        Some(folder) => Some(
            Engine::load(
                &folder,
                |share| send(&Message::Fetching(share)),
                || send(&Message::Simulating),
            )
            .await?,
        ),
        None => None,
    };
    run(parts, &mut parsed.borrow_mut(), engine.as_ref())
}

/// `parts` are the job, the library's handle and text, the circuit's, and then each file's name and
/// bytes.
fn run(parts: &[JsValue], parsed: &mut ParsedFiles, engine: Option<&Engine>) -> Result<Sheet> {
    let [job, library_handle, library, circuit_handle, circuit, files @ ..] = parts else {
        return Err(failed());
    };
    let [reported_at, previewed_at] = [(); 2].map(|()| Cell::new(now()));
    let report = |last_at: &Cell<f64>, message: &dyn Fn() -> Message| {
        if now() - last_at.get() > REPORT_EVERY_MS {
            send(&message());
            last_at.set(now());
        }
    };
    let text = |part: &JsValue| part.as_string().unwrap_or_default();
    let handle = |part: &JsValue| part.as_f64().map(|handle| handle as u64);
    let job: Job =
        serde_json::from_str(&text(job)).map_err(|error| Error::new(error.to_string()))?;
    if needs_library(&job, files) {
        parsed.hold_library(handle(library_handle).unwrap_or(0), || library.as_string());
    }
    if let Some(handle) = handle(circuit_handle) {
        parsed.hold_circuit(handle, || text(circuit))?;
    }
    let files: Vec<_> = files
        .chunks(2)
        .map(|pair| (text(&pair[0]), js_sys::Uint8Array::new(&pair[1]).to_vec()))
        .collect();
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
pub(crate) fn needs_library(job: &Job, files: &[JsValue]) -> bool {
    match job.task {
        Task::Simulate(_) => false,
        Task::Block(_) => !files.is_empty(),
        _ => true,
    }
}

/// For a worker that had loaded, so that the connection is not to blame.
pub(crate) fn failed() -> Error {
    Error::new(
        "the solver failed on this input, which may be too large or hold extreme values; nothing was changed",
    )
}

/// What a first visit shows until the page has started, as HTML.
pub fn poster() -> String {
    ule_app::studies::poster()
}

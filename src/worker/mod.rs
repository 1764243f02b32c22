//! The browser's side of a worker: it unpacks each request for [`ule_app::jobs::Worker`], and posts
//! what that says.

mod engine;
mod parcel;

use engine::Engine;
use parcel::Parcel;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use ule_app::handles::{FileId, NamedBytes};
use ule_app::jobs::{Duty, Host, Message, Reply, Request, Worker};
use ule_app::studies::Lab;
use ule_core::error::{Error, Result};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, File, FileReaderSync, MessageEvent};

/// Often enough for a progress bar to look smooth, and seldom enough to cost nothing.
const REPORT_EVERY_MS: f64 = 80.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(text: &str);

    /// In milliseconds, in a worker or in the page.
    #[wasm_bindgen(js_namespace = performance)]
    pub(crate) fn now() -> f64;
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(message: &Message) {
    scope().post_message(&serde_json::to_string(message).unwrap_or_default().into()).ok();
}

/// Answers the page's requests, inside a worker.
pub fn run_worker() {
    // The failure itself reaches the page as an error event.
    std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
    send(&Message::Ready);
    let worker = Rc::new(RefCell::new(Worker::default()));
    let received = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let worker = worker.clone();
        wasm_bindgen_futures::spawn_local(async move {
            send(&Message::Done(answer(&event.data().unchecked_into(), &worker).await));
        });
    });
    scope().set_onmessage(Some(received.into_js_value().unchecked_ref()));
}

async fn answer(parcel: &Parcel, worker: &RefCell<Worker>) -> Result<Reply> {
    let request: Request =
        serde_json::from_str(&parcel.request()).map_err(|error| Error::new(error.to_string()))?;
    let engine = match parcel.simulator().filter(|_| request.duty() == Duty::Simulations) {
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
    let reported_at = Cell::new(now());
    let previewed_at = Cell::new(now());
    let report = |last_at: &Cell<f64>, message: &dyn Fn() -> Message| {
        if now() - last_at.get() > REPORT_EVERY_MS {
            send(&message());
            last_at.set(now());
        }
    };
    let circuit_text = || parcel.circuit_text();
    let host = Host {
        read: &|id| read(parcel, id),
        circuit: parcel
            .circuit_handle()
            .map(|handle| (handle as u64, &circuit_text as &dyn Fn() -> String)),
        lab: engine.as_ref().map(|engine| engine as &dyn Lab),
        progress: &|share| report(&reported_at, &|| Message::Progress(share)),
        preview: &|sheet| report(&previewed_at, &|| Message::Preview(sheet().into())),
    };
    worker.borrow_mut().answer(&request, host)
}

fn read(parcel: &Parcel, id: FileId) -> Result<NamedBytes> {
    let file = parcel.files().get(&id.0.into()).dyn_into::<File>();
    let file = file.map_err(|_| Error::new("a file is no longer open; drop it again"))?;
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(&file));
    let buffer = buffer.map_err(|_| {
        Error::new("it cannot be read; the browser may be short of memory").in_file(file.name())
    })?;
    Ok((file.name(), js_sys::Uint8Array::new(&buffer).to_vec()))
}

/// What a first visit shows until the page has started, as HTML.
pub fn poster() -> String {
    ule_app::studies::poster()
}

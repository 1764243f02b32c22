//! Both ends of the line between the page and its worker. Messages are JSON; files ride beside them.

use super::browser;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::library::Library;
use crate::studies::{Job, Sheet, Supplies};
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
    Progress(f64),
    /// The sheet so far.
    Preview(Box<Sheet>),
    Done(Result<Box<Sheet>>),
}

pub(super) fn serve() {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let outbox = scope.clone();
    let send =
        move |message: &Message| drop(outbox.post_message(&serde_json::to_string(message).unwrap_or_default().into()));
    send(&Message::Ready);
    let library = RefCell::new((0.0, None));
    let received = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let parts: Array = event.data().unchecked_into();
        let reported_at = Cell::new(browser::now());
        let report = |message: &dyn Fn() -> Message| {
            if browser::now() - reported_at.get() > REPORT_EVERY_MS {
                send(&message());
                reported_at.set(browser::now());
            }
        };
        let version = parts.get(1).as_f64().unwrap_or(0.0);
        if version != library.borrow().0 {
            let liberty = parts.get(2).as_string().and_then(|text| serde_json::from_str(&text).ok());
            library.replace((version, liberty.and_then(|liberty| Library::new(liberty).ok())));
        }
        let file =
            |pair: &[JsValue]| (pair[0].as_string().unwrap_or_default(), js_sys::Uint8Array::new(&pair[1]).to_vec());
        let (library, files): (_, Vec<_>) = (library.borrow(), parts.to_vec()[3..].chunks(2).map(file).collect());
        let supplies = Supplies {
            library: library.1.as_ref(),
            files: &files,
            progress: &|share| report(&|| Message::Progress(share)),
            preview: &|sheet| report(&|| Message::Preview(sheet().into())),
        };
        let job = serde_json::from_str::<Job>(&parts.get(0).as_string().unwrap_or_default());
        send(&Message::Done(
            job.map_err(|error| Error::new(error.to_string())).and_then(|job| job.run(supplies)).map(Box::new),
        ));
    });
    scope.set_onmessage(Some(received.into_js_value().unchecked_ref()));
}

thread_local! {
    static IDLE: RefCell<Option<Worker>> = const { RefCell::new(None) };
    /// A count of the libraries loaded so far, and the last one as JSON. A worker parses it when the count changes.
    static LIBRARY: RefCell<(f64, JsValue)> = const { RefCell::new((0.0, JsValue::NULL)) };
}

pub(super) fn hold_library(json: Option<&str>) {
    LIBRARY.with_borrow_mut(|(version, held)| (*version, *held) = (*version + 1.0, json.into()));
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
pub(super) fn start(job: &Job, files: &[JsValue], listen: impl Fn(Message) + 'static) -> Result<Running> {
    let (version, library) = LIBRARY.with_borrow(Clone::clone);
    let parts: Array =
        [serde_json::json!(job).to_string().into(), version.into(), library].iter().chain(files).collect();
    let idle = IDLE.take();
    let has_loaded = Cell::new(idle.is_some());
    let worker = match idle {
        Some(idle) => idle.post_message(&parts).map(|()| idle).map_err(|_| failed())?,
        None => new_worker()?,
    };
    let is_busy = Rc::new(Cell::new(true));
    let (own, busy) = (worker.clone(), is_busy.clone());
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
                IDLE.replace(Some(own.clone())).inspect(|spare| spare.terminate());
                listen(done);
            }
            Some(news) => listen(news),
        }
    });
    worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
    worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
    Ok(Running { worker, is_busy, _listener: listener })
}

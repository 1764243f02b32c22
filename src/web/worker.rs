//! The page's end of the line to its workers.

use super::browser;
use js_sys::Reflect;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;
use ule_app::editor::StoredCircuit;
use ule_app::files::UserFiles;
use ule_app::jobs::{Duty, Message, Request};
use ule_core::error::{Error, Result};
use wasm_bindgen::prelude::*;
use web_sys::{File, MessageEvent, Worker};

thread_local! {
    static IDLE: RefCell<BTreeMap<Duty, Worker>> = const { RefCell::new(BTreeMap::new()) };
    /// The last circuit's handle, and its text as JavaScript holds it. That saves converting many
    /// megabytes for each job.
    static CIRCUIT: RefCell<Option<(u64, JsValue)>> = const { RefCell::new(None) };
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

/// For a worker that had loaded, so that the connection is not to blame.
fn failed() -> Error {
    Error::new(
        "the solver failed on this input, which may be too large or hold extreme values; nothing was changed",
    )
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

fn circuit_text(circuit: &StoredCircuit) -> JsValue {
    CIRCUIT.with_borrow_mut(|last| {
        last.take_if(|(handle, _)| *handle != circuit.handle);
        last.get_or_insert_with(|| (circuit.handle, (*circuit.json).into())).1.clone()
    })
}

/// `worker::parcel` reads it.
fn parcel(request: &Request, files: &UserFiles<File>) -> JsValue {
    let named = js_sys::Map::new();
    for id in request.files() {
        named.set(&id.0.into(), &files.blob(id).cloned().into());
    }
    let circuit = request.circuit();
    browser::object(&[
        ("request", serde_json::to_string(request).unwrap_or_default().into()),
        ("files", named.into()),
        ("circuit_handle", circuit.map(|circuit| circuit.handle as f64).into()),
        ("circuit_text", circuit.map(circuit_text).into()),
        ("simulator", simulator_folder().into()),
    ])
}

/// Starts a job. `listen` is told of its progress, and then of its end.
pub(super) fn start(
    request: &Request,
    files: &UserFiles<File>,
    listen: impl Fn(Message) + 'static,
) -> Result<Running> {
    let duty = request.duty();
    let parcel = parcel(request, files);
    let idle = IDLE.with_borrow_mut(|idle| idle.remove(&duty));
    let has_loaded = Cell::new(idle.is_some());
    let worker = match idle {
        Some(idle) => idle.post_message(&parcel).map(|()| idle).map_err(|_| failed())?,
        None => new_worker()?,
    };
    let is_busy = Rc::new(Cell::new(true));
    let is_wanted = Rc::new(Cell::new(true));
    let on_message = {
        let (worker, is_busy, is_wanted) = (worker.clone(), is_busy.clone(), is_wanted.clone());
        move |event: MessageEvent| {
            // An error event has no data.
            let message =
                match event.data().as_string().and_then(|text| serde_json::from_str(&text).ok()) {
                    None if has_loaded.get() => Message::Done(Err(failed())),
                    None => Message::Done(Err(not_loaded())),
                    Some(Message::Ready) => {
                        has_loaded.set(true);
                        return drop(worker.post_message(&parcel));
                    }
                    Some(done @ Message::Done(_)) => {
                        is_busy.set(false);
                        if let Some(spare) =
                            IDLE.with_borrow_mut(|idle| idle.insert(duty, worker.clone()))
                        {
                            spare.terminate();
                        }
                        done
                    }
                    Some(progress) => progress,
                };
            if is_wanted.get() {
                listen(message);
            }
        }
    };
    let listener = Closure::<dyn Fn(MessageEvent)>::new(on_message);
    worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
    worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
    let has_grace = matches!(request, Request::Study(_) | Request::Circuit(_));
    Ok(Running { worker, is_busy, is_wanted, has_grace, listener: Some(listener) })
}

//! Keeps the user's work: among their designs in local storage, and for this tab in its history.
//!
//! Each document that is opened, and each change of workspace, gets its own history entry, for Back
//! to return to.

use super::browser;
use super::store::{STORE, entries, filed, new_id};
use super::workbench::Workbench;
use leptos::ev;
use leptos::prelude::*;
use std::cell::OnceCell;
use std::time::Duration;
use ule_app::editor::{Document, Workspace};
use ule_app::storage::{gallery, link};

/// Browsers limit how often a history entry can be rewritten.
const SAVE_EVERY_MS: f64 = 350.0;
const NOT_KEPT: &str = "This browser’s storage is full or blocked, so your work lasts only as long as this tab. Use Save or Share to keep it.";
pub(super) const MAY_BE_ERASED: &str = "This browser has not promised to keep your designs. Safari erases them after seven days without a visit, and others when space is short. Use “Save all designs”, under File, to keep a copy.";

thread_local! {
    static SAVER: OnceCell<Saver> = const { OnceCell::new() };
}

/// Saves now what would be saved in a moment.
pub(super) fn flush() {
    SAVER.with(|saver| saver.get().copied()).inspect(|saver| saver.flush());
}

fn linked(address: &str) -> Option<Result<Document, String>> {
    let document = link::read(&address[address.find('#')?..])?;
    Some(document.map_err(|error| format!("The link was not opened: {error}.")))
}

/// What to show first: a link, this tab before a reload, the latest design, or the example. And any
/// fault met.
pub(super) fn first_document() -> (Document, Option<String>) {
    let reloaded = tab_state()
        .and_then(|state| STORE.with_borrow_mut(|store| store.read_tab_state(&state)).ok());
    let mut fault = None;
    let linked = linked(&window().location().href().unwrap_or_default())
        .and_then(|outcome| outcome.map_err(|message| fault = Some(message)).ok());
    let latest = || {
        let entries = entries();
        if entries.iter().any(|entry| entry.document.is_err()) {
            fault.get_or_insert(
                "A stored design cannot be read. It is kept as it is, under Your designs.".into(),
            );
        }
        entries.into_iter().find_map(|entry| entry.document.ok())
    };
    let chosen = if browser::is_embedded() { reloaded.or(linked) } else { linked.or(reloaded) };
    (filed(chosen.or_else(latest).unwrap_or_else(gallery::first_screen)), fault)
}

#[derive(Clone, Copy)]
struct Saver {
    bench: Workbench,
    unsaved: StoredValue<Option<Document>>,
    /// It is in the store, but not yet in this tab's history entry.
    unrecorded: StoredValue<Option<Document>>,
    saved_at: StoredValue<f64>,
    has_warned: StoredValue<bool>,
    has_asked_to_keep: StoredValue<bool>,
    /// What this history entry is for.
    entry: StoredValue<(String, Workspace)>,
}

fn entry_of(document: &Document) -> (String, Workspace) {
    (document.id.clone(), document.view.workspace)
}

pub(super) fn start(bench: Workbench) {
    let saver = Saver {
        bench,
        unsaved: StoredValue::new(None),
        unrecorded: StoredValue::new(None),
        saved_at: StoredValue::new(f64::MIN),
        has_warned: StoredValue::new(false),
        has_asked_to_keep: StoredValue::new(false),
        entry: StoredValue::new(entry_of(bench.editor.read_untracked().document())),
    };
    SAVER.with(|only| *only.get_or_init(|| saver));
    let settled = Memo::new(move |_| bench.editor.read().settled().clone());
    Effect::new(move || saver.note(settled.get()));
    for leaving in ["beforeunload", "pagehide", "visibilitychange", "blur"] {
        window_event_listener_untyped(leaving, move |_| saver.flush());
    }
    window_event_listener(ev::storage, move |_| saver.keep_if_overwritten());
    // A save may have taken the link out of the address before this event comes.
    window_event_listener(ev::hashchange, move |event| saver.follow(&event.new_url()));
    window_event_listener_untyped("popstate", move |_| {
        let Some(state) = tab_state().filter(|_| !browser::is_embedded()) else { return };
        // The entry that is now current is another document's.
        saver.store();
        saver.unrecorded.set_value(None);
        if let Ok(document) = STORE.with_borrow_mut(|store| store.revisit(&state)) {
            saver.return_to(document);
        }
    });
}

fn tab_state() -> Option<String> {
    window().history().and_then(|history| history.state()).ok()?.as_string()
}

impl Saver {
    fn settled(self) -> Document {
        self.bench.editor.read_untracked().settled().clone()
    }

    fn keep_if_overwritten(self) {
        let document = self.settled();
        if document.is_user_work && STORE.with_borrow(|store| store.is_overwritten(&document.id)) {
            self.note(document);
        }
    }

    fn follow(self, address: &str) {
        match linked(address) {
            Some(Ok(document)) => self.arrive_at(document),
            Some(Err(message)) => {
                self.bench.complain(message);
                self.note(self.settled());
            }
            None => {}
        }
    }

    /// Opens a document for which the browser has made or found the history entry itself.
    fn arrive_at(self, document: Document) {
        self.bench.open(document);
        self.entry.set_value(entry_of(&self.settled()));
    }

    /// Within the open document, only the workspace goes back.
    fn return_to(self, document: Document) {
        if document.id != self.settled().id {
            return self.arrive_at(document);
        }
        self.bench.set_view(|view| view.workspace = document.view.workspace);
        self.entry.set_value(entry_of(&self.settled()));
    }

    /// Once in a visit, when there is first something to keep.
    fn ask_to_keep(self) {
        if std::mem::replace(&mut *self.has_asked_to_keep.write_value(), true) {
            return;
        }
        leptos::task::spawn_local(async move {
            self.bench.may_lose_work.set(!browser::keep_storage().await);
        });
    }

    fn note(self, document: Document) {
        let entry = entry_of(&document);
        let is_another = |pending: StoredValue<Option<Document>>| {
            pending.read_value().iter().any(|document| entry_of(document) != entry)
        };
        if is_another(self.unsaved) || is_another(self.unrecorded) {
            self.flush();
        }
        // An embedded page leaves the history of the page around it alone.
        if std::mem::replace(&mut *self.entry.write_value(), entry.clone()) != entry
            && !browser::is_embedded()
        {
            // The save that follows at once gives it its state, once the document has been drawn.
            window()
                .history()
                .and_then(|history| history.push_state(&wasm_bindgen::JsValue::NULL, ""))
                .ok();
            self.saved_at.set_value(f64::MIN);
        }
        if self.unsaved.write_value().replace(document).is_none() {
            let wait_ms = (self.saved_at.get_value() + SAVE_EVERY_MS - browser::now()).max(0.0);
            // Each half takes a few frames for the longest path, so the browser has a turn between
            // them.
            let save = move || {
                self.store();
                set_timeout(move || self.record(), Duration::ZERO);
            };
            set_timeout(save, Duration::from_millis(wait_ms as u64));
        }
    }

    fn store(self) {
        let Some(mut document) = self.unsaved.write_value().take() else { return };
        self.saved_at.set_value(browser::now());
        if document.is_user_work && !browser::is_embedded() {
            let saved =
                STORE.with_borrow_mut(|store| store.save(&document, js_sys::Date::now(), new_id));
            if let Some(id) = saved.refiled_as {
                self.bench.editor.write().refile(&document.id, &id);
                self.bench.inform(
                    "Another tab changed this design. Both versions are kept, under Your designs."
                        .into(),
                );
                if self.entry.read_value().0 == document.id {
                    self.entry.write_value().0.clone_from(&id);
                }
                document.id = id;
            }
            if saved.is_only_here && !self.has_warned.get_value() {
                self.bench.complain(NOT_KEPT.into());
            }
            self.has_warned.set_value(saved.is_only_here);
            self.ask_to_keep();
        }
        self.unrecorded.set_value(Some(document));
    }

    fn flush(self) {
        self.store();
        self.record();
    }

    fn record(self) {
        let Some(document) = self.unrecorded.write_value().take() else { return };
        // The link leaves the address, or a reload would open it again over the edits made since.
        let address = (!browser::is_embedded()).then(browser::address_without_fragment);
        let state = STORE.with_borrow(|store| store.write_tab_state(&document));
        window()
            .history()
            .and_then(|history| {
                history.replace_state_with_url(&state.into(), "", address.as_deref())
            })
            .ok();
    }
}

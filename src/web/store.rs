//! The store of designs, in the browser's local storage.

use super::browser;
use leptos::prelude::window;
use std::cell::RefCell;
use ule_app::editor::Document;
use ule_app::storage::{DesignStore, Entry, Storage};

pub(super) struct BrowserStorage;

impl BrowserStorage {
    /// An embedded page leaves the reader's designs alone.
    fn storage() -> Option<web_sys::Storage> {
        window().local_storage().ok()?.filter(|_| !browser::is_embedded())
    }
}

impl Storage for BrowserStorage {
    fn keys(&self) -> Vec<String> {
        let Some(storage) = Self::storage() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        Self::storage()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, text: &str) -> bool {
        Self::storage().is_some_and(|storage| storage.set_item(key, text).is_ok())
    }

    fn remove(&self, key: &str) {
        Self::storage().map(|storage| storage.remove_item(key));
    }
}

thread_local! {
    pub(super) static STORE: RefCell<DesignStore<BrowserStorage>> = RefCell::new(DesignStore::new(BrowserStorage));
}

pub(super) fn new_id() -> String {
    format!("{:x}-{:x}", js_sys::Date::now() as u64, (js_sys::Math::random() * 4e9) as u32)
}

pub(super) fn filed(document: Document) -> Document {
    STORE.with_borrow_mut(|store| store.file(document, new_id))
}

pub(super) fn entries() -> Vec<Entry> {
    STORE.with_borrow(DesignStore::entries)
}

pub(super) fn remove(id: &str) {
    STORE.with_borrow_mut(|store| store.remove(id));
}

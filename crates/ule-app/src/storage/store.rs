//! The store: the user's designs, one to a key, in storage that other tabs share and that may fail.
//!
//! A tab writes a key only while it holds the work that this tab last saw there, which is
//! optimistic concurrency control. Otherwise the tab's own version goes under a new key, so neither
//! is lost.

use super::record;
use crate::editor::Document;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use ule_core::error::Result;
use ule_core::formats::json;

/// Users' designs are under this, so it never changes.
const PREFIX: &str = "ule.design.";

pub trait Storage {
    fn keys(&self) -> Vec<String>;
    fn get(&self, key: &str) -> Option<String>;
    /// False if the storage is full or blocked.
    fn set(&self, key: &str, text: &str) -> bool;
    fn remove(&self, key: &str);
}

#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub id: String,
    /// Milliseconds since 1970.
    pub saved_at: f64,
    pub text: String,
    pub document: Result<Document>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Saved {
    /// The new id, if another tab had changed the design under its old one.
    pub refiled_as: Option<String>,
    /// The storage refused it, and only this tab holds it.
    pub is_only_here: bool,
}

pub struct DesignStore<S> {
    storage: S,
    /// What this tab last read or wrote under each id.
    seen: BTreeMap<String, Document>,
    /// The last text that this tab stored, and its id. It need not be read again to be known.
    written: (String, String),
    /// What the storage refused.
    refused: BTreeMap<String, String>,
}

fn entry(id: &str, text: String) -> Entry {
    let value = json::parse_within(&text, usize::MAX);
    let saved_at = value.as_ref().ok().and_then(|value| value["saved_at"].as_f64()).unwrap_or(0.0);
    let document = value
        .and_then(|value| record::read(&value))
        .map(|document| Document { id: id.into(), ..document });
    Entry { id: id.into(), saved_at, text, document }
}

impl<S: Storage> DesignStore<S> {
    pub fn new(storage: S) -> Self {
        Self {
            storage,
            seen: BTreeMap::new(),
            written: Default::default(),
            refused: BTreeMap::new(),
        }
    }

    /// Gives an id to a document that is being opened: that of a stored one with the same work, if
    /// there is one.
    pub fn file(&mut self, mut document: Document, new_id: impl FnOnce() -> String) -> Document {
        if document.id.is_empty() {
            let is_twin = |entry: &Entry| {
                entry.document.as_ref().is_ok_and(|stored| stored.has_same_work(&document))
            };
            let twin =
                document.is_user_work.then(|| self.entries().into_iter().find(is_twin)).flatten();
            document.id = twin.map_or_else(new_id, |twin| twin.id);
        }
        self.check_out(&document);
        document
    }

    /// The newest first.
    pub fn entries(&self) -> Vec<Entry> {
        let stored =
            |key: String| Some((key.strip_prefix(PREFIX)?.to_owned(), self.storage.get(&key)?));
        let mut texts = self.refused.clone();
        for (id, text) in self.storage.keys().into_iter().filter_map(stored) {
            _ = texts.entry(id).or_insert(text);
        }
        let mut entries: Vec<_> = texts.into_iter().map(|(id, text)| entry(&id, text)).collect();
        entries.sort_unstable_by(|a, b| b.saved_at.total_cmp(&a.saved_at));
        entries
    }

    /// Notes that this tab's work starts from this version.
    pub(crate) fn check_out(&mut self, document: &Document) {
        self.seen.insert(document.id.clone(), document.clone());
        self.written = Default::default();
    }

    /// Whether another tab has put other work under this id.
    pub fn is_overwritten(&self, id: &str) -> bool {
        let is_as_seen =
            |stored: Document| self.seen.get(id).is_some_and(|seen| seen.has_same_work(&stored));
        let text = self
            .storage
            .get(&format!("{PREFIX}{id}"))
            .filter(|text| self.written.0 != id || self.written.1 != *text);
        text.is_some_and(|text| !entry(id, text).document.is_ok_and(is_as_seen))
    }

    pub fn save(
        &mut self,
        document: &Document,
        now: f64,
        new_id: impl FnOnce() -> String,
    ) -> Saved {
        let refiled_as = self.is_overwritten(&document.id).then(new_id);
        self.refused.remove(&document.id);
        let document = Document {
            id: refiled_as.clone().unwrap_or_else(|| document.id.clone()),
            ..document.clone()
        };
        let mut value = record::write(&document);
        value["saved_at"] = now.into();
        let text = value.to_string();
        let is_stored = self.storage.set(&format!("{PREFIX}{}", document.id), &text);
        if is_stored {
            self.check_out(&document);
            self.written = (document.id, text);
        } else {
            self.refused.insert(document.id, text);
        }
        Saved { refiled_as, is_only_here: !is_stored }
    }

    pub fn remove(&mut self, id: &str) {
        self.refused.remove(id);
        self.storage.remove(&format!("{PREFIX}{id}"));
    }

    /// All that a reload of this tab needs, even with no storage.
    pub fn write_tab_state(&self, open: &Document) -> String {
        let mut value = record::write(open);
        value["tab"] = json!({"id": open.id, "is_own": open.is_user_work, "refused": self.refused});
        value.to_string()
    }

    /// The document of an earlier entry in this tab's history, in its workspace, with any work that
    /// has been stored since.
    pub fn revisit(&mut self, text: &str) -> Result<Document> {
        let value = json::parse_within(text, usize::MAX)?;
        let then = Self::in_tab_state(&value)?;
        let stored = self
            .refused
            .get(&then.id)
            .cloned()
            .or_else(|| self.storage.get(&format!("{PREFIX}{}", then.id)));
        let workspace = then.view.workspace;
        let mut document =
            stored.and_then(|text| entry(&then.id, text).document.ok()).unwrap_or(then);
        document.view.workspace = workspace;
        self.check_out(&document);
        Ok(document)
    }

    fn in_tab_state(value: &Value) -> Result<Document> {
        let tab = &value["tab"];
        Ok(Document {
            id: json::string(&tab["id"])?.into(),
            is_user_work: tab["is_own"] == true,
            ..record::read(value)?
        })
    }

    pub fn read_tab_state(&mut self, text: &str) -> Result<Document> {
        let value = json::parse_within(text, usize::MAX)?;
        let tab = &value["tab"];
        let text = |(id, text): (&String, &Value)| Some((id.clone(), text.as_str()?.to_owned()));
        self.refused.extend(tab["refused"].as_object().into_iter().flatten().filter_map(text));
        let document = Self::in_tab_state(&value)?;
        self.check_out(&document);
        Ok(document)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::{Cell, RefCell};
    use ule_core::samples::sketch;

    #[derive(Default)]
    struct Memory(RefCell<BTreeMap<String, String>>, Cell<bool>);

    impl Storage for &Memory {
        fn keys(&self) -> Vec<String> {
            self.0.borrow().keys().cloned().collect()
        }
        fn get(&self, key: &str) -> Option<String> {
            self.0.borrow().get(key).cloned()
        }
        fn set(&self, key: &str, text: &str) -> bool {
            !self.1.get() && (self.0.borrow_mut().insert(key.into(), text.into()), true).1
        }
        fn remove(&self, key: &str) {
            self.0.borrow_mut().remove(key);
        }
    }

    fn with_load(load_ff: f64) -> Document {
        Document {
            id: "a".into(),
            ..Document::new(ule_core::model::Design { load_ff, ..sketch() })
        }
    }

    fn loads(store: &DesignStore<&Memory>) -> Vec<Option<f64>> {
        store
            .entries()
            .into_iter()
            .map(|entry| entry.document.ok().map(|document| document.design.load_ff))
            .collect()
    }

    #[test]
    fn two_tabs_keep_both_versions() {
        let memory = Memory::default();
        let (mut first, mut second) = (DesignStore::new(&memory), DesignStore::new(&memory));
        first.save(&with_load(1.0), 1.0, || unreachable!());
        second.check_out(&with_load(1.0));
        assert_eq!(second.save(&with_load(2.0), 2.0, || unreachable!()), Saved::default());
        assert_eq!(
            first.save(&with_load(3.0), 3.0, || "b".into()).refiled_as.as_deref(),
            Some("b")
        );
        assert_eq!(loads(&second), [Some(3.0), Some(2.0)]);
    }

    #[test]
    fn what_a_full_store_refuses_survives_a_reload() {
        let memory = Memory(RefCell::default(), true.into());
        let (mut before, mut after) = (DesignStore::new(&memory), DesignStore::new(&memory));
        assert!(before.save(&with_load(1.0), 1.0, || unreachable!()).is_only_here);
        let open = Document { id: "b".into(), ..with_load(2.0) };
        assert_eq!(after.read_tab_state(&before.write_tab_state(&open)), Ok(open));
        assert_eq!(loads(&after), [Some(1.0)]);
    }

    #[test]
    fn going_back_never_undoes_later_work() {
        let memory = Memory::default();
        let mut store = DesignStore::new(&memory);
        let earlier = store.write_tab_state(&with_load(1.0));
        assert_eq!(store.revisit(&earlier), Ok(with_load(1.0)));
        store.save(&with_load(2.0), 1.0, || unreachable!());
        assert_eq!(store.revisit(&earlier), Ok(with_load(2.0)));
    }

    #[test]
    fn all_designs_go_to_another_browser_as_one_file_and_replace_none() {
        use crate::storage::collection;
        let (here, there) = (Memory::default(), Memory::default());
        let (mut from, mut to) = (DesignStore::new(&here), DesignStore::new(&there));
        (&here).set("ule.design.z", "{\"version\": 1, \"desi");
        from.save(&with_load(1.0), 5.0, || unreachable!());
        from.save(&Document { id: "b".into(), ..with_load(2.0) }, 6.0, || unreachable!());
        to.save(&with_load(2.0), 1.0, || unreachable!());
        let file = json::parse(&collection::write(&from.entries())).unwrap();
        let (words, is_fault) = collection::add_to(&mut to, &file, || "c".into()).unwrap();
        assert!(
            is_fault
                && words.starts_with(
                    "Added 1 design. You had 1 already. 1 design could not be read. Design 3"
                )
        );
        assert_eq!(loads(&to), [Some(1.0), Some(2.0)]);
    }

    #[test]
    fn a_damaged_entry_is_listed_and_never_overwritten() {
        let memory = Memory::default();
        (&memory).set("ule.design.a", "{\"version\": 1, \"desi");
        let mut store = DesignStore::new(&memory);
        store.check_out(&with_load(1.0));
        store.save(&with_load(1.0), 1.0, || "b".into());
        assert_eq!(loads(&store), [Some(1.0), None]);
    }
}

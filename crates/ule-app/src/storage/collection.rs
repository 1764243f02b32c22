//! All of a user's designs as one file: `{"designs": [...], "version": 1}`.

use super::record;
use super::store::{DesignStore, Entry, Storage};
use serde_json::{Value, json};
use ule_core::error::{Error, Result};
use ule_core::formats::json;
use ule_core::formats::number::counted;

/// Each is compared with all before it, so the work grows with the square of this. The message
/// quotes it.
const MAX_DESIGNS: usize = 2000;
/// Several times what any browser stores for a site.
pub const MAX_BYTES: usize = 64 << 20;

/// A design that cannot be read goes in as its text, so that nothing is lost.
pub fn write(entries: &[Entry]) -> String {
    let stored = |entry: &Entry| {
        json::parse_within(&entry.text, MAX_BYTES).unwrap_or_else(|_| entry.text.as_str().into())
    };
    json::layout(&json!({"designs": entries.iter().map(stored).collect::<Value>(), "version": 1}))
}

/// Adds a file's designs to the store, and replaces none. Says what became of them, and whether any
/// was not kept.
pub fn add_to(
    store: &mut DesignStore<impl Storage>,
    file: &Value,
    new_id: impl Fn() -> String,
) -> Result<(String, bool)> {
    json::check_version(file, 1)?;
    let records = json::list(&file["designs"]).map_err(|e| e.within("designs"))?;
    if records.len() > MAX_DESIGNS {
        return Err(Error::at("designs", "there can be at most 2,000"));
    }
    let mut known: Vec<_> = store.entries().into_iter().flat_map(|entry| entry.document).collect();
    let known_before = known.len();
    let mut faults = Vec::new();
    let mut is_full = false;
    for (index, value) in records.iter().enumerate() {
        match record::read(value) {
            Ok(document) if known.iter().any(|stored| stored.has_same_work(&document)) => {}
            Ok(mut document) => {
                document.id = new_id();
                is_full |= store
                    .save(&document, value["saved_at"].as_f64().unwrap_or(0.0), &new_id)
                    .is_only_here;
                known.push(document);
            }
            Err(error) => faults.push(error.within(format!("design {}", index + 1))),
        }
    }
    let added = known.len() - known_before;
    let mut words = format!("Added {}.", counted(added, "design"));
    match records.len() - added - faults.len() {
        0 => {}
        same => words += &format!(" You had {same} already."),
    }
    if let Some(first) = faults.first() {
        words += &format!(
            " {} could not be read. {}",
            counted(faults.len(), "design"),
            first.sentence()
        );
    }
    if is_full {
        words +=
            " This browser’s storage is full or blocked, so some last only as long as this tab.";
    }
    Ok((words, is_full || !faults.is_empty()))
}

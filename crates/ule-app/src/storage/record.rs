//! A document as JSON: the one form that links, examples and storage all hold.

use super::{exercise, v1, v1_block};
use crate::editor::{Document, View};
use serde_json::Value;
use ule_core::error::{Error, Result};
use ule_core::formats::json::write_object;
use ule_core::formats::{design, json, read as read_frozen, write as write_frozen};

const VERSION: u64 = 1;

pub fn write(document: &Document) -> Value {
    let rivals = document.rivals.iter().map(|rival| design::write(rival));
    write_object([
        ("version", Some(VERSION.into())),
        ("design", Some(design::write(&document.design))),
        ("rivals", (!document.rivals.is_empty()).then(|| rivals.collect())),
        ("circuit", document.circuit.as_ref().map(write_frozen::<v1::StoredCircuit, _>)),
        ("block", document.block.as_ref().map(write_frozen::<v1_block::StoredBlock, _>)),
        ("exercise", document.exercise.as_ref().map(exercise::write)),
        ("view", Some(write_view(&document.view))),
    ])
}

/// Only what differs from the default, which keeps links short.
fn write_view(view: &View) -> Value {
    let view = write_frozen::<v1::View, _>(view);
    let default = serde_json::json!(v1::View::default());
    view.as_object()
        .into_iter()
        .flatten()
        .filter(|(key, value)| default[key] != **value)
        .map(|(k, v)| (k, v.clone()))
        .collect()
}

/// Keys beside the document's own are left to the caller.
pub fn read(value: &Value) -> Result<Document> {
    json::check_version(value, VERSION)?;
    let mut document = Document::new(design::read(&value["design"])?);
    if let Some(rivals) = value.get("rivals") {
        let rivals = json::list(rivals).map_err(|e| e.within("rivals"))?;
        if rivals.len() > Document::MAX_RIVALS {
            return Err(Error::at(
                "rivals",
                format!("there can be at most {}", Document::MAX_RIVALS),
            ));
        }
        document.rivals =
            rivals.iter().map(|rival| Ok(design::read(rival)?.into())).collect::<Result<_>>()?;
    }
    document.circuit = value
        .get("circuit")
        .map(read_frozen::<v1::StoredCircuit, _>)
        .transpose()
        .map_err(|e| e.within("circuit"))?;
    document.block = value
        .get("block")
        .map(read_frozen::<v1_block::StoredBlock, _>)
        .transpose()
        .map_err(|e| e.within("block"))?;
    document.exercise =
        value.get("exercise").map(exercise::read).transpose().map_err(|e| e.within("exercise"))?;
    if let Some(view) = value.get("view") {
        document.view = read_frozen::<v1::View, _>(view).map_err(|e| e.within("view"))?;
    }
    Ok(document.tidied())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fixture was stored by the first release's page, with each value of each setting.
    #[test]
    fn what_the_first_release_stored_opens_whole() {
        let fixture: Value =
            serde_json::from_str(include_str!("../../../../tests/data/v1/views.json")).unwrap();
        let stored = fixture["storage"].as_object().unwrap();
        assert_eq!(stored.len(), 26);
        for text in stored.values().chain([&fixture["tab"]]) {
            let mut record: Value = serde_json::from_str(text.as_str().unwrap()).unwrap();
            record.as_object_mut().unwrap().retain(|key, _| key != "saved_at" && key != "tab");
            assert_eq!(write(&read(&record).unwrap()), record);
        }
    }
}

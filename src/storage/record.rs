//! A document as JSON: the one form that links, examples and storage all hold.

use crate::editor::{Document, View};
use crate::error::{Error, Result};
use crate::formats::design;
use crate::formats::json::{self, write_object};
use serde::Deserialize;
use serde_json::Value;

const VERSION: u64 = 1;

pub(crate) fn write(document: &Document) -> Value {
    let rivals = document.rivals.iter().map(|rival| design::write(rival));
    write_object([
        ("version", Some(VERSION.into())),
        ("design", Some(design::write(&document.design))),
        ("rivals", (!document.rivals.is_empty()).then(|| rivals.collect())),
        ("circuit", document.circuit.as_ref().map(|circuit| serde_json::json!(circuit))),
        ("view", Some(write_view(&document.view))),
    ])
}

/// Only what differs from the default, which keeps links short.
fn write_view(view: &View) -> Value {
    let [view, default] = [view, &View::default()].map(|view| serde_json::to_value(view).unwrap_or_default());
    view.as_object()
        .into_iter()
        .flatten()
        .filter(|(key, value)| default[key] != **value)
        .map(|(k, v)| (k, v.clone()))
        .collect()
}

/// Keys beside the document's own are left to the caller.
pub(crate) fn read(value: &Value) -> Result<Document> {
    json::check_version(value, VERSION)?;
    let mut document = Document::new(design::read(&value["design"])?);
    if let Some(rivals) = value.get("rivals") {
        let rivals = json::list(rivals).map_err(|e| e.within("rivals"))?;
        if rivals.len() > Document::MAX_RIVALS {
            return Err(Error::at("rivals", format!("there can be at most {}", Document::MAX_RIVALS)));
        }
        document.rivals = rivals.iter().map(|rival| Ok(design::read(rival)?.into())).collect::<Result<_>>()?;
    }
    document.circuit = value.get("circuit").map(json::typed).transpose().map_err(|e| e.within("circuit"))?;
    if let Some(view) = value.get("view") {
        document.view = View::deserialize(view).map_err(|error| Error::at("view", error.to_string()))?;
    }
    Ok(document.tidied())
}

//! Opens a design, a technology or a collection of designs in the page itself, since those need no
//! worker.

use super::workbench::Workbench;
use super::{autosave, browser, store};
use leptos::prelude::*;
use ule_app::editor::{Document, Edit};
use ule_app::storage::{collection, record};
use ule_core::error::Result;
use ule_core::formats::{design, json, technology, text};
use ule_report::analysis::Analysis;
use ule_sta::formats::detect::{self, JsonKind};
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

/// The longest path fits in this. A larger file would hold the page up, so it is left to a worker.
const LARGEST_READ_HERE: f64 = 2e6;

async fn is_collection(file: &File) -> bool {
    let Ok(start) = file.slice_with_i32_and_i32(0, 100) else { return false };
    let start = JsFuture::from(start.text()).await.ok().and_then(|text| text.as_string());
    file.size() <= collection::MAX_BYTES as f64
        && start.is_some_and(|start| detect::starts_collection(&start))
}

fn open_collection(bench: Workbench, file: &serde_json::Value) -> Result<()> {
    autosave::flush();
    let (words, is_fault) =
        store::STORE.with_borrow_mut(|store| collection::add_to(store, file, store::new_id))?;
    let words = format!("{words} They are under File, in “Your designs”.");
    bench.dialog.set(None);
    if is_fault {
        bench.complain(words)
    } else {
        bench.inform(words)
    }
    Ok(())
}

/// None for any other file.
pub(super) async fn open(bench: Workbench, file: &File) -> Option<Result<()>> {
    if file.size() >= LARGEST_READ_HERE && !is_collection(file).await {
        return None;
    }
    let bytes = js_sys::Uint8Array::new(&JsFuture::from(file.array_buffer()).await.ok()?).to_vec();
    let text = text::decode(&bytes).ok().filter(|text| detect::is_json(text))?;
    let parsed =
        json::parse_within(&text, collection::MAX_BYTES).map(|value| (JsonKind::of(&value), value));
    let has_cells = bench.library.get_untracked().is_some() && text.contains("\"cell\"");
    if parsed
        .as_ref()
        .is_ok_and(|(kind, _)| *kind == JsonKind::Circuit || *kind == JsonKind::Path && has_cells)
    {
        return None;
    }
    let outcome = open_json(bench, parsed).await;
    Some(outcome.map_err(|error| error.in_file(format!("{} was not opened", file.name()))))
}

async fn open_json(bench: Workbench, parsed: Result<(JsonKind, serde_json::Value)>) -> Result<()> {
    let (kind, value) = parsed?;
    // Each step for a long path takes a frame or two, so the browser has a turn between them.
    let is_long = value["stages"].as_array().is_some_and(|stages| stages.len() > 1000);
    let pause = async || {
        if is_long {
            browser::next_task().await
        }
    };
    pause().await;
    let document = match kind {
        JsonKind::Path | JsonKind::Circuit => Document::opened(design::read(&value)?),
        JsonKind::Document => record::read(&value)?,
        JsonKind::Collection => return open_collection(bench, &value),
        JsonKind::Technology => {
            return bench.try_apply(&Edit::SetTechnology(technology::read(&value)?.into()));
        }
    };
    drop(value);
    pause().await;
    let document = store::filed(document);
    pause().await;
    bench.prepared.set_value(Some(Analysis::new(document.design.clone()).into()));
    pause().await;
    bench.open(document);
    Ok(())
}

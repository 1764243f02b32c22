//! Saving files.

use super::workbench::{Exhibit, Workbench};
use super::{autosave, browser, store};
use leptos::prelude::*;
use ule_app::storage::{collection, record};
use ule_core::formats::{circuit, json, text};
use wasm_bindgen::JsValue;
use web_sys::Blob;

const HAS_CELL_DATA: &str = "The saved file holds delay tables from your cell library. Check that you may share them before you pass it on.";

/// The circuit or the block's changes if one is on screen, or else the path, with its exercise.
pub(super) fn save(bench: Workbench) {
    let shown = |exhibit: Exhibit| {
        let Exhibit::Circuit(drawing) = exhibit else { return None };
        let generated = || drawing.get_untracked()?.generated.clone();
        bench.editor.read_untracked().document().circuit.clone().or_else(generated)
    };
    let (text, has_cells) = match bench.exhibits.get_untracked().into_iter().find_map(shown) {
        Some(circuit) => (
            json::parse_within(&circuit.json, circuit::MAX_BYTES)
                .map_or_else(|_| circuit.json.to_string(), |value| json::layout(&value)),
            circuit.has_cells,
        ),
        None => match bench.editor.read_untracked().document() {
            document if document.exercise.is_some() || document.shown_block().is_some() => (
                json::layout(&record::write(&document.shared())),
                document.shared().has_cell_data(),
            ),
            document => (document.design.to_json(), document.design.has_cells()),
        },
    };
    download_text(bench, "", "json", &text);
    if has_cells {
        bench.inform(HAS_CELL_DATA.into());
    }
}

/// Every stored design, as one file.
pub(super) fn save_all(bench: Workbench) {
    autosave::flush();
    let entries = store::entries();
    if entries.is_empty() {
        return bench
            .inform("There is nothing to save yet: a design is kept once you change it.".into());
    }
    download_as(
        bench,
        "ule-designs.json",
        browser::text_blob(&collection::write(&entries), "application/octet-stream"),
    );
    if entries.iter().flat_map(|entry| &entry.document).any(|document| document.has_cell_data()) {
        bench.inform(HAS_CELL_DATA.into());
    }
}

/// Saves a file under the design's name, followed by `what`.
fn download(
    bench: Workbench,
    what: &str,
    extension: &str,
    blob: std::result::Result<Blob, JsValue>,
) {
    let name = text::file_name(&bench.editor.read_untracked().document().title(), what, extension);
    download_as(bench, &name, blob);
}

fn download_as(bench: Workbench, name: &str, blob: std::result::Result<Blob, JsValue>) {
    if blob.and_then(|blob| browser::download(name, &blob)).is_err() {
        bench.complain("The browser did not allow the download.".into());
    }
}

pub(super) fn download_text(bench: Workbench, what: &str, extension: &str, content: &str) {
    download(bench, what, extension, browser::text_blob(content, "application/octet-stream"));
}

pub(super) fn download_png(bench: Workbench, what: String, svg: String) {
    leptos::task::spawn_local(
        async move { download(bench, &what, "png", browser::png_of(&svg).await) },
    );
}

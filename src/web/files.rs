//! Opening and saving files.

use super::browser;
use super::workbench::{Workbench, workbench};
use crate::editor::Document;
use crate::error::{Error, Result};
use crate::formats::{design, json, text};
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, FileList, HtmlInputElement};

#[component]
pub(super) fn OpenButton() -> impl IntoView {
    let bench = workbench();
    let chosen = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        open(bench, input.files());
        // So that choosing the same file again is a change.
        input.set_value("");
    };
    view! {
        <label class="button">
            "Open" <input type="file" class="unseen" data-testid="open-file" on:change=chosen />
        </label>
    }
}

/// A file dropped anywhere on the page is opened.
pub(super) fn accept_drops(bench: Workbench) {
    window_event_listener(ev::dragover, |event| event.prevent_default());
    window_event_listener(ev::drop, move |event| {
        if let Some(files) = event.data_transfer().and_then(|data| data.files()).filter(|files| files.length() > 0) {
            event.prevent_default();
            open(bench, Some(files));
        }
    });
}

fn open(bench: Workbench, files: Option<FileList>) {
    let Some(file) = files.and_then(|files| files.get(0)) else { return };
    leptos::task::spawn_local(async move {
        match read(&file, json::MAX_BYTES).await.and_then(|bytes| design::read(&json::parse_bytes(&bytes)?)) {
            Ok(design) => bench.open(Document::new(design)),
            Err(error) => bench.complain(format!("{} was not opened: {error}.", file.name())),
        }
    });
}

async fn read(file: &File, limit: usize) -> Result<Vec<u8>> {
    text::check_length(file.size() as usize, limit)?;
    let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| Error::new("it cannot be read"))?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

pub(super) fn save(bench: Workbench) {
    download_text(bench, "", "json", &bench.design.get_untracked().to_json());
}

/// Saves a file under the design's name, followed by `what`.
fn download(bench: Workbench, what: &str, extension: &str, blob: std::result::Result<Blob, JsValue>) {
    let name = text::file_name(&bench.design.get_untracked().name, what, extension);
    if blob.and_then(|blob| browser::download(&name, &blob)).is_err() {
        bench.complain("The browser did not allow the download.".into());
    }
}

pub(super) fn download_text(bench: Workbench, what: &str, extension: &str, content: &str) {
    download(bench, what, extension, browser::text_blob(content, "application/octet-stream"));
}

pub(super) fn download_png(bench: Workbench, what: String, svg: String) {
    leptos::task::spawn_local(async move { download(bench, &what, "png", browser::png_of(&svg).await) });
}

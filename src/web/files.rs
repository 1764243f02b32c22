//! Opening files.

use super::commands::{Commands, commands};
use super::workbench::{Workbench, workbench};
use super::{autosave, browser, store};
use leptos::ev;
use leptos::prelude::*;
use ule_app::editor::{Document, Edit};
use ule_app::storage::{collection, record};
use ule_core::error::Result;
use ule_core::formats::{design, json, technology, text};
use ule_report::analysis::Analysis;
use ule_sta::formats::detect::JsonKind;
use ule_sta::formats::{detect, timing_report};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList, HtmlInputElement};

/// A larger file is left to the worker, whatever it is.
const LARGEST_READ_HERE: f64 = 2e6;

#[component]
pub(super) fn FileInput() -> impl IntoView {
    let bench = workbench();
    let commands = commands();
    let chosen = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        open(bench, commands, input.files());
        // So that choosing the same file again is a change.
        input.set_value("");
    };
    view! { <input id="open-file" type="file" multiple class="unseen" tabindex="-1" aria-label="Open a file" data-testid="open-file" on:change=chosen /> }
}

/// Shows the browser's own dialog.
pub(super) fn choose() {
    browser::element("#open-file").inspect(|input| input.click());
}

/// Files that are dropped anywhere on the page are opened, and so is a timing report that is pasted
/// anywhere.
pub(super) fn accept_drops(bench: Workbench, commands: Commands) {
    window_event_listener(ev::dragover, |event| event.prevent_default());
    window_event_listener(ev::drop, move |event| {
        if let Some(files) =
            event.data_transfer().and_then(|data| data.files()).filter(|files| files.length() > 0)
        {
            event.prevent_default();
            open(bench, commands, Some(files));
        }
    });
    window_event_listener(ev::paste, move |event| {
        let text = event.clipboard_data().and_then(|data| data.get_data("text").ok());
        if let Some(text) = text.filter(|text| timing_report::is_report(text)) {
            event.prevent_default();
            open_pasted(commands, &text);
        }
    });
}

pub(super) fn open_pasted(commands: Commands, text: &str) {
    commands.open(
        File::new_with_str_sequence(&js_sys::Array::of1(&text.into()), "The pasted text")
            .into_iter()
            .collect(),
    );
}

fn open(bench: Workbench, commands: Commands, files: Option<FileList>) {
    let files: Vec<_> = files
        .iter()
        .flat_map(|files| (0..files.length()).filter_map(|index| files.get(index)))
        .collect();
    let open = async move {
        let is_done = match &files[..] {
            [] => true,
            [only] if only.size() < LARGEST_READ_HERE || is_collection(only).await => {
                open_here(bench, only).await.is_some()
            }
            _ => false,
        };
        if !is_done {
            commands.open(files);
        }
    };
    leptos::task::spawn_local(open);
}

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

/// A design or a technology needs no worker. None for any other file.
async fn open_here(bench: Workbench, file: &File) -> Option<()> {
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
    open_json(bench, parsed).await.unwrap_or_else(|error| {
        bench.complain(format!("{} was not opened: {error}.", file.name()))
    });
    Some(())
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

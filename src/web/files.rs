//! The ways in for a file: the file input, a drop and a paste.

use super::browser;
use super::drops::{Drops, drops};
use leptos::ev;
use leptos::prelude::*;
use ule_sta::formats::timing_report;
use web_sys::{File, FileList, HtmlInputElement};

#[component]
pub(super) fn FileInput() -> impl IntoView {
    let drops = drops();
    let chosen = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        drops.open(listed(input.files()));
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
pub(super) fn accept_drops(drops: Drops) {
    window_event_listener(ev::dragover, |event| event.prevent_default());
    window_event_listener(ev::drop, move |event| {
        if let Some(files) =
            event.data_transfer().and_then(|data| data.files()).filter(|files| files.length() > 0)
        {
            event.prevent_default();
            drops.open(listed(Some(files)));
        }
    });
    window_event_listener(ev::paste, move |event| {
        let text = event.clipboard_data().and_then(|data| data.get_data("text").ok());
        if let Some(text) = text.filter(|text| timing_report::is_report(text)) {
            event.prevent_default();
            open_pasted(drops, &text);
        }
    });
}

pub(super) fn open_pasted(drops: Drops, text: &str) {
    drops.open(
        File::new_with_str_sequence(&js_sys::Array::of1(&text.into()), "The pasted text")
            .into_iter()
            .collect(),
    );
}

fn listed(files: Option<FileList>) -> Vec<File> {
    files
        .iter()
        .flat_map(|files| (0..files.length()).filter_map(|index| files.get(index)))
        .collect()
}

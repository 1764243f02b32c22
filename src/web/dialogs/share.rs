//! A link to the design, and an iframe for course notes.

use crate::web::browser;
use crate::web::workbench::{Dialog, Workbench, workbench};
use leptos::prelude::*;
use ule_app::storage::link;
use ule_core::formats::text::escape_markup;

/// Mail and chat programs begin to cut links at about this many characters.
const SAFE_LENGTH: usize = 8000;
const EXERCISE: &str = "The link opens this exercise with its answers hidden. It is for practice: anyone can ask for them.";
const BLOCK: &str = "The link holds your changes, but none of your files: whoever opens it must drop the same ones.";

pub(crate) fn page_address() -> String {
    browser::address_without_fragment().split('?').next().unwrap_or_default().to_owned()
}

pub(crate) fn link(bench: Workbench, query: &str) -> String {
    format!(
        "{}{query}#{}",
        page_address(),
        link::write(&bench.editor.read_untracked().document().shared())
    )
}

pub(super) fn content() -> AnyView {
    let bench = workbench();
    let is_held_back = RwSignal::new(bench.editor.read().document().shared().has_cell_data());
    view! {
        <Show when=move || is_held_back.get() fallback=move || untrack(|| links(bench))>
            <p>"This design holds delay tables from your cell library, for the cells that it uses. Libraries are often confidential, and anyone with the link can read those tables."</p>
            <button on:click=move |_| is_held_back.set(false)>"I may share them: make the link"</button>
        </Show>
    }
    .into_any()
}

fn links(bench: Workbench) -> AnyView {
    let address = link(bench, "");
    let title = escape_markup(&bench.editor.read().document().title());
    if !link::can_be_opened(address.split_once('#').map_or("", |(_, fragment)| fragment)) {
        return view! { <p class="problem">"This design is too large for a link. Save it as a file instead."</p> }
            .into_any();
    }
    let source = escape_markup(&link(bench, "?embed"));
    let iframe = format!(
        r#"<iframe src="{source}" title="{title}" width="100%" height="800" style="border:0"></iframe>"#
    );
    let is_exercise = bench.editor.read().document().exercise.is_some();
    let is_path = bench.editor.read().document().shows_path();
    let words = match bench.editor.read().document().shown_block() {
        Some(block) if !block.is_example => BLOCK,
        _ if is_exercise => EXERCISE,
        _ => "The link itself holds the design and this view. Nothing is uploaded.",
    };
    let is_local = address.starts_with("file:");
    let is_long = address.len() > SAFE_LENGTH;
    view! {
        <div class="caption">
            <p class="muted">{words}</p>
            <button hidden=!is_path on:click=move |_| bench.dialog.set(Some(Dialog::Exercise))>
                {if is_exercise { "Change the exercise" } else { "Make an exercise" }}
            </button>
        </div>
        {is_local.then(|| view! { <p class="problem">"This page is a file, so the link works only on this computer. Save the design, and send that file."</p> })}
        {is_long.then(|| view! { <p class="problem">"This link is long enough to be cut off in mail. A saved file is safer."</p> })}
        <Copyable label="Link" text=address />
        <Copyable label="Embed code" text=iframe />
    }
    .into_any()
}

#[component]
fn Copyable(label: &'static str, text: String) -> impl IntoView {
    let outcome = RwSignal::new("");
    let value = text.clone();
    let select_all = |event: leptos::ev::FocusEvent| {
        event_target::<web_sys::HtmlTextAreaElement>(&event).select()
    };
    let copy = move |_| {
        let text = text.clone();
        leptos::task::spawn_local(async move {
            outcome.try_set(if browser::copy(&text).await {
                "Copied"
            } else {
                "Select the text and copy it"
            });
        });
    };
    view! {
        <div class="caption">
            <h3>{label}</h3>
            <span class="muted" role="status">{outcome}</span>
            <button on:click=copy>{format!("Copy {}", label.to_ascii_lowercase())}</button>
        </div>
        <textarea readonly rows="4" aria-label=label prop:value=value on:focus=select_all></textarea>
    }
}

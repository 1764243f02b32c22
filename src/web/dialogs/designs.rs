//! The list of the user's designs.

use crate::web::workbench::workbench;
use crate::web::{autosave, downloads, files, store};
use leptos::prelude::*;
use ule_app::drawing::document_thumbnail;
use ule_app::storage::Entry;
use ule_app::studies::kind_of;
use wasm_bindgen::JsValue;

pub(super) fn content() -> AnyView {
    let bench = workbench();
    autosave::flush();
    let entries = RwSignal::new(store::entries());
    view! {
        <div class="caption">
            <p class="muted">"Every design that you change is kept here, in this browser alone."</p>
            <button on:click=move |_| downloads::save_all(bench)>"Save all as one file"</button>
            <button on:click=move |_| files::choose()>"Open a file"</button>
        </div>
        {move || bench.may_lose_work.get().then(|| view! { <p class="first-word">{autosave::MAY_BE_ERASED}</p> })}
        <For each=move || entries.get() key=|entry| entry.id.clone() children=move |entry| view! { <Row entry entries /> } />
    }
    .into_any()
}

#[component]
fn Row(entry: Entry, entries: RwSignal<Vec<Entry>>) -> impl IntoView {
    let bench = workbench();
    let Entry { id, saved_at, text, document } = entry;
    let is_on_screen = bench.editor.read_untracked().document().id == id;
    let when: String =
        js_sys::Date::new(&saved_at.into()).to_locale_string("default", &JsValue::UNDEFINED).into();
    let kind = document.as_ref().ok().and_then(kind_of);
    let (picture, name, detail) = match &document {
        Ok(document) if kind.is_some() => (String::new(), document.title(), when),
        Ok(document) => {
            (document_thumbnail(document, bench.theme.get_untracked()), document.title(), when)
        }
        Err(error) => (String::new(), "Cannot be read".into(), error.sentence()),
    };
    let action = if document.is_ok() { "Open" } else { "Download" };
    let open = move |_| match &document {
        Ok(document) => bench.open(document.clone()),
        Err(_) => downloads::download_text(bench, "unreadable", "txt", &text),
    };
    let is_asked = RwSignal::new(false);
    let delete = move |_| match is_asked.get_untracked() {
        false => is_asked.set(true),
        true => {
            store::remove(&id);
            entries.write().retain(|entry| entry.id != id);
        }
    };
    view! {
        <div class="entry" role="group" aria-label=name.clone()>
            <span class="picture muted"><span aria-hidden="true" inner_html=picture></span> {kind}</span>
            <p><strong>{name.clone()}</strong> <br /> <span class="muted">{detail} {is_on_screen.then_some(" · on screen")}</span></p>
            <button disabled=is_on_screen on:click=open>{action}</button>
            <button disabled=is_on_screen on:click=delete>{move || if is_asked.get() { "Delete for good" } else { "Delete" }}</button>
        </div>
    }
}

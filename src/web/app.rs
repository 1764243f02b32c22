//! The page as a whole.

use super::browser;
use super::canvas::Drawing;
use super::delays::Delays;
use super::files;
use super::header::Header;
use super::inspector::Inspector;
use super::tabs::Tabs;
use super::technology::TechnologyWorkspace;
use super::workbench::{Workbench, workbench};
use crate::editor::{Document, Editor, Workspace};
use crate::model::Design;
use leptos::ev;
use leptos::prelude::*;

#[component]
pub(super) fn App() -> impl IntoView {
    let first = Design::from_json(include_str!("../../tests/data/sketch.json")).expect("a valid example");
    let bench = Workbench::new(Document::new(first));
    provide_context(bench);
    window_event_listener(ev::keydown, move |event| on_key(bench, &event));
    files::accept_drops(bench);
    Effect::new(move |_| {
        let theme = bench.theme.get();
        document().document_element().map(|root| root.set_attribute("style", &theme.css_variables()))
    });

    let workspace = bench.viewing(|view| view.workspace);
    view! {
        <div class="app">
            <Header />
            <NoticeBar />
            {move || match workspace.get() {
                Workspace::Path => view! { <PathWorkspace /> }.into_any(),
                Workspace::Technology => view! { <TechnologyWorkspace /> }.into_any(),
            }}
        </div>
    }
}

#[component]
fn PathWorkspace() -> impl IntoView {
    view! {
        <main class="path">
            <Drawing />
            <Delays />
            <Inspector />
            <Tabs />
        </main>
    }
}

#[component]
fn NoticeBar() -> impl IntoView {
    let notice = workbench().notice;
    move || {
        notice.get().map(|shown| {
            view! {
                <div class="notice" class:error=shown.is_error role=if shown.is_error { "alert" } else { "status" }>
                    <p>{shown.text}</p>
                    <button on:click=move |_| notice.set(None)>"Dismiss"</button>
                </div>
            }
        })
    }
}

fn on_key(bench: Workbench, event: &ev::KeyboardEvent) {
    if !(event.ctrl_key() || event.meta_key()) {
        return;
    }
    match event.key().to_lowercase().as_str() {
        "s" => files::save(bench),
        _ if browser::is_typing(event) => return,
        "z" if !event.shift_key() => bench.change(Editor::undo),
        "z" | "y" => bench.change(Editor::redo),
        _ => return,
    }
    event.prevent_default();
}

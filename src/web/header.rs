//! The bar across the top.

use super::dialogs::share;
use super::files::FileInput;
use super::workbench::{Dialog, workbench};
use super::{browser, display_mode, downloads, files};
use leptos::prelude::*;
use ule_app::editor::{Editor, Workspace};

const WORKSPACES: [(Workspace, &str); 3] = [
    (Workspace::Path, "Path"),
    (Workspace::Circuit, "Circuit"),
    (Workspace::Technology, "Technology"),
];

#[component]
pub(super) fn Header() -> impl IntoView {
    let bench = workbench();
    let current = bench.viewing(|view| view.workspace);
    let is_unfolded = RwSignal::new(false);
    let workspace = move |(workspace, name): (Workspace, &'static str)| {
        view! {
            <button
                class="tab"
                aria-current=move || (current.get() == workspace).then_some("page")
                disabled=move || bench.hides_answers.get() && workspace != Workspace::Path
                on:click=move |_| bench.set_view(|view| view.workspace = workspace)
            >
                {name}
            </button>
        }
    };
    let shows = move |dialog: Dialog| move |_| bench.dialog.set(Some(dialog));
    Effect::new(move || {
        bench.dialog.track();
        bench.is_presenting.track();
        is_unfolded.set(false);
    });
    // A link to a long path takes a while to make, so it is made only when it is about to be
    // followed.
    let full_page = RwSignal::new(share::page_address());
    let refresh = move || full_page.set(share::link(bench, ""));
    view! {
        <header class:unfolded=is_unfolded>
            <h1>"ULE Workbench"</h1>
            <nav class="extra" aria-label="Workspaces">{WORKSPACES.map(workspace)}</nav>
            <Show when=move || bench.may_lose_work.get() && !bench.hides_answers.get()>
                <button class="link may-lose" title="This browser may erase your designs" on:click=shows(Dialog::Designs)>"⚠ " <span>"Keep a copy"</span></button>
            </Show>
            <div class="tools">
                <button class="new" on:click=shows(Dialog::New)>"New"</button>
                <button class="extra shown-in-class" on:click=shows(Dialog::Examples)>"Learn"</button>
                <FileMenu />
                <button disabled=move || !bench.editor.read().can_undo() on:click=move |_| bench.change(Editor::undo)>"Undo"</button>
                <button class="redo" disabled=move || !bench.editor.read().can_redo() on:click=move |_| bench.change(Editor::redo)>"Redo"</button>
                <button class="extra shown-in-class" data-testid="present" on:click=move |_| bench.is_presenting.update(|is_on| *is_on = !*is_on)>
                    {move || if bench.is_presenting.get() { "Stop presenting" } else { "Present" }}
                </button>
                <a class="button extra" target="_blank" href=guide_address()>"Guide"</a>
                <button class="extra primary" on:click=shows(Dialog::Share)>"Share"</button>
                <button class="menu" aria-expanded=move || is_unfolded.get().to_string() on:click=move |_| is_unfolded.update(|is_on| *is_on = !*is_on)>
                    "Menu"
                </button>
                <a class="button full-page" target="_blank" href=full_page on:focus=move |_| refresh() on:pointerenter=move |_| refresh()>
                    "Open in full"
                </a>
            </div>
            <FileInput />
        </header>
    }
}

/// The page that is one file names its own copy in `uleGuide`.
fn guide_address() -> String {
    let named = js_sys::Reflect::get(&js_sys::global(), &"uleGuide".into())
        .ok()
        .and_then(|url| url.as_string());
    named.unwrap_or_else(|| "guide.html".into())
}

#[component]
fn FileMenu() -> impl IntoView {
    let bench = workbench();
    let item = |name: &'static str, act: Box<dyn Fn()>| {
        view! { <button popovertarget="file-menu" popovertargetaction="hide" on:click=move |_| act()>{name}</button> }
    };
    let shows =
        move |name, dialog: Dialog| item(name, Box::new(move || bench.dialog.set(Some(dialog))));
    let place = RwSignal::new(String::new());
    let put_below = move |event: leptos::ev::MouseEvent| {
        if let Some(bounds) =
            browser::closest(&event, "button").map(|button| button.get_bounding_client_rect())
        {
            place.set(format!("--left:{}px;top:{}px", bounds.left(), bounds.bottom() + 4.0));
        }
    };
    view! {
        <button class="extra drops" popovertarget="file-menu" on:click=put_below>"File"</button>
        <div id="file-menu" popover="auto" style=place>
            {item("Open", Box::new(files::choose))}
            {item("Save", Box::new(move || downloads::save(bench)))}
            {shows("Export", Dialog::Export)}
            {shows("Make an exercise", Dialog::Exercise)}
            <hr />
            {shows("Your designs", Dialog::Designs)}
            {item("Save all designs", Box::new(move || downloads::save_all(bench)))}
            <hr />
            {item("Light or dark", Box::new(move || display_mode::switch_theme(bench)))}
            {shows("Shortcuts", Dialog::Shortcuts)}
        </div>
    }
}

//! The bar across the top.

use super::components::Choice;
use super::dialogs::share;
use super::display_mode;
use super::downloads;
use super::files::OpenButton;
use super::workbench::{Dialog, workbench};
use crate::editor::{Edit, Editor, Workspace};
use crate::formats::presets::{self, PRESETS};
use crate::formats::units::UnitSystem;
use leptos::prelude::*;

#[component]
pub(super) fn Header() -> impl IntoView {
    let bench = workbench();
    let current = bench.viewing(|view| view.workspace);
    let workspaces =
        [(Workspace::Path, "Path"), (Workspace::Circuit, "Circuit"), (Workspace::Technology, "Technology")].map(
            |(workspace, name)| {
                view! {
                    <button
                        class="tab"
                        aria-current=move || (current.get() == workspace).then_some("page")
                        on:click=move |_| bench.look(|view| view.workspace = workspace)
                    >
                        {name}
                    </button>
                }
            },
        );
    let unit_systems = UnitSystem::ALL.map(|system| (system.label().to_owned(), system)).to_vec();
    let is_unfolded = RwSignal::new(false);
    let shows = move |dialog: Dialog| {
        move |_| {
            is_unfolded.set(false);
            bench.dialog.set(Some(dialog));
        }
    };
    // A link to a long path takes a while to make, so it is made only when it is about to be followed.
    let full_page = RwSignal::new(share::page_address());
    let refresh = move || full_page.set(share::link(bench, ""));
    view! {
        <header class:unfolded=is_unfolded>
            <h1>"ULE Workbench"</h1>
            <nav class="extra" aria-label="Workspaces">{workspaces}</nav>
            <div class="tools">
                <button class="extra shown-in-class" on:click=shows(Dialog::Examples)>"Examples"</button>
                <button class="extra" on:click=shows(Dialog::Designs)>"Designs"</button>
                <div class="extra group">
                    <PresetChoice />
                    <Choice
                        label="Units"
                        options=unit_systems
                        chosen=Signal::derive(move || bench.units.get().system)
                        on_choose=move |system| bench.look(|view| view.units = Some(system))
                    />
                </div>
                <button disabled=move || !bench.editor.read().can_undo() on:click=move |_| bench.change(Editor::undo)>"Undo"</button>
                <button disabled=move || !bench.editor.read().can_redo() on:click=move |_| bench.change(Editor::redo)>"Redo"</button>
                <div class="extra group">
                    <OpenButton />
                    <button on:click=move |_| downloads::save(bench)>"Save"</button>
                    <button on:click=shows(Dialog::Export)>"Export"</button>
                </div>
                <button class="extra shown-in-class" on:click=move |_| bench.is_presenting.update(|is_on| *is_on = !*is_on)>
                    {move || if bench.is_presenting.get() { "Stop presenting" } else { "Present" }}
                </button>
                <button class="extra shown-in-class theme" aria-label="Light or dark" title="Light or dark" on:click=move |_| display_mode::switch_theme(bench)></button>
                <button class="extra" aria-label="Shortcuts" title="Shortcuts" on:click=shows(Dialog::Shortcuts)>"?"</button>
                <button class="extra primary" on:click=shows(Dialog::Share)>"Share"</button>
                <button class="menu" aria-expanded=move || is_unfolded.get().to_string() on:click=move |_| is_unfolded.update(|is_on| *is_on = !*is_on)>
                    "Menu"
                </button>
                <a class="button full-page" target="_blank" href=full_page on:focus=move |_| refresh() on:pointerenter=move |_| refresh()>
                    "Open in full"
                </a>
            </div>
        </header>
    }
}

#[component]
fn PresetChoice() -> impl IntoView {
    let bench = workbench();
    let chosen = Memo::new(move |_| presets::matching(&bench.design.read().technology).map(|preset| preset.name));
    let options = move || {
        let custom = chosen.get().is_none().then(|| ("Custom".to_owned(), None));
        PRESETS.iter().map(|preset| (preset.label.to_owned(), Some(preset.name))).chain(custom).collect()
    };
    let choose = move |name: Option<&str>| {
        if let Some(technology) = name.and_then(|name| presets::by_name(name).ok()) {
            bench.apply(&Edit::SetTechnology(technology.into()));
        }
    };
    view! { <Choice label="Technology" options=Signal::derive(options) chosen on_choose=choose /> }
}

//! The bar across the top.

use super::components::Choice;
use super::files::{self, OpenButton};
use super::workbench::workbench;
use crate::editor::{Edit, Editor, Workspace};
use crate::formats::presets::{self, PRESETS};
use crate::formats::units::UnitSystem;
use leptos::prelude::*;

#[component]
pub(super) fn Header() -> impl IntoView {
    let bench = workbench();
    let current = bench.viewing(|view| view.workspace);
    let workspaces = [(Workspace::Path, "Path"), (Workspace::Technology, "Technology")].map(|(workspace, name)| {
        view! {
            <button
                class="tab"
                aria-current=move || (current.get() == workspace).then_some("page")
                on:click=move |_| bench.look(|view| view.workspace = workspace)
            >
                {name}
            </button>
        }
    });
    let unit_systems = UnitSystem::ALL.map(|system| (system.label().to_owned(), system)).to_vec();
    view! {
        <header>
            <h1>"ULE Workbench"</h1>
            <nav aria-label="Workspaces">{workspaces}</nav>
            <div class="tools">
                <div class="group">
                    <PresetChoice />
                    <Choice
                        label="Units"
                        options=unit_systems
                        chosen=Signal::derive(move || bench.units.get().system)
                        on_choose=move |system| bench.look(|view| view.units = Some(system))
                    />
                </div>
                <div class="group">
                    <button disabled=move || !bench.editor.read().can_undo() on:click=move |_| bench.change(Editor::undo)>
                        "Undo"
                    </button>
                    <button disabled=move || !bench.editor.read().can_redo() on:click=move |_| bench.change(Editor::redo)>
                        "Redo"
                    </button>
                </div>
                <div class="group">
                    <OpenButton />
                    <button on:click=move |_| files::save(bench)>"Save"</button>
                </div>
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

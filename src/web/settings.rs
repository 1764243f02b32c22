//! The technology, and how delays and sizes are shown.

use super::components::Choice;
use super::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Edit;
use ule_core::formats::presets;
use ule_core::formats::presets::PRESETS;
use ule_core::formats::units::{SizeStyle, UnitSystem};

/// With `is_row`, each has its label beside it, and the style of sizes is left out: only the
/// drawing has one.
#[component]
pub(super) fn Settings(
    #[prop(optional)] is_row: bool,
    /// For a circuit of library cells, which no choice here could change.
    #[prop(into, optional)]
    hides_technology: Signal<bool>,
) -> impl IntoView {
    let bench = workbench();
    let preset = Memo::new(move |_| {
        presets::matching(&bench.design.read().technology).map(|preset| preset.name)
    });
    let technologies = move || {
        let custom = preset.get().is_none().then(|| ("Custom".to_owned(), None));
        PRESETS
            .iter()
            .map(|preset| (preset.label.to_owned(), Some(preset.name)))
            .chain(custom)
            .collect()
    };
    let choose = move |name: Option<&'static str>| {
        if let Some(technology) = name.and_then(|name| presets::by_name(name).ok()) {
            bench.apply(&Edit::SetTechnology(technology.into()));
        }
    };
    let sizes = move || {
        view! {
            <Choice
                label="Show sizes as"
                options=SizeStyle::ALL.map(|style| (style.label().to_owned(), style)).to_vec()
                chosen=Signal::derive(move || bench.units.get().sizes)
                on_choose=move |style| bench.set_view(|view| view.sizes = Some(style))
            />
        }
    };
    view! {
        <Show when=move || !hides_technology.get()>
            <Choice label="Technology" is_row options=Signal::derive(technologies) chosen=preset on_choose=choose />
        </Show>
        <Choice
            label="Units"
            is_row
            options=UnitSystem::ALL.map(|system| (system.label().to_owned(), system)).to_vec()
            chosen=Signal::derive(move || bench.units.get().system)
            on_choose=move |system| bench.set_view(|view| view.units = Some(system))
        />
        {(!is_row).then(sizes)}
    }
}

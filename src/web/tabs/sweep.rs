//! The Sweep tab.

use crate::web::components::{Choice, QuantityField, SheetView};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::{SweepSettings, Swept};
use ule_app::studies::Task;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let stored = bench.viewing(|view| view.sweep);
    let settings = Memo::new(move |_| stored.get().suited_to(&bench.design.get()));
    let swept = Memo::new(move |_| settings.get().swept);
    let choices = Memo::new(move |_| {
        let mut choices = Swept::choices(&bench.design.get(), bench.stage.get());
        if !choices.contains(&swept.get()) {
            choices.push(swept.get());
        }
        choices.into_iter().map(|swept| (swept.name(), swept)).collect::<Vec<_>>()
    });
    let set = move |settings: SweepSettings| {
        settings.validated().map(|settings| bench.set_view(|view| view.sweep = settings))
    };
    let quantity = Signal::derive(move || swept.get().quantity());
    view! {
        <div class="controls">
            <Choice
                label="Sweep the"
                is_row=true
                options=choices
                chosen=swept
                on_choose=move |swept| bench.set_view(|view| view.sweep = SweepSettings { swept, from: None, to: None })
            />
            <QuantityField
                label="from"
                quantity
                value=Signal::derive(move || Some(settings.get().range().0))
                on_commit=move |from| set(SweepSettings { from, ..settings.get_untracked() })
            />
            <QuantityField
                label="to"
                quantity
                value=Signal::derive(move || Some(settings.get().range().1))
                on_commit=move |to| set(SweepSettings { to, ..settings.get_untracked() })
            />
        </div>
        <SheetView study=Study::following(move || Task::Sweep(settings.get())) />
    }
    .into_any()
}

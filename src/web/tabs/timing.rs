//! The Models tab.

use crate::web::components::{ParameterField, SheetView, Switch};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::{Edit, Parameter};
use ule_app::studies::Task;
use ule_core::delay::{Model, Needs};
use ule_core::formats::presets;
use ule_core::model::Edge;

/// A model of cells is offered only where it could be used, or is already chosen.
fn offered(has_cells: bool, chosen: Model) -> Vec<(&'static str, Model)> {
    let models = Model::ALL
        .iter()
        .filter(|&&model| model.needs() != Needs::Cells || has_cells || model == chosen);
    models.map(|&model| (model.about().title, model)).collect()
}

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let model = bench.viewing(|view| view.model);
    let is_fitted = Memo::new(move |_| bench.design.read().technology.fit.is_some());
    let has_cells = Memo::new(move |_| bench.design.read().has_cells());
    let slider = Signal::stored(0.0);
    let use_fitted = move |_| {
        presets::by_name("ptm-65nm")
            .into_iter()
            .for_each(|fitted| bench.apply(&Edit::SetTechnology(fitted.into())))
    };
    view! {
        <div class="controls">
            {move || view! {
                <Switch
                    label="Model"
                    options=offered(has_cells.get(), model.get())
                    chosen=model
                    on_choose=move |model| bench.set_view(|view| view.model = model)
                />
            }}
            <ParameterField
                label="Input slew"
                parameter=Parameter::InputSlew
                placeholder=bench.derive(|analysis, units| units.delay(analysis.design.slew_ps()))
            />
            <Show when=move || model.get() == Model::PHYSICAL && is_fitted.get()>
                <div class="dial"><ParameterField label="V_{dd}" parameter=Parameter::Vdd slider /></div>
                <div class="dial"><ParameterField label="V_{tn}" parameter=Parameter::Threshold(Edge::Rise) slider /></div>
                <div class="dial"><ParameterField label="V_{tp}" parameter=Parameter::Threshold(Edge::Fall) slider /></div>
            </Show>
            <Show when=move || model.get().needs() == Needs::Fit && !is_fitted.get()>
                <button class="primary" on:click=use_fitted>"Use PTM 65 nm"</button>
            </Show>
        </div>
        <SheetView study=Study::following(move || Task::Timing(model.get(), bench.stage.get())) />
    }
    .into_any()
}

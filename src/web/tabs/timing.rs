//! The Timing tab.

use crate::delay::timing::Model;
use crate::editor::{Edit, Parameter};
use crate::formats::presets;
use crate::model::fit::Edge;
use crate::studies::Task;
use crate::web::components::{ParameterField, SheetView, Switch};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;

const MODELS: &[(&str, Model)] =
    &[("Plain ULE", Model::Ule), ("XLE", Model::Xle), ("Physical", Model::Physical), ("Cell tables", Model::Tables)];

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let model = bench.viewing(|view| view.model);
    let is_fitted = Memo::new(move |_| bench.design.read().technology.fit.is_some());
    let has_cells = Memo::new(move |_| bench.design.read().has_cells());
    let slider = Signal::stored(0.0);
    let use_fitted = move |_| {
        presets::by_name("ptm-65nm").into_iter().for_each(|fitted| bench.apply(&Edit::SetTechnology(fitted.into())))
    };
    view! {
        <div class="controls">
            {move || view! {
                <Switch
                    label="Model"
                    options=&MODELS[..if has_cells.get() || model.get() == Model::Tables { 4 } else { 3 }]
                    chosen=model
                    on_choose=move |model| bench.look(|view| view.model = model)
                />
            }}
            <ParameterField
                label="Input slew"
                parameter=Parameter::InputSlew
                placeholder=bench.derive(|analysis, units| units.delay(analysis.design.slew_ps()))
            />
            <Show when=move || model.get() == Model::Physical && is_fitted.get()>
                <div class="dial"><ParameterField label="V_{dd}" parameter=Parameter::Vdd slider /></div>
                <div class="dial"><ParameterField label="V_{tn}" parameter=Parameter::Threshold(Edge::Rise) slider /></div>
                <div class="dial"><ParameterField label="V_{tp}" parameter=Parameter::Threshold(Edge::Fall) slider /></div>
            </Show>
            <Show when=move || matches!(model.get(), Model::Xle | Model::Physical) && !is_fitted.get()>
                <button class="primary" on:click=use_fitted>"Use PTM 65 nm"</button>
            </Show>
        </div>
        <SheetView study=Study::following(move || Task::Timing(model.get(), bench.stage.get())) />
    }
    .into_any()
}

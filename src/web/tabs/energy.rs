//! The Energy tab.

use crate::web::components::{Choice, Pick, QuantityField, SheetView, Switch};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Edit;
use ule_app::studies::{Task, sized_near, sized_within, staged_within};
use ule_core::delay::Resource;
use ule_core::formats::units::Quantity;
use ule_core::solve::plan::Inverters;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let resource = bench.viewing(|view| view.resource);
    let inverters = bench.viewing(|view| view.energy_inverters);
    let stage_choices = [
        ("as drawn", None),
        ("add or remove pairs", Some(Inverters::Pairs)),
        ("any number", Some(Inverters::Any)),
    ];
    let picked = move |pick: Pick| {
        let units = bench.units.get_untracked();
        let design = sized_near(
            &bench.design.get_untracked(),
            resource.get_untracked(),
            pick.x * units.time().scale,
            &units,
        );
        bench.preview(&Edit::Replace(design.into()));
        if pick.is_final {
            bench.commit();
        }
    };
    let limit = move |limit_ps: Option<f64>| {
        let sized = |limit_ps| {
            let (design, resource, units) =
                untrack(|| (bench.design.get(), resource.get(), bench.units.get()));
            match inverters.get_untracked() {
                Some(inverters) => staged_within(&design, resource, limit_ps, inverters, &units),
                None => sized_within(&design, resource, limit_ps, &units),
            }
        };
        bench.try_apply(
            &limit_ps
                .map(sized)
                .transpose()?
                .map_or(Edit::Release, |design| Edit::Replace(design.into())),
        )
    };
    let applied_ps = bench
        .derive(|analysis, _| analysis.has_applied_sizes().then_some(analysis.sizing.ule.delay_ps));
    view! {
        <div class="controls">
            <Switch
                label="What to save"
                options=[("Energy", Resource::Energy), ("Area", Resource::Area)]
                chosen=resource
                on_choose=move |resource| bench.set_view(|view| view.resource = resource)
            />
            <Choice
                label="Stages"
                is_row=true
                options=stage_choices.map(|(name, inverters)| (name.to_owned(), inverters)).to_vec()
                chosen=inverters
                on_choose=move |inverters| bench.set_view(|view| view.energy_inverters = inverters)
            />
            <QuantityField label="Delay limit" quantity=Signal::stored(Quantity::Time) value=applied_ps placeholder="none" on_commit=limit />
            <p class="muted">"Or pick a point on the curve."</p>
        </div>
        <SheetView study=Study::following(move || Task::Energy(resource.get())) on_pick=Callback::new(picked) />
    }
    .into_any()
}

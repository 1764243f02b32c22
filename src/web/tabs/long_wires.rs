//! The Long wires tab.

use crate::web::components::{ChartView, Choice, Pick, Prose, QuantityField, SheetView};
use crate::web::jobs::Study;
use crate::web::throttle::throttle;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Edit;
use ule_app::studies::{Task, axis_length, delay_against_place, place_and_size};
use ule_core::formats::units::Quantity;
use ule_core::solve::Slide;
use ule_core::solve::plan::Inverters;
use ule_report::analysis::Method;
use ule_report::plans::PlanSettings;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let settings = bench.viewing(|view| view.plan);
    let inverters = [
        ("in pairs", Inverters::Pairs),
        ("any polarity", Inverters::Any),
        ("none", Inverters::None),
    ];
    let inverters = inverters.map(|(name, inverters)| (name.to_owned(), inverters)).to_vec();
    let starts =
        vec![("ULE’s sizes".to_owned(), Method::Ule), ("LE’s sizes".to_owned(), Method::Le)];
    let set_cap = move |cap: Option<f64>| {
        let plan = PlanSettings {
            scale_cap: cap.unwrap_or(PlanSettings::default().scale_cap),
            ..settings.get_untracked()
        };
        plan.validated().map(|plan| bench.set_view(|view| view.plan = plan))
    };
    view! {
        <div class="columns uneven">
            <div class="stack">
                <div class="controls">
                    <Choice
                        label="Add inverters"
                        is_row=true
                        options=inverters
                        chosen=Signal::derive(move || settings.get().inverters)
                        on_choose=move |inverters| bench.set_view(|view| view.plan.inverters = inverters)
                    />
                    <Choice
                        label="Start from"
                        is_row=true
                        options=starts
                        chosen=Signal::derive(move || settings.get().start)
                        on_choose=move |start| bench.set_view(|view| view.plan.start = start)
                    />
                    <QuantityField
                        label="Largest scale"
                        quantity=Signal::stored(Quantity::Size)
                        value=Signal::derive(move || Some(settings.get().scale_cap))
                        on_commit=set_cap
                    />
                </div>
                {throttle(move || view! { <SheetView study=Study::following(move || Task::Plan(settings.get())) /> }.into_any())}
            </div>
            <Place />
        </div>
    }
    .into_any()
}

/// Delay against the selected gate's place, or why it cannot slide.
#[component]
pub(super) fn Place() -> impl IntoView {
    let bench = workbench();
    let slide = Memo::new(move |_| Slide::new(&bench.design.get(), bench.stage.get()));
    let can_slide = Memo::new(move |_| slide.read().is_ok());
    let words = bench.derive(move |analysis, units| match slide.get() {
        Ok(slide) => place_and_size(analysis, &slide, units),
        Err(error) => {
            format!("{} Select another to see delay against its place.", error.sentence())
        }
    });
    let picked = Callback::new(move |pick: Pick| {
        if let Ok(slide) = slide.get_untracked() {
            bench.preview(&Edit::Slide(
                slide.stage,
                (pick.x / axis_length(&slide) * 200.0).round() / 200.0,
            ));
        }
        if pick.is_final {
            bench.commit();
        }
    });
    let chart = bench.derive(move |analysis, units| {
        slide.get().ok().map(|slide| delay_against_place(analysis, &slide, units))
    });
    let view_chart = move || {
        let first = can_slide.get().then(|| chart.get_untracked())??;
        let shown = Memo::new(move |_| chart.get().unwrap_or_else(|| first.clone()));
        Some(view! { <ChartView chart=shown on_pick=Some(picked) /> })
    };
    view! { <div class="stack">{view_chart} <Prose class="muted" text=words /></div> }
}

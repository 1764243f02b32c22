//! The Curves tab.

use crate::web::components::{ChartView, Pick};
use crate::web::throttle::{as_time_allows, throttled};
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::drawing::Overlay;
use ule_app::editor::{Edit, Parameter, Selection};
use ule_app::studies::{
    axis_scale, delay_against_size, rest_of_path, sizes_along_the_path, trial_cost,
};
use ule_core::formats::number::rounded;

pub(super) fn panel() -> AnyView {
    let bench = throttled();
    let is_source = Memo::new(move |_| bench.stage.get() == 0 && bench.design.read().has_source());
    let words = || {
        view! { <p class="muted">"An ideal source has no size to vary. Working has its wire’s delay, term by term."</p> }.into_any()
    };
    (move || if is_source.get() { words() } else { untrack(charts) }).into_any()
}

fn charts() -> AnyView {
    let bench = as_time_allows(workbench());
    let stage = bench.stage;
    // A tried size belongs to the design and the gate it was tried on.
    let tried = RwSignal::new(None);
    let trial = Memo::new(move |_| {
        tried
            .get()
            .filter(|(on, _)| *on == (bench.design.get(), stage.get()))
            .map(|(_, size): (_, f64)| size)
    });
    bench.show_overlay(move || {
        let size = trial.try_get()??;
        let mut sizes = vec![None; stage.get()];
        sizes.push(Some(size));
        Some(Overlay { name: "try", sizes, ..Overlay::default() })
    });
    let try_size = Callback::new(move |pick: Pick| {
        let scale = untrack(|| axis_scale(&bench.analysis.get(), stage.get(), &bench.units.get()));
        tried.set(Some((
            (bench.design.get_untracked(), stage.get_untracked()),
            rounded(pick.x, 3) / scale,
        )));
    });
    let select = Callback::new(move |pick: Pick| {
        bench.select(Selection::gate((pick.x - 0.5).max(0.0) as usize))
    });
    let cost = bench.derive(move |analysis, units| {
        trial.get().map(|size| trial_cost(analysis, stage.get(), size, units))
    });
    let throttled = throttled();
    let rest = throttled
        .derive(move |analysis, units| rest_of_path(analysis, throttled.stage.get(), units));
    let pin = move |_| {
        bench.apply(&Edit::Set(Parameter::Size(stage.get_untracked()), trial.get_untracked()))
    };
    view! {
        <div class="charts">
            <ChartView
                chart=bench.derive(move |analysis, units| delay_against_size(analysis, stage.get(), trial.get(), units))
                on_pick=Some(try_size)
            >
                <Show when=move || trial.get().is_some() fallback=move || view! { <p class="hint">{rest}</p> }>
                    <div class="trial">
                        <span role="status" data-testid="trial">{cost}</span>
                        <button on:click=pin>"Pin it"</button>
                        <button aria-label="Stop trying" on:click=move |_| tried.set(None)>"×"</button>
                    </div>
                </Show>
            </ChartView>
            <ChartView chart=throttled.derive(move |analysis, units| sizes_along_the_path(analysis, throttled.stage.get(), units)) on_pick=Some(select) />
        </div>
    }
    .into_any()
}

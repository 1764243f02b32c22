//! Both delays, split by stage, and the result in a sentence.

use super::browser;
use super::components::Prose;
use super::workbench::workbench;
use crate::drawing::delay_bar;
use crate::editor::{Edit, Selection};
use crate::report::verdict::verdict;
use crate::solve::sizing::{SizedPath, Sizing};
use crate::studies::timing;
use leptos::prelude::*;

#[component]
pub(super) fn Delays() -> impl IntoView {
    let bench = workbench();
    let verdict = bench.derive(verdict);
    let is_applied = bench.derive(|analysis, _| analysis.has_applied_sizes());
    let model = bench.viewing(|view| view.model);
    let by_model = bench.derive(move |analysis, units| timing::headline(analysis, model.get(), units));
    view! {
        <section class="card delays" aria-label="Result">
            <div class="bars">
                <Bar name="LE" id="le" path=|sizing| &sizing.le />
                <Bar name="ULE" id="ule" path=|sizing| &sizing.ule />
            </div>
            <div class="verdict" role="status">
                <h2>{move || verdict.read().headline.clone()}</h2>
                <Show when=move || is_applied.get() fallback=move || view! { <p>{move || verdict.read().detail.clone()}</p> }>
                    <button on:click=move |_| bench.apply(&Edit::Release)>"Free the sizes"</button>
                </Show>
            </div>
            {move || by_model.get().map(|text| view! { <Prose class="muted by-model" text /> })}
        </section>
    }
}

#[component]
fn Bar(name: &'static str, id: &'static str, path: fn(&Sizing) -> &SizedPath) -> impl IntoView {
    let bench = workbench();
    let delay_ps = bench.derive(move |analysis, _| path(&analysis.sizing).delay_ps);
    let pieces = bench.derive(move |analysis, units| {
        let delays: Vec<_> = path(&analysis.sizing).stages.iter().map(|stage| stage.delay_ps).collect();
        delay_bar(&delays, analysis.sizing.le.delay_ps, bench.stage.get(), units)
    });
    let clicked = move |event: leptos::ev::MouseEvent| {
        browser::index_at(&event, "data-stage").inspect(|&stage| bench.select(Selection::gate(stage)));
    };
    view! {
        <strong class=id>
            {name} " "
            <span data-testid=format!("{id}-delay") data-ps=move || delay_ps.get().to_string()>
                {move || bench.units.get().delay(delay_ps.get())}
            </span>
        </strong>
        <div class=format!("bar {id}") aria-hidden="true" inner_html=pieces on:click=clicked></div>
    }
}

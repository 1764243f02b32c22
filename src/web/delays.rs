//! The path's delay at each method's sizes, split by stage, and the result in a sentence.

use super::browser;
use super::components::{FillButton, Prose, patched};
use super::simulate_button::SimulateButton;
use super::throttle::{throttle, throttled};
use super::workbench::workbench;
use leptos::prelude::*;
use ule_app::drawing::{BAR_NAMES, bar_length, delay_bar};
use ule_app::editor::{Edit, Selection, Tab, Workspace};
use ule_app::studies::timing;
use ule_core::delay::Model;
use ule_report::analysis::Method;
use ule_report::verdict::{better_stage_count, verdict};

#[component]
pub(super) fn Delays() -> impl IntoView {
    let hides_answers = workbench().hides_answers;
    let unknown = || {
        view! {
            <div class="verdict">
                <h2>"Delay: ?"</h2>
                <p>"Every result is hidden until you have the answers right, or ask for them."</p>
            </div>
        }
    };
    view! {
        <section class="card delays" aria-label="Result">
            {move || if hides_answers.get() { unknown().into_any() } else { view! { <Results /> }.into_any() }}
            <FillButton name="the result" />
        </section>
    }
}

#[component]
fn Results() -> impl IntoView {
    let bench = throttled();
    let verdict = bench.derive(verdict);
    let is_applied = bench.derive(|analysis, _| analysis.has_applied_sizes());
    let has_three = bench.derive(|analysis, _| analysis.has_wires() && analysis.has_free_gates());
    let is_bare_wire =
        bench.derive(|analysis, _| analysis.design.has_source() && !analysis.has_free_gates());
    let model = bench.viewing(|view| view.model);
    let by_model = bench.derive(move |analysis, units| {
        let model = Some(model.get()).filter(|&model| model != Model::ULE)?;
        timing::headline(analysis, model, units)
    });
    let stage_count = bench.derive(better_stage_count);
    let compare = move |_| {
        bench.set_view(|view| (view.workspace, view.tab) = (Workspace::Path, Tab::Compare))
    };
    view! {
        <div class="bars" class:bare=is_bare_wire>
            {bar(BAR_NAMES[0])} {move || has_three.get().then(|| untrack(|| bar(BAR_NAMES[1])))} {bar(BAR_NAMES[2])}
        </div>
        <div class="verdict" role="status">
            <h2>{move || verdict.read().headline.clone()}</h2>
            <Show when=move || is_applied.get() fallback=move || view! { <p>{move || verdict.read().detail.clone()}</p> }>
                <button on:click=move |_| bench.apply(&Edit::Release)>"Free the sizes"</button>
            </Show>
            {move || stage_count.get().map(|words| view! { <button class="link" on:click=compare>{words}</button> })}
        </div>
        {throttle(|| view! { <SimulateButton /> }.into_any())}
        {move || by_model.get().map(|text| view! { <Prose class="muted by-model" text /> })}
    }
}

fn bar((method, id, name): (Method, &'static str, &'static str)) -> impl IntoView {
    let bench = workbench();
    let delay_ps = bench.derive(move |analysis, _| analysis.sized(method).delay_ps);
    let words = Memo::new(move |_| bench.units.get().delay(delay_ps.get()));
    let length = bench.derive(move |analysis, _| bar_length(analysis, method));
    let throttled = throttled();
    let pieces = throttled.derive(move |analysis, units| {
        delay_bar(analysis.sized(method), throttled.stage.get(), units)
    });
    let clicked = move |event: leptos::ev::MouseEvent| {
        browser::index_at(&event, "data-stage")
            .inspect(|&stage| bench.select(Selection::gate(stage)));
    };
    view! {
        <span class=id>{name}</span>
        <strong class=id data-testid=format!("{id}-delay") data-ps=move || delay_ps.get().to_string()>
            <span style:width=move || format!("{}ch", words.read().chars().count() - 1)>{words}</span>
        </strong>
        <div class=format!("bar {id}") aria-hidden="true" style:scale=move || length.get() node_ref=patched(move || pieces.get()) on:click=clicked></div>
    }
}

//! The Converge tab.

use crate::web::components::{ChartView, Pick, Prose, Switch, TextField};
use crate::web::workbench::workbench;
use leptos::prelude::*;
use std::sync::Arc;
use std::time::Duration;
use ule_app::editor::Algorithm;
use ule_app::studies::{Run, parse_choices};
use ule_core::formats::number::trimmed;

const TICK: Duration = Duration::from_millis(400);
/// A long run takes several steps at a tick, so that it ends within this many.
const MOST_TICKS: usize = 60;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let settings = bench.viewing(|view| view.converge.clone());
    let algorithm = Memo::new(move |_| settings.read().algorithm);
    let run = bench.derive(move |analysis, _| Arc::new(Run::new(analysis, &settings.read())));
    let wanted = RwSignal::new(0);
    let is_playing = RwSignal::new(false);
    let position = Memo::new(move |_| wanted.get().min(run.get().step_count()));
    let is_over = move || position.get() == run.get().step_count();
    let go_to = move |step: usize| {
        is_playing.set(false);
        wanted.set(step);
    };
    let tick = move || {
        if is_playing.get() {
            wanted.set(position.get() + run.get().step_count().div_ceil(MOST_TICKS));
            is_playing.set(!is_over());
        }
    };
    let timer = set_interval_with_handle(move || untrack(tick), TICK).ok();
    on_cleanup(move || timer.into_iter().for_each(|timer| timer.clear()));
    let play = move |_| {
        if untrack(is_over) {
            wanted.set(0);
        }
        is_playing.update(|is_on| *is_on = !*is_on);
    };
    bench.show_overlay(move || Some(run.try_get()?.overlay(&bench.analysis.get(), position.get())));
    let choose = move |algorithm| {
        go_to(0);
        bench.set_view(|view| view.converge.algorithm = algorithm);
    };
    let sizes = Signal::derive(move || {
        settings.read().sizes.iter().map(|&size| trimmed(size, 6)).collect::<Vec<_>>().join(", ")
    });
    let set_sizes = move |text: String| {
        parse_choices(&text, &bench.units.get_untracked())
            .map(|sizes| bench.set_view(|view| view.converge.sizes = sizes))
    };
    view! {
        <div class="controls">
            <Switch label="Method" options=[("Relaxation", Algorithm::Relaxation), ("TILOS", Algorithm::Tilos)] chosen=algorithm on_choose=choose />
            <div class="switch">
                <button on:click=move |_| go_to(0)>"Start"</button>
                <button on:click=move |_| go_to(position.get_untracked().saturating_sub(1))>"Back"</button>
                <button on:click=move |_| go_to(position.get_untracked() + 1)>"Step"</button>
                <button on:click=play>{move || if is_playing.get() { "Pause" } else { "Play" }}</button>
                <button on:click=move |_| go_to(usize::MAX)>"End"</button>
            </div>
            <Show when=move || algorithm.get() == Algorithm::Tilos>
                <div class="roomy"><TextField label="Sizes" value=sizes on_commit=set_sizes /></div>
            </Show>
        </div>
        <div role="status" data-testid="step">
            <Prose text=bench.derive(move |analysis, units| run.get().describe(analysis, position.get(), units)) />
        </div>
        <div class="charts">
            <ChartView
                chart=bench.derive(move |analysis, units| run.get().delay_chart(analysis, position.get(), units))
                on_pick=Some(Callback::new(move |pick: Pick| go_to(pick.x.round() as usize)))
            />
            <ChartView chart=bench.derive(move |analysis, _| run.get().size_chart(analysis, position.get())) />
        </div>
    }
    .into_any()
}

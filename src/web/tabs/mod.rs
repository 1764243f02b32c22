//! The row of tabs under the drawing. Only the open one is computed.

mod cells;
mod compare;
mod converge;
mod curves;
mod elmore;
mod energy;
mod gate;
mod long_wires;
mod power;
mod simulate;
mod stages;
mod sweep;
mod timing;
mod working;

use super::browser;
use super::components::{Choice, FillButton};
use super::throttle::throttled;
use super::workbench::workbench;
use leptos::prelude::*;
use long_wires::Place;
use ule_app::editor::Tab;

type Panel = fn() -> AnyView;

/// The first few are always in the row. The others join it from “More” while they are open.
const TABS: &[(Tab, &str, Panel)] = &[
    (Tab::Curves, "Curves", curves::panel),
    (Tab::Working, "Working", working::panel),
    (Tab::Gate, "Gate", gate::panel),
    (Tab::Simulate, "Simulation", simulate::panel),
    (Tab::Compare, "Compare", compare::panel),
    (Tab::Sweep, "Sweep", sweep::panel),
    (Tab::LongWires, "Long wires", long_wires::panel),
    (Tab::Energy, "Energy", energy::panel),
    (Tab::Power, "Power", power::panel),
    (Tab::Stages, "Stages", stages::panel),
    (Tab::Converge, "Converge", converge::panel),
    (Tab::Timing, "Models", timing::panel),
    (Tab::Cells, "Cells", cells::panel),
];
/// As many as fit in one row on a laptop.
const IN_THE_ROW: usize = 8;

#[component]
pub(super) fn Tabs() -> impl IntoView {
    let bench = workbench();
    // The last tab is for those who have brought cells.
    let design = throttled().design;
    let has_cells = Memo::new(move |_| bench.has_library() || design.read().has_cells());
    let wanted = bench.viewing(|view| view.tab);
    let open = Memo::new(move |_| {
        TABS.iter()
            .position(|(tab, ..)| *tab == wanted.get() && (*tab != Tab::Cells || has_cells.get()))
            .unwrap_or(0)
    });
    let is_shown = move |index: usize| {
        index < IN_THE_ROW || index == open.get() || TABS[index].0 == Tab::Cells && has_cells.get()
    };
    let button = move |(index, &(tab, name, _)): (usize, &(Tab, &'static str, Panel))| {
        view! {
            <button
                class="tab"
                role="tab"
                id=format!("tab-{index}")
                hidden=move || !is_shown(index)
                aria-selected=move || (open.get() == index).to_string()
                tabindex=move || if open.get() == index { "0" } else { "-1" }
                on:click=move |_| bench.set_view(|view| view.tab = tab)
            >
                {name}
            </button>
        }
    };
    let keyed = move |event: leptos::ev::KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => TABS.len() - 1,
            _ => return,
        };
        let mut others =
            (1..TABS.len()).map(|count| (open.get_untracked() + count * step) % TABS.len());
        if let Some(next) = others
            .find(|&index| untrack(|| is_shown(index)))
            .and_then(|index| browser::element(&format!("#tab-{index}")))
        {
            next.focus().ok();
            next.click();
        }
    };
    // On a phone the row scrolls, and a lesson may open on a tab at its far end.
    Effect::new(move || {
        let index = open.get();
        request_animation_frame(move || {
            if let Some((row, tab)) =
                browser::element("[role=tablist]").zip(browser::element(&format!("#tab-{index}")))
            {
                row.set_scroll_left(
                    tab.offset_left() + tab.offset_width() + 30 - row.client_width(),
                );
            }
        });
    });
    let others = TABS[IN_THE_ROW..]
        .iter()
        .filter(|(tab, ..)| *tab != Tab::Cells)
        .map(|&(tab, name, _)| (name.to_owned(), Some(tab)));
    let choose = move |tab: Option<Tab>| bench.set_view(|view| view.tab = tab.unwrap_or(view.tab));
    let more: Vec<_> = [("More".to_owned(), None)].into_iter().chain(others).collect();
    view! {
        <section class="card tabs" aria-label="Views">
            <div class="tab-row">
                <div role="tablist" aria-label="Views" on:keydown=keyed>{TABS.iter().enumerate().map(button).collect_view()}</div>
                <Choice label="More views" options=more chosen=Signal::stored(None) on_choose=choose />
            </div>
            <div class="panel" role="tabpanel" tabindex="0" aria-labelledby=move || format!("tab-{}", open.get())>
                {move || {
                    let (.., panel) = TABS[open.get()];
                    untrack(panel)
                }}
            </div>
            <Show when=move || bench.is_sliding.get() && TABS[open.get()].0 != Tab::LongWires>
                <div class="panel cover"><Place /></div>
            </Show>
            <FillButton name="this view" />
        </section>
    }
}

//! The row of tabs under the drawing. Only the open one is computed.

mod cells;
mod compare;
mod converge;
mod curves;
mod energy;
mod long_wires;
mod stages;
mod sweep;
mod timing;
mod working;

use super::workbench::workbench;
use crate::editor::Tab;
use leptos::prelude::*;
use long_wires::Place;
use wasm_bindgen::JsCast;

type Panel = fn() -> AnyView;

const TABS: &[(Tab, &str, Panel)] = &[
    (Tab::Curves, "Curves", curves::panel),
    (Tab::Stages, "Stages", stages::panel),
    (Tab::Working, "Working", working::panel),
    (Tab::Sweep, "Sweep", sweep::panel),
    (Tab::LongWires, "Long wires", long_wires::panel),
    (Tab::Energy, "Energy", energy::panel),
    (Tab::Converge, "Converge", converge::panel),
    (Tab::Compare, "Compare", compare::panel),
    (Tab::Timing, "Timing", timing::panel),
    (Tab::Cells, "Cells", cells::panel),
];

#[component]
pub(super) fn Tabs() -> impl IntoView {
    let bench = workbench();
    // The last tab is for those who have brought cells.
    let count = Memo::new(move |_| TABS.len() - usize::from(!bench.has_library() && !bench.design.read().has_cells()));
    let wanted = bench.viewing(|view| view.tab);
    let open = Memo::new(move |_| TABS[..count.get()].iter().position(|(tab, ..)| *tab == wanted.get()).unwrap_or(0));
    let button = move |(index, &(tab, name, _)): (usize, &(Tab, &'static str, Panel))| {
        view! {
            <button
                class="tab"
                role="tab"
                id=format!("tab-{index}")
                aria-selected=move || (open.get() == index).to_string()
                tabindex=move || if open.get() == index { "0" } else { "-1" }
                on:click=move |_| bench.look(|view| view.tab = tab)
            >
                {name}
            </button>
        }
    };
    let keyed = move |event: leptos::ev::KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => count.get_untracked() - 1,
            _ => return,
        };
        if let Some(next) =
            document().get_element_by_id(&format!("tab-{}", (open.get_untracked() + step) % count.get_untracked()))
        {
            let next: web_sys::HtmlElement = next.unchecked_into();
            next.focus().ok();
            next.click();
        }
    };
    view! {
        <section class="card tabs" aria-label="Views">
            <div role="tablist" aria-label="Views" on:keydown=keyed>{move || TABS[..count.get()].iter().enumerate().map(button).collect_view()}</div>
            <div class="panel" role="tabpanel" tabindex="0" aria-labelledby=move || format!("tab-{}", open.get())>
                {move || {
                    let (.., panel) = TABS[open.get()];
                    untrack(panel)
                }}
            </div>
            <Show when=move || bench.is_sliding.get() && TABS[open.get()].0 != Tab::LongWires>
                <div class="panel cover"><Place /></div>
            </Show>
        </section>
    }
}

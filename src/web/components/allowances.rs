//! The boxes that say what advice may change.

use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::View;

/// A box for one flag of the view.
#[component]
fn Tick(label: &'static str, hint: &'static str, of: fn(&mut View) -> &mut bool) -> impl IntoView {
    let bench = workbench();
    let is_set = bench.viewing(move |view| *of(&mut view.clone()));
    view! {
        <label class="tick" title=hint>
            <input type="checkbox" prop:checked=is_set on:change=move |event| bench.set_view(|view| *of(view) = event_target_checked(&event)) />
            {label}
        </label>
    }
    .into_any()
}

#[component]
pub(crate) fn Allowances() -> impl IntoView {
    view! {
        <div class="allowances" role="group" aria-label="Allow changes to">
            <span class="muted">"Allow changes to"</span>
            <Tick label="hold cells" hint="Hold buffers, delay cells, and cells on a hold path" of=|view| &mut view.freedom.hold />
            <Tick label="clock cells" hint="Whatever can reach a clock pin" of=|view| &mut view.freedom.clock />
            <Tick label="threshold (Vt)" hint="A lower threshold is faster, and leaks more" of=|view| &mut view.freedom.vt />
        </div>
    }
    .into_any()
}

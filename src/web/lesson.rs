//! A lesson, a step at a time.

use super::browser;
use super::components::{FillButton, Prose};
use super::workbench::{Workbench, workbench};
use leptos::prelude::*;
use ule_app::storage::{Move, gallery, step_from};
use wasm_bindgen::prelude::*;

/// To the next step or the one before, and past either end to the lesson beside this one.
pub(super) fn step(bench: Workbench, is_forward: bool) {
    let found = step_from(&bench.editor.read_untracked().document().view, is_forward);
    match found {
        Some(Move::Show(shown)) => bench.set_view(|view| *view = *shown),
        Some(Move::Open(document)) => bench.open(*document),
        None => {}
    }
}

/// On a projector the arrows, and a clicker's keys, belong to the lesson before the drawing or a
/// tab can take them.
pub(super) fn listen_for_arrows(bench: Workbench) {
    let keyed =
        Closure::<dyn Fn(web_sys::KeyboardEvent)>::new(move |event: web_sys::KeyboardEvent| {
            let is_presenting = bench.is_presenting.get_untracked();
            let is_forward = match &*event.key() {
                "ArrowRight" => true,
                "ArrowLeft" => false,
                "PageDown" if is_presenting => true,
                "PageUp" if is_presenting => false,
                _ => return,
            };
            let owners = if is_presenting {
                "input, textarea, select, dialog"
            } else {
                "input, textarea, select, dialog, .drawing, .tabs"
            };
            let is_plain =
                !(event.shift_key() || event.alt_key() || event.ctrl_key() || event.meta_key());
            let has_lesson = bench.editor.read_untracked().document().view.lesson.is_some();
            if is_plain && has_lesson && browser::closest(&event, owners).is_none() {
                event.prevent_default();
                event.stop_propagation();
                step(bench, is_forward);
            }
        });
    window()
        .add_event_listener_with_callback_and_bool(
            "keydown",
            keyed.into_js_value().unchecked_ref(),
            true,
        )
        .ok();
}

#[component]
pub(super) fn Lesson() -> impl IntoView {
    let bench = workbench();
    let id = bench.viewing(|view| view.lesson.clone());
    let shown_as = bench.viewing(|view| (view.units, view.sizes));
    let wanted = bench.viewing(|view| view.lesson_step);
    move || {
        let example = gallery::find(&id.get()?).ok()?;
        shown_as.track();
        let steps = example.steps(&bench.editor.read_untracked().document().view);
        let last = steps.len().checked_sub(1)?;
        let current = move || wanted.get().min(last);
        let [is_first, is_final] =
            [false, true].map(|is_forward| gallery::beside(example.id, is_forward).is_none());
        let original = example.document.design.clone();
        Some(view! {
            <aside class="card lesson" class:about-a-tab=example.is_about_its_tab() aria-label="Lesson">
                <div class="caption">
                    <h2>{original.name.clone()}</h2>
                    <button aria-label="Close the lesson" on:click=move |_| bench.set_view(|view| view.lesson = None)>"×"</button>
                </div>
                <div class="words" aria-live="polite">
                    <Prose text=Signal::derive(move || steps[current()].text.clone()) />
                    {move || (bench.design.get() != original).then(|| view! { <p class="muted">"These figures are the example’s, before your changes."</p> })}
                </div>
                <div class="steps">
                    <button aria-label="Step back" disabled=move || is_first && current() == 0 on:click=move |_| step(bench, false)>"←"</button>
                    <span class="muted">{move || format!("{} of {}", current() + 1, last + 1)}</span>
                    <button aria-label="Step on" disabled=move || is_final && current() == last on:click=move |_| step(bench, true)>"→"</button>
                </div>
                <FillButton name="the lesson" />
            </aside>
        })
    }
}

//! The Circuit workspace, when it has a block.

mod binding;
mod figures;
mod files;
mod inspector;
mod tabs;

use super::browser;
use super::components::{FillButton, patch_node};
use super::workbench::workbench;
use binding::Binding;
use leptos::prelude::*;
use ule_app::studies::BlockAction;
use wasm_bindgen::JsCast;

pub(super) fn workspace() -> AnyView {
    let binding = Binding::new(workbench());
    let is_open = Memo::new(move |_| binding.view().is_some());
    (move || {
        if is_open.get() { untrack(|| opened(binding)) } else { untrack(|| files::start(binding)) }
    })
    .into_any()
}

fn opened(binding: Binding) -> AnyView {
    view! {
        <main class="path circuit block">
            {drawing(binding)}
            {figures::bar(binding)}
            <div class="side">{inspector::inspector(binding)}</div>
            {tabs::tabs(binding)}
        </main>
    }
    .into_any()
}

fn drawing(binding: Binding) -> AnyView {
    let (drawing, caption) =
        (binding.part(|view| view.drawing.clone()), binding.part(|view| view.caption.clone()));
    let select = move |event: &web_sys::Event| {
        let Some((view, number)) =
            untrack(|| binding.view()).zip(browser::index_at(event, "data-gate"))
        else {
            return;
        };
        binding.keep_path();
        binding.set_view(|settings| settings.gate = view.gates.get(number).cloned());
    };
    let holder = NodeRef::<leptos::html::Div>::new();
    let shown = StoredValue::new(String::new());
    // A part of the drawing may be replaced, which would lose the keyboard's place in it.
    Effect::new(move || {
        let Some(holder) = holder.get() else { return };
        let had_focus = document()
            .active_element()
            .is_some_and(|active| holder.contains(Some(&active)) && active != **holder);
        let old = std::mem::replace(&mut *shown.write_value(), drawing.get());
        patch_node(&holder, &old, &drawing.read());
        let Some(pressed) = holder.query_selector("[aria-pressed=true]").ok().flatten() else {
            return;
        };
        let (window, gate) =
            (holder.get_bounding_client_rect(), pressed.get_bounding_client_rect());
        if gate.left() < window.left() || gate.right() > window.right() {
            holder.scroll_by_with_x_and_y(
                (gate.left() + gate.right() - window.left() - window.right()) / 2.0,
                0.0,
            );
        }
        if had_focus {
            pressed.unchecked_into::<web_sys::HtmlElement>().focus().ok();
        }
    });
    view! {
        <section class="card drawing" aria-label="The path on show">
            <div class="caption">
                <h2>{move || binding.block.read().name.clone()}</h2>
                {files::ticks(binding)}
                <span class="route muted" title=caption>{caption}</span>
                <button on:click=move |_| binding.act(BlockAction::OpenPath)>"Open in Path"</button>
            </div>
            <div
                class="block-path"
                node_ref=holder
                tabindex="0"
                role="group"
                aria-label="Its gates. The small ones are other sinks, with their slack"
                on:click=move |event| select(&event)
                on:keydown=move |event| {
                    if ["Enter", " "].contains(&&*event.key()) {
                        event.prevent_default();
                        select(&event);
                    }
                }
            ></div>
            <FillButton name="the path" />
        </section>
    }
    .into_any()
}

//! What the header's buttons open.

mod designs;
mod examples;
mod exercise;
mod export;
mod new;
pub(super) mod share;
mod shortcuts;

use super::browser;
use super::workbench::{Dialog, workbench};
use leptos::prelude::*;

impl Dialog {
    fn parts(self) -> (&'static str, fn() -> AnyView) {
        match self {
            Self::New => ("New", new::content),
            Self::Examples => ("Learn", examples::content),
            Self::Exercise => ("Make an exercise", exercise::content),
            Self::Designs => ("Your designs", designs::content),
            Self::Export => ("Export", export::content),
            Self::Share => ("Share", share::content),
            Self::Shortcuts => ("Shortcuts", shortcuts::content),
        }
    }
}

#[component]
pub(super) fn Dialogs() -> impl IntoView {
    let open = workbench().dialog;
    let node = NodeRef::<leptos::html::Dialog>::new();
    Effect::new(move || match (node.get(), open.get()) {
        (Some(node), Some(_)) => {
            node.show_modal().ok();
            // After the content has been put in.
            leptos::task::spawn_local(async {
                leptos::task::tick().await;
                browser::element("dialog [data-first]").inspect(|first| drop(first.focus()));
            });
        }
        (Some(node), None) => node.close(),
        (None, _) => {}
    });
    // The content fills the dialog, so a click on the dialog itself is one on its backdrop.
    let clicked = move |event: leptos::ev::PointerEvent| {
        if event.target() == event.current_target() {
            open.set(None);
        }
    };
    let closed = move |_| {
        if node.get_untracked().is_some_and(|node| !node.open()) {
            open.set(None);
        }
    };
    view! {
        <dialog node_ref=node aria-labelledby="dialog-title" on:close=closed on:pointerdown=clicked>
            <div class="caption">
                <h2 id="dialog-title">{move || open.get().map(|dialog| dialog.parts().0)}</h2>
                <button on:click=move |_| open.set(None)>"Close"</button>
            </div>
            <div class="content" tabindex="0">{move || open.get().map(|dialog| untrack(dialog.parts().1))}</div>
        </dialog>
    }
}

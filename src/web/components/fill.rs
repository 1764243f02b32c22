//! The button by which a panel fills the screen. The style sheet does the rest, from its state.

use crate::web::workbench::workbench;
use leptos::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

#[component]
pub(crate) fn FillButton(name: &'static str) -> impl IntoView {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let button = Some(COUNT.fetch_add(1, Ordering::Relaxed));
    let filled = workbench().filled;
    on_cleanup(move || {
        filled.try_update(|filled| filled.take_if(|number| Some(*number) == button));
    });
    let label = format!("Fill the screen with {name}");
    view! {
        <button
            class="fill"
            aria-label=label.clone()
            title=label
            aria-pressed=move || (filled.get() == button).to_string()
            on:click=move |_| filled.update(|filled| *filled = if *filled == button { None } else { button })
        ></button>
    }
    .into_any()
}

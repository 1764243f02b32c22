//! An example's few sentences, and something to try.

use super::components::Prose;
use super::workbench::workbench;
use crate::storage::gallery;
use leptos::prelude::*;

#[component]
pub(super) fn Lesson() -> impl IntoView {
    let bench = workbench();
    let id = bench.viewing(|view| view.lesson.clone());
    move || {
        let example = gallery::find(&id.get()?).ok()?;
        let text = example.lesson();
        let original = example.document.design.clone();
        Some(view! {
            <aside class="card lesson" aria-label="Lesson">
                <div class="caption">
                    <h2>{original.name.clone()}</h2>
                    <button aria-label="Close the lesson" on:click=move |_| bench.look(|view| view.lesson = None)>"×"</button>
                </div>
                <Prose text />
                <Prose text=format!("**Try it.** {}", example.exercise) />
                <Show when=move || bench.design.get() != original>
                    <p class="muted">"These figures are the example’s, before your changes."</p>
                </Show>
            </aside>
        })
    }
}

//! The course: its lessons and exercises.

use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::drawing::document_thumbnail;
use ule_app::storage::gallery;
use ule_app::storage::gallery::Example;

pub(super) fn content() -> AnyView {
    let bench = workbench();
    let card = |example: &Example| {
        let document = example.document.clone();
        let picture = document_thumbnail(&document, bench.theme.get());
        let name = document.title();
        let is_exercise = document.exercise.is_some();
        view! {
            <button data-example=example.id class:is-exercise=is_exercise on:click=move |_| bench.open(document.clone())>
                <span class="picture" aria-hidden="true" inner_html=picture></span>
                <span>{is_exercise.then(|| view! { <strong>"Exercise: "</strong> })} {name}</span>
            </button>
        }
    };
    let examples: Vec<_> = gallery::all().collect();
    let chapter = |examples: &[Example]| {
        view! {
            <h3>{examples[0].chapter}</h3>
            <div class="gallery">{examples.iter().map(card).collect_view()}</div>
        }
    };
    view! {
        <p class="muted">"A short course, from one inverter to unified logical effort. Start anywhere; the arrows lead on."</p>
        {examples.chunk_by(|a, b| a.chapter == b.chapter).map(chapter).collect_view()}
    }
    .into_any()
}

//! The gallery.

use crate::analysis::Analysis;
use crate::drawing::thumbnail;
use crate::storage::gallery::{self, Example};
use crate::web::workbench::workbench;
use leptos::prelude::*;

pub(super) fn content() -> AnyView {
    let bench = workbench();
    let card = |example: &Example| {
        let document = example.document.clone();
        let picture = thumbnail(&Analysis::new(document.design.clone()), bench.theme.get());
        let name = document.title().to_owned();
        view! {
            <button data-example=example.id on:click=move |_| bench.open(document.clone())>
                <span class="picture" aria-hidden="true" inner_html=picture></span>
                {name}
            </button>
        }
    };
    let examples: Vec<_> = gallery::all().collect();
    let group = |examples: &[Example]| {
        view! {
            <h3>{examples[0].group.clone()}</h3>
            <div class="gallery">{examples.iter().map(card).collect_view()}</div>
        }
    };
    examples.chunk_by(|a, b| a.group == b.group).map(group).collect_view().into_any()
}

//! A table, a page at a time.

use super::patched::patched;
use crate::web::browser;
use crate::web::workbench::{Exhibit, workbench};
use leptos::prelude::*;
use ule_core::formats::Table;

const ROWS_ON_A_PAGE: usize = 40;
const ROWS_ON_A_PROJECTOR: usize = 6;

#[component]
pub(crate) fn TableView(
    #[prop(into)] table: Signal<Table>,
    /// The row to mark; its page is shown unless another has been turned to since.
    #[prop(into, optional)]
    marked: Signal<Option<usize>>,
    /// Called with the index of a row that is clicked.
    #[prop(optional)]
    on_row: Option<Callback<usize>>,
    /// Called with the number of a button that is pressed.
    #[prop(optional)]
    on_button: Option<Callback<usize>>,
) -> impl IntoView {
    let bench = workbench();
    bench.exhibit(Exhibit::Table(table));
    let page = move || if bench.is_presenting.get() { ROWS_ON_A_PROJECTOR } else { ROWS_ON_A_PAGE };
    let count = Memo::new(move |_| table.read().rows.len());
    let turned = RwSignal::new(None::<(Option<usize>, usize)>);
    let rows = Memo::new(move |_| {
        let turned_to =
            turned.get().filter(|(under, _)| *under == marked.get()).map(|(_, row)| row);
        let row = turned_to.or(marked.get()).unwrap_or(0).min(count.get().saturating_sub(1));
        let first = row - row % page();
        first..(first + page()).min(count.get())
    });
    let clicked = move |event: leptos::ev::MouseEvent| {
        if let (Some(on_button), Some(button)) =
            (on_button, browser::index_at(&event, "data-button"))
        {
            on_button.run(button);
        } else if let (Some(on_row), Some(row)) = (on_row, browser::index_at(&event, "data-row")) {
            on_row.run(row);
        }
    };
    let turn = move |row: usize| turned.set(Some((marked.get_untracked(), row)));
    let title = Memo::new(move |_| table.read().title.clone());
    view! {
        <section class="table">
            <div class="caption">
                <h3>{title}</h3>
                <Show when=move || { count.get() > page() }>
                    <span class="muted">{move || format!("{}–{} of {}", rows.get().start + 1, rows.get().end, count.get())}</span>
                    <button disabled=move || rows.get().start == 0 on:click=move |_| turn(rows.get().start - 1)>"Previous"</button>
                    <button disabled=move || rows.get().end == count.get() on:click=move |_| turn(rows.get().end)>"Next"</button>
                </Show>
            </div>
            <div
                class="rows"
                class:clickable=on_row.is_some()
                tabindex="0"
                role="group"
                aria-label=title
                on:click=clicked
                node_ref=patched(move || table.read().to_html(rows.get(), marked.get()))
            ></div>
        </section>
    }
    .into_any()
}

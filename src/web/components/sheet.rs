//! A study's notes, charts and tables, with its progress.

use super::{ChartView, Pick, TableView};
use crate::web::downloads;
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Edit;
use ule_app::studies::{Download, Sheet};
use ule_core::formats::rich;

/// One item of a list in the sheet. When the list shrinks, it keeps its value until its view is
/// removed.
fn item<T: Clone + PartialEq + Send + Sync + 'static>(
    study: Study,
    list: fn(&Sheet) -> &Vec<T>,
    index: usize,
) -> Memo<T> {
    let first = list(&study.sheet.read_untracked())[index].clone();
    Memo::new(move |last| list(&study.sheet.read()).get(index).or(last).unwrap_or(&first).clone())
}

#[component]
pub(crate) fn SheetView(
    study: Study,
    /// Called for a button that is not one of the sheet's offers.
    #[prop(optional)]
    on_button: Option<Callback<usize>>,
    /// Called once an offer has been applied.
    #[prop(optional)]
    after_offer: Option<Callback<()>>,
    /// For a tab that shows the progress, and Stop, itself.
    #[prop(optional)]
    hides_progress: bool,
    /// The row of the first table to mark. A click on any of its rows is then a press of that row's
    /// button.
    #[prop(into, optional)]
    marked: Option<Signal<Option<usize>>>,
    /// In place of the study's own judgement.
    #[prop(optional)]
    is_current: Option<Signal<bool>>,
    /// Called with what is picked on the first chart.
    #[prop(optional)]
    on_pick: Option<Callback<Pick>>,
) -> impl IntoView {
    let bench = workbench();
    let sheet = study.sheet;
    let is_current =
        move || is_current.map_or_else(|| study.is_current(), |is_current| is_current.get());
    let pressed = Callback::new(move |button: usize| {
        let offer = sheet.read_untracked().offers.get(button).cloned();
        match offer {
            _ if !untrack(is_current) => {}
            Some(design) => {
                bench.apply(&Edit::Replace(design.into()));
                after_offer.into_iter().for_each(|after_offer| after_offer.run(()));
            }
            None => on_button.into_iter().for_each(|on_button| on_button.run(button)),
        }
    });
    let charts = Memo::new(move |_| sheet.read().charts.len());
    let tables = Memo::new(move |_| sheet.read().tables.len());
    let chart = move |index| view! { <ChartView chart=item(study, |sheet| &sheet.charts, index) on_pick=on_pick.filter(|_| index == 0) /> };
    let table = move |index| {
        let table = item(study, |sheet| &sheet.tables, index);
        match marked.filter(|_| index == 0) {
            Some(marked) => {
                view! { <TableView table marked on_row=pressed on_button=pressed /> }.into_any()
            }
            None => view! { <TableView table on_button=pressed /> }.into_any(),
        }
    };
    let notes = move || {
        sheet
            .read()
            .notes
            .iter()
            .map(|note| format!("<p>{}</p>", rich::html(note)))
            .collect::<String>()
    };
    let downloads = move || {
        let button = |(index, download): (usize, &Download)| {
            let save = move |_| {
                let sheet = sheet.get_untracked();
                let current = sheet.downloads.get(index).filter(|_| untrack(is_current));
                current.inspect(|download| {
                    downloads::download_text(bench, "", &download.extension, &download.text)
                });
            };
            view! { <button on:click=save>{download.label.clone()}</button> }
        };
        sheet.read().downloads.iter().enumerate().map(button).collect_view()
    };
    view! {
        <Progress study hides_progress />
        {move || sheet.read().verdict.clone().map(|verdict| view! { <p class="first-word" class:stale=move || !is_current()>{verdict}</p> })}
        <div class="warnings">
            {move || sheet.read().warnings.iter().map(|warning| view! { <p class="warning" tabindex="0"><strong>"Warning. "</strong> {warning.text.clone()}</p> }).collect_view()}
        </div>
        <div class="sheet" class:stale=move || !is_current()>
            <For each=move || 0..charts.get() key=|index| *index children=chart />
            <div class="findings">
                <For each=move || 0..tables.get() key=|index| *index children=table />
                <div class="downloads">{downloads}</div>
                <div class="notes muted" inner_html=notes></div>
            </div>
        </div>
    }
    .into_any()
}

#[component]
pub(crate) fn Progress(
    study: Study,
    #[prop(optional)] hides_progress: bool,
    #[prop(into, default = Signal::stored("Computing".to_owned()))] words: Signal<String>,
) -> impl IntoView {
    view! {
        <Show when=move || !hides_progress && study.progress.get().is_some()>
            <div class="progress" aria-busy="true">
                <label class="muted">{words} <progress value=move || study.progress.get()></progress></label>
                <button on:click=move |_| study.stop()>"Stop"</button>
            </div>
        </Show>
        <p class="problem" role="status">{study.problem}</p>
    }
    .into_any()
}

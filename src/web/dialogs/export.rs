//! The drawing, and each chart and table on screen, as a file.

use crate::web::components::{SheetView, TextField};
use crate::web::downloads;
use crate::web::jobs::Study;
use crate::web::workbench::{Exhibit, Workbench, workbench};
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::charts::{Theme, paint};
use ule_app::csv::to_csv;
use ule_app::drawing::{Layout, Schematic};
use ule_app::studies::Task;
use ule_core::formats::rich;
use ule_report::analysis::Method;
use ule_report::stages::stage_table;

const CHART_SIZE: (f64, f64) = (640.0, 380.0);

/// A button's label, the file's extension, and what makes its text. A PNG is drawn from SVG text.
type Format = (&'static str, &'static str, Arc<dyn Fn() -> String + Send + Sync>);

fn as_text(
    label: &'static str,
    extension: &'static str,
    text: impl Fn() -> String + Send + Sync + 'static,
) -> Format {
    (label, extension, Arc::new(text))
}

fn as_pictures(svg: impl Fn() -> String + Copy + Send + Sync + 'static) -> Vec<Format> {
    vec![as_text("SVG", "svg", svg), as_text("PNG", "png", svg)]
}

fn schematic(bench: Workbench) -> String {
    let analysis = bench.analysis.get();
    let units = bench.units.get();
    Schematic::still(&analysis, &Layout::new(&analysis.design), &units, Theme::Light).to_file(1.0)
}

fn row(bench: Workbench, title: &str, formats: Vec<Format>) -> AnyView {
    let title = rich::plain(title);
    let button = |(label, extension, text): Format| {
        let what = title.clone();
        let save = move |_| match extension {
            "png" => downloads::download_png(bench, what.clone(), untrack(|| text())),
            _ => downloads::download_text(bench, &what, extension, &untrack(|| text())),
        };
        view! { <button aria-label=format!("{title} as {label}") on:click=save>{label}</button> }
    };
    view! { <div class="entry"><p>{title.clone()}</p> {formats.into_iter().map(button).collect_view()}</div> }
        .into_any()
}

pub(super) fn content() -> AnyView {
    let bench = workbench();
    if bench.hides_answers.get() {
        return view! {
            <div class="caption">
                <p>"While the answers are hidden, only the question can be printed."</p>
                <button on:click=|_| drop(window().print())>"Print"</button>
            </div>
        }
        .into_any();
    }
    // Beside a circuit or a block, the document's path is not what is on screen.
    let (is_path, is_block) = bench.editor.with_untracked(|editor| {
        (editor.document().shows_path(), editor.document().shown_block().is_some())
    });
    let mut items = Vec::from_iter(
        is_path.then(|| ("Drawing".to_owned(), as_pictures(move || schematic(bench)))),
    );
    let stages =
        Signal::derive(move || stage_table(&bench.analysis.get(), Method::Ule, &bench.units.get()));
    for exhibit in bench.exhibits.get().into_iter().chain(is_path.then_some(Exhibit::Table(stages)))
    {
        let (title, formats) = match exhibit {
            Exhibit::Table(table) => (
                table.read().title.clone(),
                vec![as_text("CSV", "csv", move || to_csv(&table.read()))],
            ),
            Exhibit::Circuit(drawing) => (
                "Circuit".into(),
                as_pictures(move || {
                    drawing.get().map(|drawing| drawing.diagram.to_file()).unwrap_or_default()
                }),
            ),
            Exhibit::Chart(chart) => {
                let mut formats =
                    as_pictures(move || paint::svg(&chart.read(), CHART_SIZE, Theme::Light));
                formats.push(as_text("CSV", "csv", move || to_csv(&chart.read().to_table())));
                (chart.read().title.clone(), formats)
            }
        };
        if items.iter().all(|(listed, _)| *listed != title) {
            items.push((title, formats));
        }
    }
    view! {
        <p class="muted">"The charts and tables are those of the open tab."</p>
        {items.into_iter().map(|(title, formats)| row(bench, &title, formats)).collect_view()}
        {is_block.then(|| view! { <p>"Tcl, Verilog and SPEF are saved from the list of changes, beside the drawing."</p> })}
        {if is_path { of_the_path() } else { view! { <p>"For a SPICE deck or a report, first open one path in the Path workspace."</p> }.into_any() }}
    }
    .into_any()
}

fn of_the_path() -> AnyView {
    let bench = workbench();
    let deck = match (bench.design.read().has_cells(), bench.has_own_card()) {
        (true, _) => ().into_any(),
        (_, true) => view! { <p>"For an ngspice deck with your open model card, run Waveforms in the Simulation tab and download it there."</p> }.into_any(),
        _ => view! { <Deck /> }.into_any(),
    };
    view! {
        {deck}
        <div class="entry">
            <p>"A report with the drawing, the tables and the working"</p>
            <button on:click=|_| drop(window().print())>"Print"</button>
        </div>
    }
    .into_any()
}

#[component]
fn Deck() -> impl IntoView {
    let bench = workbench();
    let card = bench.viewing(|view| view.card.clone());
    let set_card = move |name: String| -> ule_core::error::Result<()> {
        bench.set_view(|view| view.card = name.trim().into());
        Ok(())
    };
    view! {
        <div class="entry"><p>"An ngspice deck of the path at ULE’s sizes"</p></div>
        <TextField label="Model card" value=card placeholder="its file name" on_commit=set_card />
        <SheetView study=Study::following(move || Task::Deck(card.get())) />
    }
}

//! `ule verify`.

use super::output::Output;
use super::spice::Arguments;
use super::{input, time};
use serde_json::json;
use ule_core::delay::{Model, Needs};
use ule_core::error::Result;
use ule_core::formats::number::signed_percent;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Design, Edge};
use ule_core::timing::{Graph, Timing};
use ule_spice::{Program, deck, simulate};

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let design = arguments.design.read()?;
    let process = arguments.card.process(&design.technology)?;
    let sizes = design.size().ule.sizes();
    // A design that makes a deck is not why ngspice fails on it.
    deck::write(&design, &sizes, &process).map_err(|error| arguments.design.blame(error))?;
    let blame = |error| match &arguments.card.card {
        Some(card) => input::in_file(card, &error),
        None => arguments.design.blame(error),
    };
    let mut timings =
        vec![("ngspice", simulate(&Program, &design, &sizes, &process).map_err(blame)?)];
    let mut text = match process.card {
        None => "With no --card, ngspice ran the simple built-in device model, which is no real process.\n".to_owned(),
        Some(_) => String::new(),
    };
    let mut json = json!({"ngspice": time::describe(&timings[0].1, true)});
    for &model in Model::ALL.iter().filter(|model| model.needs() != Needs::Cells) {
        match Graph::of_path(&design, model, &sizes).map(|graph| graph.timed_arcs()) {
            Ok(timing) => {
                json[model.about().key] = time::describe(&timing, model.about().has_slew);
                timings.push((model.about().key, timing));
            }
            Err(error) => text += &format!("Left out {}: {error}.\n", model.label()),
        }
    }
    let tables = Edge::BOTH.map(|edge| side_by_side(&design, &timings, edge).to_text());
    text += &format!("A rising input:\n{}\nA falling input:\n{}", tables[0], tables[1]);
    Ok(Output { text, json })
}

fn side_by_side(design: &Design, timings: &[(&str, Timing)], edge: Edge) -> Table {
    let time = Units::natural(&design.technology).absolute().time();
    let headings = ["stage".to_owned(), "gate".into()]
        .into_iter()
        .chain(timings.iter().map(|(name, _)| heading(name, time)));
    let row = |first: Cell, gate: String, cell: &dyn Fn(&Timing) -> Cell| {
        [first, Cell::Text(gate)]
            .into_iter()
            .chain(timings.iter().map(|(_, timing)| cell(timing)))
            .collect::<Vec<_>>()
    };
    let stages = design.stages.iter().enumerate();
    let stages = stages.map(|(index, stage)| {
        row(Cell::Count(index + 1), stage.gate.label(), &|timing| {
            Cell::Figure(timing[edge][index].delay_ps)
        })
    });
    let simulated_ps = timings[0].1.delays_ps()[edge];
    Table::new("", headings).with_rows(stages.chain([
        row(Cell::text("path"), String::new(), &|timing| Cell::Figure(timing.delays_ps()[edge])),
        row(Cell::text("error"), String::new(), &|timing| {
            Cell::Text(signed_percent(timing.delays_ps()[edge] / simulated_ps - 1.0))
        }),
    ]))
}

//! Each reader, followed by what is done with its result. `target.rs` fuzzes these, and a test
//! replays what it has found.

use std::sync::LazyLock;
use ule_app::editor::Document;
use ule_app::exercises::{Marked, numbers};
use ule_app::storage::{link, record};
use ule_app::studies::OwnCard;
use ule_core::formats::source::Location;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{circuit, design, function, json, pasted, quantity, text, typed_path};
use ule_core::model::{Design, Technology};
use ule_report::analysis::Analysis;
use ule_report::block::{remarks, worst_endpoints_table};
use ule_report::cells::Choices;
use ule_report::elmore::{Convention, StageCircuit};
use ule_report::power::Power;
use ule_spice::card::Card;
use ule_sta::block::repair::{RepairOptions, repair};
use ule_sta::block::{ConstraintInput, Figures, OpenBlock, Source, Sources, example, export};
use ule_sta::formats::liberty::Truth;
use ule_sta::formats::{liberty, timing_report};
use ule_sta::library::Library;
use ule_sta::netlist;

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    liberty::read(include_bytes!("seeds/liberty/small.lib"), Location::nowhere(), &|_| {})
        .and_then(Library::new)
        .expect("a valid seed")
});

fn use_design(design: &Design) {
    assert!(design.size().ule.delay_ps.is_finite());
    assert!(Design::from_json(&design.to_json()).is_ok());
    let units = Units::natural(&design.technology);
    let analysis = Analysis::new(design.clone());
    assert!(Power::of_path(&analysis).energy_fj().is_finite());
    assert!(
        StageCircuit::new(&analysis, 0)
            .delays_ps(Convention::Elmore)
            .iter()
            .all(|delay_ps| delay_ps.is_finite())
    );
    let choices = Choices::new(design, None, false, Default::default(), &|_| {});
    choices.and_then(|choices| choices.exports(&choices.advice(&units)?)).ok();
}

fn use_document(document: &Document) {
    if let Some(exercise) = &document.exercise {
        let analysis = Analysis::new(document.design.clone());
        Marked::new(exercise, &document.view.attempt, &analysis, &document.units());
        numbers::question(exercise, &analysis, &document.units());
        numbers::changes(exercise, &analysis, &document.units());
        numbers::with_new_numbers(document).ok();
    }
}

/// A small block, with one of its files replaced.
fn use_block(place: usize, bytes: &[u8]) -> bool {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        liberty::read(&example::files(1)[0].1, Location::nowhere(), &|_| {})
            .and_then(Library::new)
            .expect("a valid example")
    });
    let mut files: [&[u8]; 4] = [
        b"",
        include_bytes!("block.v"),
        include_bytes!("seeds/sdc/all.sdc"),
        include_bytes!("seeds/spef/all.spef"),
    ];
    files[place] = bytes;
    let [_, netlist, sdc, spef] = files.map(|bytes| Source { name: "", bytes });
    let sources = Sources {
        netlist,
        options: Default::default(),
        constraint_input: ConstraintInput::Sdc(sdc),
        spef: Some(spef),
    };
    let Ok(mut open) = OpenBlock::new(sources, &LIBRARY, &|_| {}) else { return false };
    let before = Figures::of(&open.timer);
    assert!(
        [before.summary.wns_ps.early, before.summary.wns_ps.late]
            .iter()
            .flatten()
            .all(|slack_ps| slack_ps.is_finite())
    );
    repair(&mut open.timer, RepairOptions { adds_buffers: true, recovers_area: false }, &|_| {});
    assert!(open.timer.summary().tns_ps.late >= before.summary.tns_ps.late);
    worst_endpoints_table(&open.timer, ule_core::model::EarlyLate::Late, 3);
    assert!(open.verilog(&LIBRARY, &remarks(&open, &before)).is_ok());
    ule_sta::formats::spef::read(&export::spef(open.timer.block()), |_, _, _| {})
        .expect("its own SPEF");
    true
}

/// Panics if the reader does, or if what it accepts cannot be used. Says whether it accepted the
/// bytes.
pub fn run(reader: &str, bytes: &[u8]) -> bool {
    let text = text::decode(bytes).unwrap_or_default();
    let technology = Technology::ule_65nm();
    let units = Units::natural(&technology);
    match reader {
        "design" => json::parse(&text)
            .and_then(|value| design::read_with(&value, Some(LIBRARY.cells())))
            .inspect(use_design)
            .is_ok(),
        "link" => {
            link::read(&text).is_some_and(|document| document.is_ok())
                || json::parse(&text)
                    .and_then(|value| record::read(&value))
                    .inspect(use_document)
                    .is_ok()
        }
        "fields" => {
            let kinds = [
                Quantity::Length,
                Quantity::Capacitance,
                Quantity::ResistancePerLength,
                Quantity::Size,
            ];
            let values = kinds
                .iter()
                .flat_map(|&kind| quantity::parse(&text, kind, &units))
                .inspect(|value| assert!(value.is_finite()));
            (values.count() > 0)
                | typed_path::read(&text, None).inspect(use_design).is_ok()
                | function::read(&text, true)
                    .inspect(|gate| assert!(gate.validate(&technology).is_ok()))
                    .is_ok()
                | pasted::read(&text).is_ok()
                | Truth::parse(&text).inspect(|truth| _ = truth.shape()).is_ok()
        }
        "liberty" => {
            liberty::read(bytes, Location::nowhere(), &|_| {}).and_then(Library::new).is_ok()
        }
        "card" => {
            OwnCard::open(&[("card.sp".into(), bytes.to_vec())]);
            Card::read(bytes, Location::nowhere(), None, None)
                .and_then(|card| card.transistor("nmos", "n"))
                .is_ok()
        }
        "report" => timing_report::read(&text)
            .and_then(|paths| LIBRARY.import(&paths, 0))
            .inspect(|imported| use_design(&imported.design))
            .is_ok(),
        "netlist" => netlist::read(
            bytes,
            "",
            Some(&LIBRARY),
            &technology,
            Default::default(),
            &Default::default(),
        )
        .inspect(|circuit| {
            assert!(circuit::read(&circuit::write(circuit), None).is_ok());
            let network = ule_core::delay::Network::new(circuit);
            assert!(
                !ule_core::timing::TimedCircuit::new(circuit, &network).critical_route().is_empty()
            );
        })
        .is_ok(),
        "sdc" => use_block(2, bytes),
        "spef" => use_block(3, bytes),
        _ => panic!("there is no reader called {reader}"),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn seeds_are_accepted_and_findings_no_longer_panic() {
        let list = |folder: &std::path::Path| {
            std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
        };
        for folder in list(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds").as_ref()) {
            for file in list(&folder) {
                let is_accepted = super::run(
                    folder.file_name().unwrap().to_str().unwrap(),
                    &std::fs::read(&file).unwrap(),
                );
                assert!(
                    is_accepted
                        || file.file_name().unwrap().to_str().unwrap().starts_with("found-"),
                    "{file:?}"
                );
            }
        }
    }
}

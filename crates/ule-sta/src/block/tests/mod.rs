//! Blocks beside OpenSTA and Yosys, with the example's library and a few cells more.

mod constraints;
mod doubts;
mod edits;
mod files;

use super::{ConstraintInput, OpenBlock, Source, Sources, example};
use crate::formats::liberty;
use crate::library::Library;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;
use ule_core::error::Result;
use ule_core::formats::source::Location;
use ule_core::model::EarlyLate;

const MORE_CELLS: &str = include_str!("../../../../../tests/data/block/more_cells.lib");
const NETLIST: &str = include_str!("../../../../../tests/data/block/clocks.v");
const SLACKS: &str = include_str!("../../../../../tests/data/block/slacks.tcl");

#[derive(Clone)]
struct Files {
    netlist: String,
    sdc: String,
    spef: Option<String>,
}

fn liberty_text() -> String {
    let text = String::from_utf8(example::files(1)[0].1.clone()).unwrap();
    format!("{}{MORE_CELLS}}}\n", text.trim_end().strip_suffix('}').unwrap())
}

fn library() -> Library {
    Library::new(liberty::read(liberty_text().as_bytes(), Location::nowhere(), &|_| {}).unwrap())
        .unwrap()
}

fn run(folder: &std::path::Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    let log = [output.stdout, output.stderr]
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        .concat();
    assert!(output.status.success() && !log.contains("Error"), "{log}");
    log
}

impl Files {
    fn example(lanes: usize) -> Self {
        let [_, netlist, sdc, spef] =
            example::files(lanes).map(|(_, bytes)| String::from_utf8(bytes).unwrap());
        Self { netlist, sdc, spef: Some(spef) }
    }

    fn of_clocks(sdc: &str) -> Self {
        Self { netlist: NETLIST.into(), sdc: sdc.into(), spef: None }
    }

    fn open(&self, library: &Library) -> Result<OpenBlock> {
        fn source<'a>(name: &'a str, text: &'a str) -> Source<'a> {
            Source { name, bytes: text.as_bytes() }
        }
        let constraint_input = ConstraintInput::Sdc(source("a.sdc", &self.sdc));
        let spef = self.spef.as_ref().map(|text| source("a.spef", text));
        OpenBlock::new(
            Sources {
                netlist: source("a.v", &self.netlist),
                options: Default::default(),
                constraint_input,
                spef,
            },
            library,
            &|_| {},
        )
    }

    fn written(&self) -> PathBuf {
        let folder = std::env::temp_dir().join(format!(
            "ule-{}-{:?}",
            std::process::id(),
            std::thread::current().id()
        ));
        std::fs::create_dir_all(&folder).unwrap();
        let spef = self.spef.clone().unwrap_or_default();
        for (name, text) in [
            ("a.lib", &liberty_text()),
            ("a.v", &self.netlist),
            ("a.sdc", &self.sdc),
            ("a.spef", &spef),
        ] {
            std::fs::write(folder.join(name), text).unwrap();
        }
        folder
    }

    /// Each endpoint's slack, by `max` or `min` and its name. `changes` is Tcl that is run before
    /// the wires are read.
    fn in_opensta(&self, top: &str, changes: &str) -> BTreeMap<String, f64> {
        let folder = self.written();
        let wires =
            if self.spef.is_some() { "read_spef -max a.spef\nread_spef -min a.spef" } else { "" };
        let script = format!(
            "read_liberty a.lib\nread_verilog a.v\nlink_design {top}\n{changes}\n\
             set_operating_conditions -analysis_type on_chip_variation\nsource a.sdc\n{wires}\n{SLACKS}"
        );
        std::fs::write(folder.join("run.tcl"), script).unwrap();
        let log = run(&folder, "sta", &["-no_splash", "-no_init", "-exit", "run.tcl"]);
        std::fs::remove_dir_all(folder).unwrap();
        let lines = log.lines().filter_map(|line| line.strip_prefix("SLACK ")?.rsplit_once(' '));
        lines.map(|(name, slack_ps)| (name.into(), slack_ps.parse().unwrap())).collect()
    }
}

fn slacks(open: &OpenBlock) -> BTreeMap<String, f64> {
    let timer = &open.timer;
    let of_checks = |(early_late, name): (EarlyLate, &'static str)| {
        timer.endpoints.iter().filter_map(move |endpoint| {
            Some((
                format!("{name} {}", timer.block().pin_name(endpoint.pin)),
                endpoint.slack_ps(early_late)?,
            ))
        })
    };
    [(EarlyLate::Late, "max"), (EarlyLate::Early, "min")].into_iter().flat_map(of_checks).collect()
}

/// Each endpoint at which the two are not within `most_ps`, or are not numbers.
fn differences(
    ours: &BTreeMap<String, f64>,
    theirs: &BTreeMap<String, f64>,
    most_ps: f64,
) -> Vec<String> {
    assert!(!theirs.is_empty());
    let names: std::collections::BTreeSet<_> = ours.keys().chain(theirs.keys()).collect();
    let differs = |name: &&String| {
        !ours.get(*name).zip(theirs.get(*name)).is_some_and(|(a, b)| (a - b).abs() <= most_ps)
    };
    names
        .into_iter()
        .filter(differs)
        .map(|name| format!("{name}: {:.1?} against {:.1?}", ours.get(name), theirs.get(name)))
        .collect()
}

//! A design's slacks in OpenSTA, with or without a set of changes.

use super::opensta::run;
use super::{data, scratch};
use std::collections::BTreeMap;
use std::io::Read;

/// A file of the small cases, such as `wire/path.rpt`.
pub fn case(name: &str) -> String {
    format!("{}/tests/data/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A copy in `folder`, unpacked, since OpenSTA may not read gzip.
pub fn plain(path: &str, folder: &str) -> String {
    let Some(name) = path.rsplit('/').next().and_then(|name| name.strip_suffix(".gz")) else {
        return path.into();
    };
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap())
        .read_to_end(&mut bytes)
        .unwrap();
    std::fs::write(format!("{folder}/{name}"), bytes).unwrap();
    format!("{folder}/{name}")
}

#[derive(Clone)]
pub struct Block {
    /// For its own files.
    pub folder: String,
    pub netlist: String,
    pub top: String,
    pub libraries: Vec<String>,
    pub sdc: String,
    pub spef: Option<String>,
}

/// In ps.
#[derive(Debug)]
pub struct Slacks {
    pub ends: BTreeMap<String, f64>,
    pub hold_ends: BTreeMap<String, f64>,
    pub worst: f64,
    pub total: f64,
    pub worst_hold: f64,
    pub slew_violations: usize,
}

const SLACKS: &str = concat!(
    include_str!("../data/block/slacks.tcl"),
    "report_check_types -max_transition -all_violators"
);

/// Each routed design's files, its period, and what a greedy search in OpenSTA reaches.
pub fn routed_entries() -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(data("designs/designs.json")).unwrap()).unwrap()
}

impl Block {
    /// One of the small cases, with its own library or else with sky130.
    pub fn of_case(name: &str) -> Self {
        let folder = scratch(
            &format!("case-{name}-{:?}", std::thread::current().id()).replace(['(', ')'], ""),
        );
        let of_case = |file: &str| {
            Some(case(&format!("{name}/{file}"))).filter(|path| std::fs::exists(path).unwrap())
        };
        let library = of_case("tiny.lib")
            .unwrap_or_else(|| plain(&data("liberty/sky130hd_tt.lib.gz"), &folder));
        let [netlist, sdc] = ["design.v", "design.sdc"].map(|file| case(&format!("{name}/{file}")));
        Self {
            folder,
            netlist,
            top: "top".into(),
            libraries: vec![library],
            sdc,
            spef: of_case("design.spef"),
        }
    }

    /// The routed designs of the data folder, by name. `test` keeps their files apart from other
    /// tests'.
    pub fn routed(test: &str) -> Vec<(String, Self)> {
        let block = |(name, entry): (&String, &serde_json::Value)| {
            let folder = scratch(&format!("{test}-{name}"));
            let file = |path: &serde_json::Value| plain(&data(path.as_str().unwrap()), &folder);
            let block = Self {
                netlist: file(&entry["netlist"]),
                top: entry["top"].as_str().unwrap().into(),
                libraries: entry["liberty"].as_array().unwrap().iter().map(file).collect(),
                sdc: file(&entry["sdc"]),
                spef: Some(file(&entry["spef"])),
                folder,
            };
            (name.clone(), block)
        };
        routed_entries().as_object().unwrap().iter().map(block).collect()
    }

    pub fn liberty_flags(&self) -> Vec<&str> {
        self.libraries.iter().flat_map(|file| ["--liberty", file]).collect()
    }

    /// OpenSTA's output for some commands. The changes come before the wires, which it reduces as
    /// it reads them.
    pub fn run(&self, changes: &str, commands: &str) -> String {
        let mut script: String =
            self.libraries.iter().map(|file| format!("read_liberty {{{file}}}\n")).collect();
        script +=
            &format!("read_verilog {{{}}}\nlink_design {}\n{changes}\n", self.netlist, self.top);
        script += &format!(
            "set_operating_conditions -analysis_type on_chip_variation\nsource {{{}}}\n",
            self.sdc
        );
        script.extend(
            self.spef
                .iter()
                .map(|spef| format!("read_spef -max {{{spef}}}\nread_spef -min {{{spef}}}\n")),
        );
        run(&self.folder, &(script + commands))
    }

    pub fn slacks(&self, changes: &str) -> Slacks {
        let log = self.run(changes, SLACKS);
        let [ends, hold_ends] = ["SLACK max ", "SLACK min "].map(|prefix| {
            let lines = log.lines().filter_map(|line| line.strip_prefix(prefix)?.rsplit_once(' '));
            lines
                .map(|(end, slack)| (end.to_owned(), slack.parse().unwrap()))
                .collect::<BTreeMap<_, f64>>()
        });
        assert!(!ends.is_empty(), "OpenSTA timed no endpoint:\n{log}");
        let least =
            |ends: &BTreeMap<String, f64>| ends.values().copied().fold(f64::INFINITY, f64::min);
        Slacks {
            worst: least(&ends),
            total: ends.values().map(|slack| slack.min(0.0)).sum(),
            worst_hold: least(&hold_ends),
            slew_violations: log.matches("(VIOLATED)").count(),
            ends,
            hold_ends,
        }
    }

    /// `ule` with these arguments and `--tcl`: its result, and the script.
    pub fn advice(
        &self,
        arguments: &[&str],
        input: &serde_json::Value,
    ) -> (serde_json::Value, String) {
        let tcl = format!("{}/changes.tcl", self.folder);
        let result = super::ule_json(&[arguments, &["--tcl", &tcl]].concat(), input);
        (result, std::fs::read_to_string(tcl).unwrap())
    }

    pub fn circuit_advice(&self, flags: &[&str]) -> (serde_json::Value, String) {
        self.advice(
            &[&["circuit", &self.netlist], &self.liberty_flags()[..], flags].concat(),
            &serde_json::Value::Null,
        )
    }

    pub fn import(&self, report: &str, flags: &[&str]) -> serde_json::Value {
        let arguments = [&["import", "-", "--json"], &self.liberty_flags()[..], flags].concat();
        serde_json::from_str(&super::ule_text(&arguments, report)).unwrap()
    }

    /// `import`, and then `cells` with these flags.
    pub fn path_advice(&self, report: &str, flags: &[&str]) -> (serde_json::Value, String) {
        self.advice(&[&["cells", "-"], flags].concat(), &self.import(report, &[])["design"])
    }

    /// The worst slack at the start, and after each round of reporting the worst path and taking
    /// the advice on it.
    pub fn repeated_advice(&self, rounds: usize, flags: &[&str]) -> Vec<f64> {
        let mut changes = String::new();
        let mut worst = vec![self.slacks("").worst];
        for _ in 0..rounds {
            let report = self.run(&changes, "report_checks -digits 4 -fields {input cap slew net}");
            changes += &self.path_advice(&report, flags).1;
            worst.push(self.slacks(&changes).worst);
        }
        worst
    }

    /// The same block with its clock ideal.
    pub fn with_ideal_clock(self) -> Self {
        let (sdc, text) =
            (format!("{}/ideal.sdc", self.folder), std::fs::read_to_string(&self.sdc).unwrap());
        let kept: Vec<_> =
            text.lines().filter(|line| !line.contains("set_propagated_clock")).collect();
        std::fs::write(&sdc, kept.join("\n")).unwrap();
        Self { sdc, ..self }
    }
}

//! Libraries, reports and circuits that are easy to misread, each with its value from OpenSTA or
//! from the report.

use crate::common::judge::{Block, case};
use crate::common::opensta::{arrivals, path_script};
use crate::common::{assert_close, gzipped, library, number, refusal, scratch, ule_json, ule_text};
use serde_json::{Value, json};

fn read(name: &str) -> String {
    std::fs::read_to_string(case(name)).unwrap()
}

fn flags(libraries: &[String]) -> Vec<&str> {
    libraries.iter().flat_map(|file| ["--liberty", file]).collect()
}

fn timed(name: &str, libraries: &[String]) -> Value {
    ule_json(
        &[&["time", &case(&format!("{name}/path.json"))], &flags(libraries)[..]].concat(),
        &Value::Null,
    )
}

fn imported(report: impl AsRef<[u8]>, libraries: &[String]) -> Value {
    serde_json::from_str(&ule_text(
        &[&["import", "-", "--json"], &flags(libraries)[..]].concat(),
        report,
    ))
    .unwrap()
}

#[track_caller]
fn assert_edges(timed: &Value, expected: [f64; 2], what: &str) {
    for (key, expected) in ["rise_ps", "fall_ps"].into_iter().zip(expected) {
        assert_close(number(&timed[key]), expected, 1e-4, what);
    }
}

#[test]
fn libraries_give_opensta_s_delays() {
    for (name, libraries, expected) in [
        ("three_state", &["tiny"][..], [148.56, 81.6]),
        ("three_state", &["no_sense"], [78.56, 151.6]),
        ("include_file", &["tiny"], [51.04, 53.2]),
        ("output_cap", &["tiny"], [93.04, 86.8]),
        ("thresholds", &["wide", "narrow"], [169.2, 196.4]),
        ("thresholds", &["narrow", "wide"], [169.2, 196.4]),
        ("k_factors", &["tiny"], [89.13, 80.08]),
    ] {
        let libraries: Vec<_> =
            libraries.iter().map(|file| case(&format!("{name}/{file}.lib"))).collect();
        assert_edges(&timed(name, &libraries), expected, name);
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn other_factors_and_thresholds_agree_with_opensta_as_a_path_and_as_a_circuit() {
    let factors = "k_volt_rise_transition : -2; k_process_cell_fall : 1; operating_conditions (hot) { process : 1.2; voltage : 0.9;";
    let scaled = read("k_factors/tiny.lib")
        .replace("operating_conditions (hot) { process : 1; voltage : 1;", factors);
    let shifted = read("thresholds/narrow.lib").replace(
        "input_threshold_pct_rise : 50; input_threshold_pct_fall : 50",
        "input_threshold_pct_rise : 40; input_threshold_pct_fall : 65",
    );
    for (name, texts) in [
        ("k_factors", vec![scaled]),
        ("thresholds", vec![read("thresholds/wide.lib"), shifted]),
        ("output_cap", vec![read("output_cap/tiny.lib")]),
    ] {
        let libraries = texts
            .iter()
            .enumerate()
            .map(|(index, text)| library::written(&format!("{name}-{index}"), text));
        let [netlist, sdc] = ["v", "sdc"].map(|kind| case(&format!("{name}/design.{kind}")));
        let block = Block {
            folder: scratch(name),
            netlist,
            top: "top".into(),
            libraries: libraries.collect(),
            sdc,
            spef: None,
        };
        let longest_ps = |slew_ps: u8| {
            let report = block.run(
                "",
                &format!("set_input_transition {slew_ps} a\nreport_checks -digits 4 -fields {{input cap slew}}"),
            );
            (number(&imported(&report, &block.libraries)["reported_delay_ps"]), report)
        };
        let (theirs_ps, report) = longest_ps(20);
        let ours = timed(name, &block.libraries);
        assert_close(number(&ours["rise_ps"]).max(number(&ours["fall_ps"])), theirs_ps, 1e-5, name);
        assert_close(
            number(&imported(report, &block.libraries)["delay_ps"]),
            theirs_ps,
            1e-4,
            name,
        );
        let circuit = block.circuit_advice(&["--load-ff", "20", "--driver-size", "1e9"]).0;
        assert_close(number(&circuit["with_slew"]["given_delay_ps"]), longest_ps(0).0, 1e-5, name);
    }
}

#[test]
fn what_a_library_lacks_is_said() {
    assert!(
        refusal(&["library", "-"], read("include_file/tiny.lib"))
            .contains("include_file \"more.lib\"")
    );
    let looped =
        library::written("looped", read("include_file/tiny.lib").replace("more.lib", "cells.lib"));
    assert!(refusal(&["library", &looped], "").contains("include itself"));
    let slewless: Vec<_> = read("output_cap/tiny.lib")
        .lines()
        .filter(|line| !line.contains("_transition ("))
        .map(String::from)
        .collect();
    let slewless = library::written("slewless", slewless.join("\n"));
    assert!(ule_text(&["library", &slewless], "").contains("slew is taken as zero"));
    assert!(
        timed("output_cap", &[slewless])["warnings"].to_string().contains("no transition table")
    );
}

#[test]
fn reports_give_their_own_delays() {
    for (report, libraries, delay_ps, stages) in [
        ("units/path.rpt", &["ns_pf"][..], 68.56, 2),
        ("units/path.rpt", &["ns_pf", "ps_ff"], 68.56, 2),
        ("units/path.rpt", &["ps_ff", "ns_pf"], 68.56, 2),
        ("clock_name/path.rpt", &["tiny"], 86.12, 3),
        ("clock_name/port.rpt", &["tiny"], 68.56, 2),
        ("three_state/path.rpt", &["tiny"], 148.56, 2),
        ("inout_pad/path.rpt", &["tiny"], 151.6, 2),
        ("reports/path.rpt.gz", &["tiny"], 68.56, 2),
    ] {
        let folder = report.split('/').next().unwrap();
        let libraries: Vec<_> =
            libraries.iter().map(|file| case(&format!("{folder}/{file}.lib"))).collect();
        let result = imported(std::fs::read(case(report)).unwrap(), &libraries);
        assert_close(number(&result["reported_delay_ps"]), delay_ps, 1e-6, report);
        assert_close(number(&result["delay_ps"]), delay_ps, 1e-6, report);
        assert_eq!(result["design"]["stages"].as_array().unwrap().len(), stages, "{report}");
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_report_may_be_in_any_units() {
    let block = Block {
        libraries: vec![case("units/ps_ff.lib"), case("units/ns_pf.lib")],
        ..Block::of_case("vt")
    };
    let block = Block { netlist: case("units/design.v"), sdc: case("units/design.sdc"), ..block };
    for (time, load) in [("ps", "fF"), ("ns", "pF"), ("ps", "pF"), ("ns", "fF")] {
        for fields in ["input cap slew", "cap slew", ""] {
            let report = block.run(
                "",
                &format!(
                    "set_cmd_units -time {time} -capacitance {load}\nreport_checks -digits 5 -fields {{{fields}}}"
                ),
            );
            for libraries in [&block.libraries[..], &block.libraries[1..]] {
                let result = imported(&report, libraries);
                assert_close(
                    number(&result["reported_delay_ps"]),
                    68.56,
                    1e-3,
                    format!("{time} {load} {fields}"),
                );
                assert_close(
                    number(&result["delay_ps"]),
                    68.56,
                    1e-3,
                    format!("{time} {load} {fields}"),
                );
                assert_close(number(&result["paths"][0]["slack_ps"]), 931.44, 1e-3, "slack");
            }
        }
    }
}

#[test]
fn a_report_that_the_tables_do_not_explain_is_not_copied() {
    let slower = read("reports/path.rpt")
        .replace("15.2000", "22.8000")
        .replace("53.3600", "80.0400")
        .replace("68.5600", "102.8400");
    let result = imported(slower, &[case("reports/tiny.lib")]);
    assert_close(number(&result["delay_ps"]), 68.56, 1e-6, "by the tables");
    assert!(result["warnings"][0].as_str().unwrap().contains("differ from the report by −33%"));
}

#[test]
fn a_stamp_before_each_line_changes_nothing() {
    let libraries = [case("reports/tiny.lib")];
    for report in [read("reports/path.rpt"), read("reports/genus.rpt")] {
        let stamped: String = report
            .lines()
            .zip(58..)
            .map(|(line, second)| format!("[2026-12-19 10:{second}] {line}\n"))
            .collect();
        assert_eq!(imported(stamped, &libraries), imported(report, &libraries));
    }
}

#[test]
fn cadence_reports_load_in_each_of_their_forms() {
    let libraries = [case("reports/tiny.lib")];
    let genus = imported(read("reports/genus.rpt"), &libraries);
    assert_eq!(
        (number(&genus["reported_delay_ps"]), number(&genus["paths"][0]["slack_ps"])),
        (69.0, 931.0)
    );
    assert_close(number(&genus["delay_ps"]), 68.56, 1e-6, "Genus");
    let innovus = include_str!("../../fuzz/seeds/report/innovus.rpt");
    let libraries = [library::written("innovus", library::text())];
    for path in ["1", "2", "3"] {
        let arguments = ["import", "-", "--json", "--liberty", &libraries[0], "--path", path];
        let result: Value = serde_json::from_str(&ule_text(&arguments, innovus)).unwrap();
        let gates: Vec<_> = result["design"]["stages"]
            .as_array()
            .unwrap()
            .iter()
            .map(|stage| &stage["gate"])
            .collect();
        assert_eq!(
            gates
                .iter()
                .map(|gate| format!(
                    "{}/{}",
                    gate["instance"].as_str().unwrap(),
                    gate["pin"].as_str().unwrap()
                ))
                .collect::<Vec<_>>(),
            ["core/launch_reg/CK", "U7/B"]
        );
        assert_eq!(
            (number(&result["reported_delay_ps"]), number(&result["paths"][0]["slack_ps"])),
            (168.0, -8.0),
            "{path}"
        );
        assert_close(number(&result["delay_ps"]), 168.0, 0.01, path);
    }
    assert!(
        refusal(&["import", "-", "--liberty", &libraries[0]], &innovus[..900]).contains("cut off")
    );
}

#[test]
#[ignore = "needs ngspice"]
fn every_kind_of_file_may_be_gzipped() {
    let folder = scratch("gzipped");
    let packed = |name: &str, path: String| {
        std::fs::write(format!("{folder}/{name}.gz"), gzipped(&std::fs::read(&path).unwrap()))
            .unwrap();
        [path, format!("{folder}/{name}.gz")]
    };
    let in_repository = |path: &str| format!("{}/{path}", env!("CARGO_MANIFEST_DIR"));
    let (library, design) = (case("verilog/tiny.lib"), case("spice/path.json"));
    for (command, files) in [
        (&["size"][..], packed("path.json", design.clone())),
        (
            &["size", &design, "--technology"],
            packed("ptm.json", in_repository("crates/ule-core/presets/ptm-45nm.json")),
        ),
        (&["circuit"], packed("first.json", case("xle_order/first.json"))),
        (&["circuit"], packed("small.bench", in_repository("fuzz/seeds/netlist/small.bench"))),
        (&["circuit", "--liberty", &library], packed("flat.v", case("verilog/flat.v"))),
        (&["verify", &design, "--card"], packed("plain.sp", case("spice/plain.sp"))),
    ] {
        let [plain, packed] =
            files.map(|file| ule_json(&[command, &[&file]].concat(), &Value::Null));
        assert_eq!(plain, packed, "{command:?}");
    }
}

#[test]
fn the_order_of_gates_does_not_matter_to_xle_and_its_range_is_checked() {
    let delay_ps = |name: &str| {
        number(&ule_json(&["circuit", &case(name)], &Value::Null)["with_slew"]["given_delay_ps"])
    };
    assert_close(
        delay_ps("xle_order/first.json"),
        delay_ps("xle_order/second.json"),
        1e-12,
        "order",
    );
    let warnings =
        ule_json(&["circuit", &case("xle_warnings/circuit.json")], &Value::Null)["warnings"]
            .to_string();
    assert!(
        warnings.contains("Gate y is outside the fitted range: its effort delay"),
        "{warnings}"
    );
}

#[test]
#[ignore = "needs OpenSTA"]
fn an_exported_path_reads_back_here_and_in_opensta_whatever_its_names() {
    let folder = scratch("export");
    let [verilog, spef] = ["v", "spef"].map(|kind| format!("{folder}/path.{kind}"));
    let rising =
        read("bus_pin/tiny.lib").replace("bit_from : 1; bit_to : 0", "bit_from : 0; bit_to : 1");
    for library in [case("bus_pin/tiny.lib"), library::written("rising-bus", rising)] {
        let mut names: Vec<_> =
            ["1", "*x", "path_net1", "path_in", "path_out", "u2", "", r"a\[0\]", "wire", "é"]
                .map(String::from)
                .into();
        names.extend(('!'..='~').filter(char::is_ascii_punctuation).map(|c| format!("a{c}b")));
        let stage =
            |name: &String| json!({"gate": {"cell": "INV", "instance": name}, "near_load_ff": 9});
        let mut stages: Vec<_> = names.iter().map(stage).collect();
        stages.push(json!({"gate": {"cell": "NANDB", "pin": "A[0]"}}));
        let design = json!({"version": 1, "input_slew_ps": 20, "load_ff": 20, "stages": stages});
        let result = ule_json(
            &["cells", "-", "--liberty", &library, "--verilog", &verilog, "--spef", &spef],
            &design,
        );
        let theirs = arrivals(
            &folder,
            &format!("read_liberty {{{library}}}\n{}", path_script("path", 20.0, "")),
        );
        assert_close(number(&result["delay_ps"]), theirs[0].max(theirs[1]), 2e-3, "OpenSTA");
        let read_back = ule_json(&["circuit", &verilog, "--liberty", &library], &Value::Null);
        let last = read_back["circuit"]["gates"].as_array().unwrap().last().unwrap().clone();
        let on_path =
            last["pins"].as_array().unwrap().iter().position(|pin| pin == "A[0]").unwrap();
        assert!(last["inputs"][on_path].as_str().unwrap().starts_with("path_net"));
    }
}

#[test]
fn the_largest_result_is_a_valid_file() {
    let mut netlist = String::from("module top (a, b, y); input a, b; output [8999:0] y;\n");
    for gate in 0..90_000 {
        let before = if gate % 10 == 0 { "a".into() } else { format!("n{}", gate - 1) };
        let after = if gate % 10 == 9 { format!("y[{}]", gate / 10) } else { format!("n{gate}") };
        netlist += &format!("NAND3 u{gate} (.A({before}), .B(b), .C(b), .Y({after}));\n");
    }
    let arguments = ["circuit", "-", "--json", "--liberty", &case("big_result/tiny.lib")];
    let result: Value = serde_json::from_str(&ule_text(&arguments, netlist + "endmodule")).unwrap();
    let indented = serde_json::to_string_pretty(&result["circuit"]).unwrap();
    assert!(
        indented.matches([',', '[', '{']).count() > 1_500_000,
        "it is larger than a path may be"
    );
    assert!(
        ule_text(&["circuit", "-"], indented + &" ".repeat(32 << 20)).starts_with("90000 gates")
    );
}

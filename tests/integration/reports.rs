//! Timing reports, as OpenSTA writes them and in the other tools' forms.

use crate::common::library::{PLAIN, cell, text, wrap, written};
use crate::common::opensta::LIBRARIES;
use crate::common::{assert_close, data, number, refusal, scratch, ule, ule_json, ule_text};
use serde_json::Value;

fn import(library: &str, report: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&ule_text(&["import", "-", "--liberty", library, "--json"], report))
        .unwrap()
}

fn column<'a>(result: &'a Value, pointer: &str) -> Vec<&'a Value> {
    result["design"]["stages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stage| stage.pointer(pointer).unwrap_or(&Value::Null))
        .collect()
}

#[test]
#[ignore = "needs OpenSTA"]
fn opensta_reports_load_with_any_set_of_columns() {
    let (library, folder) = (written("columns-library", text()), scratch("columns"));
    let netlist = "module t (ck, y); input ck; output y; wire c, q, a, b;
        buf_4 tree (.A(ck), .Y(c)); dff_1 launch (.CK(c), .D(y), .Y(q)); nand_2 g1 (.A(1'b1), .B(q), .Y(a)); inv_8 side (.A(a));
        inv_2 g2 (.A(a), .Y(y)); endmodule";
    std::fs::write(format!("{folder}/t.v"), netlist).unwrap();
    for fields in [
        "",
        "cap",
        "slew",
        "input",
        "net",
        "cap slew",
        "net cap",
        "input cap slew",
        "input net cap slew",
    ] {
        let script = format!(
            "read_liberty {{{library}}}\nread_verilog t.v\nlink_design t\ncreate_clock -name k -period 1000 ck\nset_propagated_clock k\n\
             set_output_delay 0 -clock k y\nset_load 7 y\nputs {{Warning: other output}}\nreport_checks -format full_clock_expanded -digits 3 -fields {{{fields}}}\nexit\n"
        );
        std::fs::write(format!("{folder}/run.tcl"), script).unwrap();
        let report = std::process::Command::new("sta")
            .args(["-no_splash", "-exit", "run.tcl"])
            .current_dir(&folder)
            .output()
            .unwrap()
            .stdout;
        let result = import(&library, &report);
        assert_eq!(column(&result, "/gate/instance"), ["launch", "g1", "g2"], "{fields}");
        assert_close(
            number(&result["delay_ps"]),
            number(&result["reported_delay_ps"]),
            0.005,
            fields,
        );
        assert_eq!(
            result["notes"].to_string().contains("no capacitance column"),
            !fields.contains("cap"),
            "{fields}"
        );
        // With no capacitances each load is solved to give the reported delay, so only the loads
        // are a check. With no slews either, the clock's 4 ps is taken for load, which moves the
        // next one by 0.16%.
        let tolerance = if fields.contains("cap") || fields.contains("slew") { 1e-3 } else { 2e-3 };
        assert_close(number(column(&result, "/far_load_ff")[1]), 16.0, tolerance, fields);
        // The NAND's pin is chosen by its delay, unless the report names it.
        let are_independent = [1, 2].map(|stage| result["stages"][stage]["is_independent"] == true);
        let has_loads = fields.contains("cap");
        assert_eq!(are_independent, [has_loads && fields.contains("input"), has_loads], "{fields}");
    }
}

const SYNOPSYS: &str = include_str!("../../fuzz/seeds/report/synopsys.rpt");

#[test]
fn a_synopsys_report_loads_however_it_was_saved() {
    let library = written("synopsys", text());
    let result = import(&library, SYNOPSYS);
    assert_eq!(
        (
            number(&result["reported_delay_ps"]),
            number(&result["delay_ps"]),
            number(&result["paths"][0]["slack"])
        ),
        (135.0, 135.0, -35.0)
    );
    assert_eq!(column(&result, "/far_load_ff"), [4, 2]);
    assert_eq!(
        (&result["design"]["input_edge"], column(&result, "/gate/inverts")[1]),
        (&"rise".into(), &false.into())
    );
    let squeezed = SYNOPSYS
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("\n");
    for saved in [
        SYNOPSYS.replace('\n', "  \r\n\r\n").into_bytes(),
        SYNOPSYS.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        squeezed.into_bytes(),
        SYNOPSYS.replace('\n', "\r").into_bytes(),
        SYNOPSYS.replace('\n', "\u{1b}[0m\n\u{1b}[1;32m").into_bytes(),
    ] {
        assert_eq!(import(&library, saved)["design"], result["design"]);
    }
}

#[test]
fn what_is_missing_or_unknown_is_named() {
    let library = written("unknown", text());
    for (report, flags, message) in [
        (
            SYNOPSYS.replace("inv_1", "inv_3").replace("xor_1", "mux"),
            &[][..],
            "lacks these cells: \"inv_3\", \"mux\"",
        ),
        (SYNOPSYS[..SYNOPSYS.find("core/n2").unwrap()].to_owned(), &[], "cut off"),
        (SYNOPSYS.into(), &["--path", "2"], "the report has 1 path"),
        ("Beginpoint: a/Q".into(), &[], "Cadence"),
        ("hello".into(), &[], "unknown kind of report"),
    ] {
        let refusal = refusal(&[&["import", "-", "--liberty", &library], flags].concat(), report);
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
#[ignore = "needs the data folder"]
fn every_real_path_loads_within_5_per_cent_or_names_its_missing_cells() {
    let folder = scratch("real-reports");
    let mut loaded = 0;
    let mut refused = 0;
    for report in std::fs::read_dir(data("reports"))
        .unwrap()
        .map(|file| file.unwrap().path().to_string_lossy().into_owned())
    {
        let files = LIBRARIES[if report.contains("asap7") { 2 } else { 0 }].unpacked(&folder);
        let libraries: Vec<_> = files.iter().flat_map(|file| ["--liberty", file]).collect();
        for path in 1..=std::fs::read_to_string(&report).unwrap().matches("Startpoint:").count() {
            let output = ule(
                &[&["import", &report, "--json", "--path", &path.to_string()], &libraries[..]]
                    .concat(),
                "",
            );
            if report.contains("asap7") {
                assert!(
                    String::from_utf8_lossy(&output.stderr).contains("\"DFFHQNx1_ASAP7_75t_R\"")
                );
                refused += 1;
                continue;
            }
            let result: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_close(
                number(&result["delay_ps"]),
                number(&result["reported_delay_ps"]),
                0.05,
                format!("{report}, path {path}"),
            );
            let chosen = ule_json(&["cells", "-"], &result["design"]);
            assert!(number(&chosen["delay_ps"]) <= number(&result["delay_ps"]));
            loaded += 1;
        }
    }
    // The library of ASAP7's flip-flops is not among those that are given.
    assert_eq!((loaded, refused), (38, 3));
}

#[test]
#[ignore = "needs the data folder"]
fn the_real_cadence_reports_load() {
    let library = LIBRARIES[0].unpacked(&scratch("cadence")).remove(0);
    let innovus = std::fs::read_to_string(data("cadence/innovus_sky130_sar.rpt")).unwrap();
    let figure = |path: &str, label: &str| {
        1e3 * path
            .split(label)
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let paths: Vec<_> = innovus
        .split("\nPath ")
        .filter(|part| part.starts_with(char::is_numeric))
        .filter_map(|part| part.split(':').next())
        .collect();
    assert_eq!(paths.len(), 31);
    for path in paths {
        let rest = &innovus[innovus.find(&format!("\nPath {path}:")).unwrap()..];
        let result = import(&library, rest);
        assert_close(
            number(&result["paths"][0]["slack_ps"]),
            figure(rest, "= Slack Time"),
            1e-9,
            path,
        );
        assert_close(number(&result["delay_ps"]), number(&result["reported_delay_ps"]), 0.02, path);
        if result["design"]["stages"][0]["gate"]["pin"] != "CLK" {
            let summed_ps =
                figure(rest, "- Arrival Time") - figure(rest, "= Beginpoint Arrival Time");
            assert_close(number(&result["reported_delay_ps"]), summed_ps, 1e-6, path);
        }
    }
    // Its library is not at hand, so each cell is one of ours with the same pins.
    let genus = std::fs::read_to_string(data("cadence/genus_osu_mult_seq.rpt")).unwrap();
    let names: std::collections::BTreeSet<_> =
        genus.split_whitespace().filter(|word| word.starts_with("sky130_osu")).collect();
    let kind =
        ("A", &["A", "B", "A0", "A1", "B0", "B1", "D"][..], "timing_sense : non_unate;", 1.0, 5.0);
    let cells: String = names.iter().map(|name| cell(PLAIN, name, kind, 1.0)).collect();
    let result = import(&written("osu", wrap(PLAIN, &cells)), &genus);
    assert_eq!(
        (number(&result["reported_delay_ps"]), number(&result["paths"][0]["slack_ps"])),
        (8822.0, 1.0)
    );
    assert_eq!(column(&result, "/gate/instance").len(), genus.matches("->Y").count());
}

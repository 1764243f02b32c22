//! `ule size` and `ule curve` as scripts use them, and what they say of bad input.

use crate::common::paths::{path, sketch};
use crate::common::{assert_close, number, oracle, refusal, ule_json, ule_text};
use serde_json::{Value, json};
use std::process::{Command, Stdio};

#[test]
fn size_prints_json_and_a_table() {
    let result = ule_json(&["size", "-"], &sketch());
    assert_close(number(&result["le"]["predicted_delay_ps"]), 112.58, 1e-4, "predicted");
    for (method, expected) in [("le", 680.62), ("ule", 269.34)] {
        let stages = result[method]["stages"].as_array().unwrap();
        assert_close(number(&result[method]["delay_ps"]), expected, 1e-4, method);
        assert_close(
            stages.iter().map(|stage| number(&stage["delay_ps"])).sum(),
            expected,
            1e-4,
            method,
        );
        assert_close(
            number(&stages[1]["cin_ff"]),
            number(&stages[1]["size"]) * 0.74 * 4.0 / 3.0,
            1e-12,
            method,
        );
    }
    assert_close(number(&result["le_with_wire_c"]["delay_ps"]), 280.35, 2e-5, "LE with wire C");
    let text = ule_text(&["size", "tests/data/sketch.json"], "");
    assert!(
        text.starts_with("Sizing for the wires cuts the delay by 60%")
            && text.contains("107.4")
            && text.contains("h_w"),
        "{text}"
    );
}

#[test]
fn curve_is_the_paths_delay_with_one_size_varied() {
    let mut design = sketch();
    design["stages"][2]["branching"] = 2.into();
    let mut sizes: Vec<f64> =
        crate::common::size(&design).ule.stages.iter().map(|stage| stage.size).collect();
    let curve = ule_json(&["curve", "-", "--stage", "4"], &design);
    assert_eq!(number(&curve["size_opt"]), sizes[3]);
    for point in curve["points"].as_array().unwrap() {
        sizes[3] = number(&point["size"]);
        assert_close(
            number(&point["path_ps"]),
            oracle::Path::new(&design).delay_ps(&sizes),
            1e-12,
            "path",
        );
        assert_close(
            number(&point["dc_ps"]),
            (8.8 / sizes[2] + 0.1) * 2.0 * 0.74 * sizes[3],
            1e-12,
            "D_C",
        );
        assert_close(
            number(&point["dr_ps"]),
            8.8 / sizes[3] * (345.0 + 0.74 * 5.0 / 3.0 * sizes[4]),
            1e-12,
            "D_R",
        );
    }
    for stage in ["0", "6"] {
        assert!(
            refusal(&["curve", "-", "--stage", stage], design.to_string()).contains("has 5 stages")
        );
    }
}

#[test]
fn zeros_and_equal_limits_are_fine() {
    let design = json!({"version": 1, "technology": {"r0_ohm": 1000, "c0_ff": 1, "p_inv": 0, "min_size": 0}, "load_ff": 4, "stages": [
        {"gate": "inv", "size": 1, "wire": {"r_ohm": 0, "c_ff": 0}, "near_load_ff": 0},
        {"gate": {"name": "ideal", "g": 1, "p": 0}, "min_size": 2, "max_size": 2, "far_load_ff": 0},
    ]});
    assert_eq!(ule_json(&["size", "-"], &design)["ule"]["delay_ps"], 4.0);
}

#[test]
fn a_bad_value_is_named_with_its_place() {
    let cases: [(&str, Value, &str); 19] = [
        ("/stages", json!([]), "stages: a path needs at least one stage"),
        ("/load_ff", json!(0), "load_ff: must be more than zero"),
        ("/load_ff", json!("10"), "load_ff: must be a plain number, not the text \"10\""),
        ("/version", json!(2), "version 2 is newer"),
        ("/technology", json!("7nm"), "technology: unknown technology \"7nm\""),
        ("/technology", json!({"r0_ohm": 1}), "technology, c0_ff: is missing"),
        (
            "/technology",
            json!({"r0_ohm": -1, "c0_ff": 1}),
            "technology, r0_ohm: must be more than zero",
        ),
        ("/stages/0", json!({"gate": "inv"}), "stage 1: the first gate must be pinned"),
        ("/stages/0/size", json!(0), "stage 1, size: must be more than zero"),
        ("/stages/1/gate", json!("nandy"), "stage 2, gate: unknown gate \"nandy\""),
        ("/stages/1/gate", json!({"g": 0, "p": 1}), "stage 2, gate, g: must be more than zero"),
        ("/stages/1/wire/layer", json!("m9"), "stage 2, wire, layer: unknown layer \"m9\""),
        ("/stages/1/wire/length_um", json!(-4), "stage 2, wire, length_um: must be zero or more"),
        ("/stages/1/wire", json!({"length_um": 1, "r_ohm": 2}), "stage 2, wire: give either"),
        ("/stages/2", json!({"gate": "inv", "szie": 3}), "stage 3: unknown key \"szie\""),
        (
            "/stages/2",
            json!({"gate": "inv", "min_size": 3, "max_size": 2}),
            "stage 3: the limits cross",
        ),
        ("/stages/2", json!({"gate": "inv", "max_size": 0.5}), "stage 3: the limits cross"),
        (
            "/stages/2",
            json!({"gate": "inv", "size": 3, "cin_ff": 2}),
            "stage 3: give size or cin_ff",
        ),
        (
            "/stages/2",
            json!({"gate": "inv", "branching": 0.5}),
            "stage 3, branching: must be at least 1",
        ),
    ];
    for (pointer, value, expected) in cases {
        let mut design = sketch();
        *design.pointer_mut(pointer).unwrap() = value;
        let message = refusal(&["size", "-"], design.to_string());
        assert!(
            message.starts_with("ule: standard input: ") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn a_broken_file_is_named_with_its_line() {
    let too_long = path("textbook", vec![json!({"gate": "inv"}); 10_001], 1.0, 1.0).to_string();
    for (text, expected) in [
        ("", "empty"),
        ("[1]", "must be an object"),
        ("{\n\"version\": 1,\n", "line 3, column 0: the JSON ends too early"),
        ("{\n\"version\": 1 2}", "line 2, column 14: not valid JSON"),
        ("{\"load_ff\": NaN}", "numbers must be finite"),
        ("{\"load_ff\": 1e999}", "numbers must be finite"),
        ("{\"load_ff\": 1, \"load_ff\": 2}", "\"load_ff\" is given twice"),
        (&"[".repeat(100_000), "recursion limit"),
        (&" ".repeat(33 << 20), "limit of 32 MB"),
        (&too_long, "at most 10,000 stages"),
    ] {
        let message = refusal(&["size", "-"], text);
        assert!(message.contains(expected), "{message}");
    }
    assert!(
        refusal(&["size", "no-such.json"], "").starts_with("ule: no-such.json: cannot be read")
    );
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = include_str!("../data/sketch.json");
    let untidy =
        clean.replace('\n', "\r\n").replace("nand2", " NAND2").replace("global", "Global ");
    let utf16: Vec<u8> =
        format!("\u{feff}{untidy}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(ule_text(&["size", "-"], utf16), ule_text(&["size", "-"], clean));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_ule"));
    let output = command
        .args(["size", "tests/data/sketch.json"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn every_example_is_sized_and_the_readme_shows_a_true_result() {
    let root = env!("CARGO_MANIFEST_DIR");
    for file in std::fs::read_dir(format!("{root}/gallery")).unwrap() {
        assert!(
            crate::common::ule_text(&["size", file.unwrap().path().to_str().unwrap()], "")
                .contains("Stages at ULE sizes")
        );
    }
    let printed =
        crate::common::ule_text(&["size", &format!("{root}/gallery/across-the-block.json")], "");
    let shown = include_str!("../../README.md")
        .split("```text")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    for part in shown.split('…') {
        assert!(printed.contains(part.trim()), "{part}");
    }
}

#[test]
fn an_example_s_circuit_is_sized_as_a_circuit_file_is() {
    let example = |name: &str| {
        std::fs::read_to_string(format!("{}/gallery/{name}.json", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let fork: serde_json::Value = serde_json::from_str(&example("fork")).unwrap();
    assert_eq!(
        crate::common::ule_json(&["circuit", "-"], &fork),
        crate::common::ule_json(&["circuit", "-"], &fork["drawn_circuit"])
    );
    let refusal = crate::common::ule(&["circuit", "-"], example("fig-4")).stderr;
    assert!(String::from_utf8_lossy(&refusal).contains("holds no circuit"));
    for version in [serde_json::Value::Null, 99.into()] {
        let mut other = fork.clone();
        other["version"] = version;
        let refusal = crate::common::ule(&["circuit", "-"], other.to_string()).stderr;
        assert!(String::from_utf8_lossy(&refusal).contains("version"));
    }
}

#[test]
fn every_flag_is_documented() {
    let help = crate::common::ule_text(&["--help"], "");
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|command| *command != "help") {
        let help = crate::common::ule_text(&[command, "-h"], "");
        for flag in
            help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help")
        {
            let flag = flag.trim_end_matches(|c: char| !c.is_alphabetic());
            assert!(
                include_str!("../../docs/commands.md").contains(&format!("`{flag}")),
                "{command} {flag}"
            );
        }
    }
}

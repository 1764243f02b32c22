//! Timing from tables and the choice of cells, against exhaustive search and OpenSTA.

use crate::common::library::{delay_ps, slew_ps, text, written};
use crate::common::opensta::{LIBRARIES, arrivals, path_script};
use crate::common::{assert_close, number, refusal, scratch, ule_json};
use serde_json::{Value, json};

fn chain(cells: &[&str], side_ff: &[f64], load_ff: f64) -> Value {
    let stage = |(cell, side_ff): (&&str, &f64)| json!({"gate": {"cell": cell, "pin": "A"}, "near_load_ff": side_ff});
    json!({"version": 1, "stages": cells.iter().zip(side_ff).map(stage).collect::<Value>(), "load_ff": load_ff, "input_slew_ps": 30})
}

fn chosen(result: &Value) -> Vec<&str> {
    result["design"]["stages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stage| stage["gate"]["cell"].as_str().unwrap())
        .collect()
}

#[test]
fn the_choice_is_that_of_exhaustive_search() {
    let (library, random) = (written("exhaustive", text()), &mut fastrand::Rng::with_seed(6));
    for _ in 0..30 {
        let kinds: Vec<_> = (0..5)
            .map(|_| {
                random
                    .choice([("inv_1", 1.0, 1.0), ("nand_1", 1.5, 2.0), ("buf_1", 0.25, 5.0)])
                    .unwrap()
            })
            .collect();
        let (side_ff, load_ff): (Vec<_>, _) =
            ((0..5).map(|_| 40f64.powf(random.f64())).collect(), 200f64.powf(random.f64()));
        let delay_of = |code: usize| {
            let size = |stage: usize| f64::from(1 << (code << 2 >> (2 * stage) & 3));
            let load = |stage: usize| {
                side_ff[stage]
                    + kinds.get(stage + 1).map_or(load_ff, |next| 2.0 * next.1 * size(stage + 1))
            };
            let slew = |stage: usize| {
                stage.checked_sub(1).map_or(30.0, |before| slew_ps(size(before), load(before)))
            };
            (0..5)
                .map(|stage| delay_ps(kinds[stage].2, size(stage), slew(stage), load(stage)))
                .sum::<f64>()
        };
        let result = ule_json(
            &["cells", "-", "--liberty", &library],
            &chain(&kinds.iter().map(|kind| kind.0).collect::<Vec<_>>(), &side_ff, load_ff),
        );
        assert_close(
            number(&result["delay_ps"]),
            (0..256).map(delay_of).fold(f64::INFINITY, f64::min),
            1e-9,
            "delay",
        );
        assert_eq!(result["ending"]["status"], "converged");
    }
}

#[test]
fn max_capacitance_dont_use_and_pins_are_honoured() {
    let design = chain(&["inv_1", "inv_1"], &[0.0, 0.0], 9.0);
    let choice = |library: String, design: &Value| {
        chosen(&ule_json(&["cells", "-", "--liberty", &written("honoured", library)], design))[1]
            .to_owned()
    };
    assert_eq!(choice(text(), &design), "inv_2");
    let limited = |cell: &str, most_ff: u8| {
        let (plain, at) = (text(), text().find(cell).unwrap());
        plain[..at].to_owned()
            + &plain[at..].replacen(
                "direction : output;",
                &format!("direction : output; max_capacitance : {most_ff};"),
                1,
            )
    };
    assert_eq!(choice(limited("(inv_2)", 8), &design), "inv_1");
    assert_eq!(choice(text().replace("(inv_2) {", "(inv_2) { dont_use : true;"), &design), "inv_1");
    let mut pinned = design.clone();
    pinned["stages"][1]["size"] = 1.into();
    assert_eq!(choice(text(), &pinned), "inv_1");
}

#[test]
fn a_result_holds_only_its_own_cells_and_opens_without_the_library() {
    let (library, design) =
        (written("alone", text()), chain(&["inv_1", "nand_1"], &[5.0, 0.0], 60.0));
    let result = ule_json(&["cells", "-", "--liberty", &library], &design);
    assert!(
        !result["design"].to_string().contains("buf_")
            && !result["design"].to_string().contains("xor_")
    );
    assert_eq!(ule_json(&["time", "-"], &result["design"])["rise_ps"], result["delay_ps"]);
    assert_eq!(ule_json(&["cells", "-"], &result["design"])["delay_ps"], result["delay_ps"]);
    assert!(refusal(&["time", "-"], design.to_string()).contains("give the Liberty library"));
    assert!(
        refusal(&["time", "-", "--liberty", &library], chain(&["inv_3"], &[0.0], 1.0).to_string())
            .contains("stage 1, gate: unknown cell \"inv_3\"")
    );
}

#[test]
fn standard_gates_get_cells_and_a_long_wire_gets_buffers() {
    let library = written("buffers", text());
    let stages = json!([{"gate": "inv", "size": 1}, {"gate": "nand2", "wire": {"r_ohm": 12_000, "c_ff": 900}}]);
    let design = json!({"version": 1, "stages": stages, "load_ff": 5});
    let [plain, buffered] = [&[][..], &["--buffers"]]
        .map(|flags| ule_json(&[&["cells", "-", "--liberty", &library], flags].concat(), &design));
    assert_eq!(chosen(&plain), ["inv_1", "nand_8"]);
    assert!(
        number(&buffered["delay_ps"]) < 0.5 * number(&plain["delay_ps"])
            && chosen(&buffered)[2..].iter().all(|cell| cell.starts_with("buf_"))
    );
    let total_ohm: f64 = buffered["design"]["stages"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|stage| stage["wire"]["r_ohm"].as_f64())
        .sum();
    assert_close(total_ohm, 12_000.0, 1e-9, "wire");
}

#[test]
fn the_search_for_buffers_says_where_it_met_its_limits() {
    let library = written("buffer-limits", text());
    let buffered = |wires: usize, r_ohm: f64, c_ff: f64| {
        let mut design = chain(&vec!["inv_4"; wires], &vec![0.0; wires], 5.0);
        for stage in design["stages"].as_array_mut().unwrap() {
            stage["wire"] = json!({"r_ohm": r_ohm, "c_ff": c_ff});
        }
        let result = ule_json(&["cells", "-", "--liberty", &library, "--buffers"], &design);
        (result["ending"]["status"].clone(), result["warnings"].to_string())
    };
    assert_eq!(buffered(2, 100.0, 20.0).0, "converged");
    let (status, warnings) = buffered(26, 100.0, 20.0);
    assert!(status == "out_of_steps" && warnings.contains("2 long wires untried"), "{warnings}");
    let (status, warnings) = buffered(1, 200_000.0, 20_000.0);
    assert!(status == "out_of_steps" && warnings.contains("buffers on 1 wire"), "{warnings}");
}

#[test]
#[ignore = "needs OpenSTA"]
fn opensta_confirms_the_gain_when_it_runs_the_exported_changes() {
    let (library, folder) = (written("gain-library", text()), scratch("gain"));
    let mut design = chain(&["inv_1", "nand_1", "buf_1", "inv_1"], &[3.0, 20.0, 10.0, 0.0], 100.0);
    design["stages"][1]["gate"]["instance"] = "u$2".into();
    design["stages"][2]["wire"] = json!({"r_ohm": 300, "c_ff": 40});
    let mut as_drawn = design.clone();
    for stage in as_drawn["stages"].as_array_mut().unwrap() {
        stage["size"] = 1.into();
    }
    let [verilog, spef, tcl] = ["v", "spef", "tcl"].map(|kind| format!("{folder}/path.{kind}"));
    let before = ule_json(
        &["cells", "-", "--liberty", &library, "--verilog", &verilog, "--spef", &spef],
        &as_drawn,
    );
    let after = ule_json(&["cells", "-", "--liberty", &library, "--tcl", &tcl], &design);
    let timed = arrivals(
        &folder,
        &format!(
            "read_liberty {{{library}}}\n{}{}",
            path_script("path", 30.0, ""),
            path_script("path", 30.0, "source path.tcl")
        ),
    );
    assert_close(number(&before["delay_ps"]), timed[0], 0.03, "before");
    assert_close(number(&after["delay_ps"]), timed[2], 0.03, "after");
    assert!(timed[2] < 0.6 * timed[0]);
}

#[test]
#[ignore = "needs the data folder"]
fn random_chains_from_three_libraries_agree_with_opensta() {
    for library in &LIBRARIES {
        // With each length of wire, the least number of the 12 edges that must have no warning.
        for (wires, least_unwarned) in [(0.0, 12), (1.0, 6), (3.5, 2)] {
            let errors = library.chain_errors(6, wires);
            let [unwarned, warned] = [false, true].map(|wanted| {
                let alike = errors.iter().filter(|(_, is_warned)| *is_warned == wanted);
                alike.map(|(error, _)| *error).collect::<Vec<_>>()
            });
            let case = format!("{}, wires of {wires}: {errors:?}", library.name);
            assert!(unwarned.len() >= least_unwarned, "{case}");
            // In per cent. docs/accuracy.md has the figures for far more chains.
            assert!(unwarned.iter().all(|&error| error <= 0.1), "{case}");
            assert!(warned.iter().all(|&error| error <= 25.0), "{case}");
        }
    }
}

#[test]
fn a_wire_that_is_slow_beside_its_driver_gets_a_warning() {
    let library = written("slow-wire", text());
    for (r_ohm, is_warned) in [(100, false), (5000, true)] {
        let mut design = chain(&["inv_8", "inv_1"], &[0.0, 0.0], 5.0);
        design["stages"][0]["wire"] = json!({"r_ohm": r_ohm, "c_ff": 50});
        let warnings =
            ule_json(&["time", "-", "--liberty", &library], &design)["warnings"].to_string();
        assert_eq!(warnings.contains("wire model"), is_warned, "{warnings}");
    }
}

//! `ule slack` and `ule repair`. OpenSTA is the judge.

use crate::common::judge::{Block, routed_entries};
use crate::common::{number, scratch, ule, ule_json};
use serde_json::json;

/// What the README promises for setup. Hold is held to the same.
const MOST_DIFFERENCE_PS: f64 = 1.0;
/// The SPEF of `gcd_sky130` lacks three pins, which the two timers make up for in different ways.
/// These endpoints' hold slacks depend on them; docs/accuracy.md gives the largest difference.
const AFTER_UNWIRED_PINS: [&str; 3] = ["_418_/D", "_434_/D", "resp_msg[9]"];
const MOST_AFTER_UNWIRED_PS: f64 = 18.5;

#[test]
#[ignore = "needs the data folder"]
fn real_blocks_have_opensta_s_slacks() {
    let blocks = Block::routed("slack");
    assert_eq!(blocks.len(), 5);
    for (name, block) in blocks {
        let ours = block.ule("slack", &[]);
        let theirs = block.slacks("");
        // Other tests ask for no violations, which would also hold if we could not read them.
        assert_eq!(theirs.slew_violations, if name == "spread_sky130" { 224 } else { 0 }, "{name}");
        for (key, slacks_ps) in [("endpoints", &theirs.ends), ("hold_endpoints", &theirs.hold_ends)]
        {
            assert!(!slacks_ps.is_empty(), "{name} {key}");
            assert_eq!(ours[key].as_object().unwrap().len(), slacks_ps.len(), "{name} {key}");
            for (pin, slack_ps) in slacks_ps {
                let difference_ps = (number(&ours[key][pin]) - slack_ps).abs();
                let is_excused = name == "gcd_sky130"
                    && key == "hold_endpoints"
                    && AFTER_UNWIRED_PINS.contains(&pin.as_str());
                let most_ps = if is_excused { MOST_AFTER_UNWIRED_PS } else { MOST_DIFFERENCE_PS };
                assert!(difference_ps <= most_ps, "{name} {key} {pin}: {difference_ps} ps");
            }
        }
    }
}

#[test]
#[ignore = "needs the data folder"]
fn a_repair_does_no_harm_and_beats_a_greedy_search() {
    for (name, block) in Block::routed("repair") {
        let entry = &routed_entries()[&name];
        let given = block.slacks("");
        for flags in [&["--no-buffers"][..], &[]] {
            let (_, after) = block.repaired(flags);
            let what = format!("{} {flags:?}: {} and {}", name, after.worst, after.total);
            let greedy = |key: &str| number(&entry["greedy"][key]);
            assert!(after.worst >= (greedy("worst_slack_ps") - 0.1).min(0.0), "{what}");
            assert!(after.total >= greedy("tns_ps") - 0.1, "{what}");
            assert!(
                given
                    .hold_ends
                    .iter()
                    .all(|(pin, slack_ps)| after.hold_ends[pin] >= (slack_ps - 0.5).min(0.0)),
                "{what}"
            );
            assert!(after.ends.keys().eq(given.ends.keys()), "{what}");
            assert!(
                after.slew_violations <= if flags.is_empty() { 0 } else { given.slew_violations },
                "{what}"
            );
            assert!(name != "spread_sky130" || after.worst >= 0.0, "{what}");
        }
    }
}

#[test]
fn with_no_sdc_a_period_is_asked_for_and_with_no_spef_the_wires_are_said_to_be_unknown() {
    let library = format!("{}/cells.lib", scratch("period"));
    std::fs::write(
        &library,
        format!(
            "library (few) {{ time_unit : \"1ps\"; capacitive_load_unit (1, ff); {} }}",
            include_str!("../data/block/more_cells.lib")
        ),
    )
    .unwrap();
    let netlist = "module m (k, a, y); input k, a; output y; DFFR r (.CK(k), .D(a), .RN(1'b1), .Q(y)); endmodule";
    let run =
        |flags: &[&str]| ule(&[&["slack", "-", "--liberty", &library], flags].concat(), netlist);
    let refusal = run(&[]);
    assert!(
        refusal.status.code() == Some(2)
            && String::from_utf8_lossy(&refusal.stderr).contains("--period-ps")
    );
    let result: serde_json::Value =
        serde_json::from_slice(&run(&["--period-ps", "100", "--json"]).stdout).unwrap();
    assert_eq!(number(&result["endpoints"]["y"]), 100.0 - 130.0);
    assert!(result["warnings"].to_string().contains("the wires are unknown"));
}

#[test]
fn a_ceff_that_does_not_converge_is_named_on_a_path_too() {
    // 10 kΩ into 50 fF gives a slew of about 700 ps, and no ramp can make that 20 ps.
    for (slews_ps, is_named) in [("20, 21", true), ("20, 1800", false)] {
        let tables = ["rise", "fall"].map(|edge| {
            format!(
                "cell_{edge} (by_load) {{ values (\"9, 909\"); }}
                 {edge}_transition (by_load) {{ values (\"{slews_ps}\"); }}"
            )
        });
        let text = format!(
            "library (one) {{ time_unit : \"1ps\"; capacitive_load_unit (1, ff);
             lu_table_template (by_load) {{
               variable_1 : total_output_net_capacitance; index_1 (\"0, 90\"); }}
             cell (INV) {{ area : 1; pin (A) {{ direction : input; capacitance : 1; }}
               pin (Y) {{ direction : output; function : \"!A\";
                 timing () {{ related_pin : \"A\"; timing_sense : negative_unate; {} }} }} }} }}",
            tables.concat()
        );
        let library = format!("{}/cells.lib", scratch("ceff"));
        std::fs::write(&library, text).unwrap();
        let stage = json!({"gate": {"cell": "INV", "pin": "A"}, "wire": {"r_ohm": 100, "c_ff": 1}});
        let design = json!({"version": 1, "stages": [stage], "load_ff": 50});
        let chosen = ule_json(&["cells", "-", "--liberty", &library], &design);
        let warnings = ule_json(&["time", "-"], &chosen["design"])["warnings"].to_string();
        assert_eq!(warnings.contains("Ceff"), is_named, "{warnings}");
    }
}

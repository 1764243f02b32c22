//! `ule slack` and `ule repair`. OpenSTA is the judge.

use crate::common::judge::{Block, routed_entries};
use crate::common::{number, scratch, ule};

#[test]
#[ignore = "needs the data folder"]
fn real_blocks_have_opensta_s_slacks() {
    for (name, block) in Block::routed("slack") {
        let entry = &routed_entries()[&name];
        let (ours, theirs) = (block.ule("slack", &[]), block.slacks(""));
        let span_ps = number(&entry["period_ps"]) - theirs.worst.min(0.0);
        for (key, slacks_ps) in [("endpoints", &theirs.ends), ("hold_endpoints", &theirs.hold_ends)]
        {
            assert_eq!(ours[key].as_object().unwrap().len(), slacks_ps.len(), "{}", name);
            for (pin, slack_ps) in slacks_ps {
                assert!(
                    (number(&ours[key][pin]) - slack_ps).abs() < 0.005 * span_ps,
                    "{} {key} {pin}",
                    name
                );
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

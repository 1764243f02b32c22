//! The routed designs: how near to OpenSTA their slacks are, what a repair gains, and how long each
//! takes.

use crate::common::judge::{Block, routed_entries};
use crate::common::{data, number};
use crate::{timed, verdict};
use std::process::Command;

pub fn slack() {
    println!(
        "\n| Design | Cells | Endpoints | Worst error, setup (ps) | Hold (ps) | `ule slack` | `sta` | No slower |"
    );
    for (name, block) in Block::routed("slack-bench") {
        let (ours, our_seconds) = timed(5, || block.ule("slack", &[]));
        let their_seconds = timed(5, || block.run("", "report_worst_slack\nreport_tns")).1;
        let theirs = block.slacks("");
        let [setup_ps, hold_ps] =
            [("endpoints", &theirs.ends), ("hold_endpoints", &theirs.hold_ends)].map(
                |(key, slacks_ps)| {
                    slacks_ps
                        .iter()
                        .map(|(pin, slack_ps)| (number(&ours[key][pin]) - slack_ps).abs())
                        .fold(0.0, f64::max)
                },
            );
        println!(
            "| {} | {} | {} | {setup_ps:.1} | {hold_ps:.1} | {our_seconds:.2} s | {their_seconds:.2} s | {} |",
            name,
            ours["cells"],
            theirs.ends.len(),
            verdict(our_seconds <= their_seconds)
        );
    }
}

/// The search that made the data folder's baseline. It times itself, from starting OpenSTA until it
/// has its changes. None if the data folder lacks the script; one that fails stops the benchmark.
fn greedy_seconds(name: &str) -> Option<f64> {
    let script = data("../tools/greedy.py");
    if !std::path::Path::new(&script).exists() {
        return None;
    }
    let output = Command::new("python3").args([&script, name]).output().expect("python3");
    assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    let json = output.stdout.strip_prefix(name.as_bytes()).expect("the design's name");
    let figures: serde_json::Value = serde_json::from_slice(json).expect("JSON");
    Some(number(&figures["seconds"]))
}

pub fn repair() {
    println!("\nWNS and TNS in ps, by OpenSTA, and the change in area");
    println!(
        "| Design | Given | Greedy search | Sizes | With buffers | Greedy's time | Sizes' time | With buffers | 10 times as fast |"
    );
    for (name, block) in Block::routed("repair-bench") {
        let entry = &routed_entries()[&name];
        let [given, greedy] = ["given", "greedy"].map(|key| {
            format!(
                "{:.0}, {:.0}",
                number(&entry[key]["worst_slack_ps"]),
                number(&entry[key]["tns_ps"])
            )
        });
        let [(sizes, sizes_seconds), (buffers, buffers_seconds)] = [&["--no-buffers"][..], &[]]
            .map(|flags| {
                let (result, after) = block.repaired(flags);
                let growth = 100.0
                    * (number(&result["after"]["area"]) / number(&result["before"]["area"]) - 1.0);
                let figures = format!("{:.0}, {:.0}, {growth:+.1}%", after.worst, after.total);
                (figures, timed(3, || block.ule("repair", flags)).1)
            });
        let (their_time, target) = greedy_seconds(&name)
            .map_or(("left out".into(), ""), |seconds| {
                (format!("{seconds:.1} s"), verdict(10.0 * sizes_seconds <= seconds))
            });
        println!(
            "| {} | {given} | {greedy} | {sizes} | {buffers} | {their_time} | {sizes_seconds:.2} s | {buffers_seconds:.2} s | {target} |",
            name
        );
    }
}

//! Time and memory for many copies of the example block, with their wires.

use crate::common::judge::Block;
use crate::common::scratch;
use crate::{timed, verdict};
use std::process::Command;

fn example(lanes: usize) -> Block {
    let folder = scratch(&format!("lanes-{lanes}"));
    let [library, netlist, sdc, spef] =
        ule_sta::block::example::files(lanes).map(|(name, bytes)| {
            std::fs::write(format!("{folder}/{name}"), bytes).expect("a writable folder");
            format!("{folder}/{name}")
        });
    Block {
        top: "accumulator".into(),
        netlist,
        libraries: vec![library],
        sdc,
        spef: Some(spef),
        folder,
    }
}

/// The most memory that `ule slack` holds, by GNU time.
fn peak_megabytes(block: &Block) -> f64 {
    let mut command = Command::new("time");
    let output = command
        .args(["-f", "%M", env!("CARGO_BIN_EXE_ule")])
        .args(block.arguments("slack"))
        .output()
        .expect("GNU time");
    let kibibytes: f64 = String::from_utf8_lossy(&output.stderr)
        .lines()
        .last()
        .and_then(|line| line.parse().ok())
        .expect("a size");
    kibibytes * 1.024e-3
}

pub fn run() {
    println!("\n| Cells | `ule slack` | Memory | `sta` |");
    let [(small_seconds, _), (large_seconds, megabytes)] = [150, 1500].map(|lanes| {
        let block = example(lanes);
        let (result, seconds) = timed(3, || block.ule("slack", &[]));
        let megabytes = peak_megabytes(&block);
        let their_seconds = timed(1, || block.run("", "report_worst_slack\nreport_tns")).1;
        println!(
            "| {} | {seconds:.2} s | {megabytes:.0} MB | {their_seconds:.1} s |",
            result["cells"]
        );
        (seconds, megabytes)
    });
    let ratio = large_seconds / small_seconds;
    println!(
        "{ratio:.1} times as long (15: {}); within 2 GB: {}",
        verdict(ratio <= 15.0),
        verdict(megabytes <= 2000.0)
    );
}

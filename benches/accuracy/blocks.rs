//! Real designs: how well their reported paths import, and what OpenSTA makes of our advice.

use crate::common::judge::Block;
use crate::common::{data, number, ule_json};
use crate::results::spread;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// How many cells are left out, since something was fitted to their delay, and then the spread of
/// the others' errors in per cent. A cell counts once for each delay that it is reported with,
/// however many paths share it.
fn stage_errors(imports: impl Iterator<Item = Value>) -> String {
    let mut cells = BTreeSet::new();
    let mut errors = BTreeMap::new();
    for result in imports {
        let checks = result["stages"].as_array().unwrap();
        for (check, stage) in checks.iter().zip(result["design"]["stages"].as_array().unwrap()) {
            let reported_ps = number(&check["reported_ps"]);
            let key = format!("{} {reported_ps:.1}", stage["gate"]["instance"]);
            cells.insert(key.clone());
            if check["is_independent"] == true {
                errors.insert(key, 100.0 * (number(&check["table_ps"]) / reported_ps - 1.0).abs());
            }
        }
    }
    format!("{} | {}", cells.len() - errors.len(), spread(errors.into_values()))
}

pub fn imports() {
    println!("\n| Report | Cells left out | Cells | Mean error | Worst |\n|---|---|---|---|---|");
    let (report, library) =
        (data("reports/primetime_sky130_digital_pll.rpt"), data("liberty/sky130hd_tt.lib.gz"));
    let import = |path: u8| {
        ule_json(
            &["import", &report, "--liberty", &library, "--path", &path.to_string()],
            &Value::Null,
        )
    };
    println!("| PrimeTime, digital_pll | {} |", stage_errors((1..=20).map(import)));
    for (name, block) in Block::routed("imports") {
        let report =
            block.run("", "report_checks -group_count 20 -digits 5 -fields {input cap slew net}");
        // A path from a port straight to a register has no cell to import.
        let paths = report
            .split("Startpoint:")
            .skip(1)
            .filter(|path| path.matches("(net)").count() > 1)
            .take(20);
        let imports = paths.map(|path| block.import(&format!("Startpoint:{path}"), &[]));
        println!("| OpenSTA, {name} | {} |", stage_errors(imports));
    }
}

pub fn advice() {
    println!(
        "\n| Design | Cells changed | Worst slack (ps) | Worst hold slack (ps) | Slew violations |\n|---|---|---|---|---|"
    );
    let mut gcd = None;
    for (name, block) in Block::routed("advised") {
        let tcl = block.circuit_advice(&[]).1;
        let (before, after) = (block.slacks(""), block.slacks(&tcl));
        println!(
            "| {name} | {} | {:.0} → {:.0} | {:.0} → {:.0} | {} → {} |",
            tcl.matches("\nreplace_cell").count(),
            before.worst,
            after.worst,
            before.worst_hold,
            after.worst_hold,
            before.slew_violations,
            after.slew_violations
        );
        gcd = gcd.or((name == "gcd_sky130").then(|| block.with_ideal_clock()));
    }
    println!(
        "\n| Shared nets | At first | Round 1 | 2 | 4 | 8 | 12 |\n|---|---|---|---|---|---|---|"
    );
    for how in ["weigh", "spare", "ignore"] {
        let worst = gcd
            .as_ref()
            .expect("the data folder has gcd")
            .repeated_advice(12, &["--shared-nets", how]);
        println!(
            "| {how} | {} |",
            [0, 1, 2, 4, 8, 12].map(|round| format!("{:.0}", worst[round])).join(" | ")
        );
    }
}

//! Each delay model against ngspice.

use crate::card;
use crate::common::paths::path;
use crate::common::ptm::{
    PROCESSES, at_supply, errors, path_within, random_path, site_cards, verify, verify_in,
};
use crate::common::{size, ule_json};
use crate::results::spread;
use serde_json::json;

pub fn paths() {
    println!("\n| 200 random paths, both edges | Mean error | Worst error |\n|---|---|---|");
    let runs: Vec<_> = (0..200).map(|seed| verify(&random_path(seed), &card())).collect();
    for model in ["ule", "xle", "physical"] {
        let (mean, worst) = errors(&runs, model);
        println!("| {model} | {mean:.1}% | {worst:.1}% |");
    }
}

pub fn processes() {
    println!("\n| Preset | XLE, mean error | Worst | Plain ULE, mean error |\n|---|---|---|---|");
    let cards = site_cards();
    for process in PROCESSES {
        let runs = verify_in(process, 0..200, &cards);
        let (mean, worst) = errors(&runs, "xle");
        println!("| `{}` | {mean:.1}% | {worst:.1}% | {:.1}% |", process.0, errors(&runs, "ule").0);
    }
}

/// XLE on paths in and out of its fitted range, by whether it warned of them.
pub fn range() {
    println!(
        "\n| 300 paths with | Paths with no warning | Mean error | Worst | Paths with one | Mean error | Worst |"
    );
    println!("|---|---|---|---|---|---|---|");
    let kinds = [
        ("3 to 7 stages, sizes within 2 times", 3..=7, 2.0),
        ("1 or 2 stages", 1..=2, 2.0),
        ("Sizes within 8 times", 3..=7, 8.0),
    ];
    for (kind, stages, factor) in kinds {
        let run = |seed: u64| {
            let design = path_within(10_000 + seed, stages.clone(), factor);
            let is_warned =
                ule_json(&["time", "-", "--model", "xle"], &design)["warnings"] != json!([]);
            (errors(&[verify(&design, &card())], "xle").1, is_warned)
        };
        let runs: Vec<_> = (0..300).map(run).collect();
        let [quiet, warned] = [false, true]
            .map(|is_warned| spread(runs.iter().filter(|run| run.1 == is_warned).map(|run| run.0)));
        println!("| {kind} | {quiet} | {warned} |");
    }
}

pub fn supplies() {
    println!("\n| Supply | Physical model, mean error | Worst error |\n|---|---|---|");
    for vdd_v in [0.9, 1.1, 1.3] {
        let runs: Vec<_> =
            (0..50).map(|seed| verify(&at_supply(random_path(seed), vdd_v), &card())).collect();
        let (mean, worst) = errors(&runs, "physical");
        println!("| {vdd_v} V | {mean:.1}% | {worst:.1}% |");
    }
}

/// One gate with a ramp at its input and a capacitor for its load, as in Table 3 of the XLE paper.
pub fn pins() {
    println!("\n| Gate | Pin | LE | XLE |\n|---|---|---|---|");
    let mut all = Vec::new();
    for gate in ["inv", "nand2", "nand3", "nand4", "nor2", "nor3", "nor4"] {
        for pin in 1..=gate[gate.len() - 1..].parse().unwrap_or(1) {
            let run = |(slew_ps, fanout): (f64, f64)| {
                let mut design =
                    path("ptm-65nm", vec![json!({"gate": gate, "pin": pin})], 4.0, 1.0);
                design["load_ff"] = (fanout * size(&design).ule.stages[0].cin_ff).into();
                design["input_slew_ps"] = slew_ps.into();
                verify(&design, &card())
            };
            let runs: Vec<_> = [15.0, 40.0, 100.0]
                .into_iter()
                .flat_map(|slew_ps| [2.0, 4.0, 8.0, 16.0].map(|h| (slew_ps, h)))
                .map(run)
                .collect();
            println!(
                "| {} | {pin} | {:.1}% | {:.1}% |",
                gate.to_uppercase(),
                errors(&runs, "ule").0,
                errors(&runs, "xle").0
            );
            all.extend(runs);
        }
    }
    println!("| All | | {:.1}% | {:.1}% |", errors(&all, "ule").0, errors(&all, "xle").0);
}

//! Fig. 8 and Table I of the ULE paper: simulated delay after LE, after ULE, and after a search
//! that drives ngspice.

use crate::card;
use crate::common::paths::{path, wire};
use crate::common::ptm::verify;
use crate::common::{number, size};
use serde_json::{Value, json};
use std::time::Instant;

/// Each gate with the number of like gates that it drives. The search sizes all but the first.
fn carry_path(gates: &[(&str, f64)], length_um: f64) -> Value {
    let stage = |&(gate, branching): &(&str, f64)| json!({"gate": gate, "branching": branching, "wire": wire(length_um, "intermediate")});
    path("ptm-65nm", gates.iter().map(stage).collect(), 4.0, 20.0)
}

/// Propagate, the lookahead's two levels, the sum, and an output driver.
fn lookahead(length_um: f64) -> Value {
    carry_path(
        &[("xor2", 3.0), ("nand4", 1.0), ("nand4", 1.0), ("xor2", 1.0), ("inv", 1.0)],
        length_um,
    )
}

/// Two NANDs for each bit; the carry also feeds that bit's sum.
fn ripple(bits: usize, length_um: f64) -> Value {
    carry_path(&[("nand2", 1.0), ("nand2", 2.0)].repeat(bits), length_um)
}

/// The mean of both edges.
fn simulated_ps(design: &Value, sizes: &[f64]) -> f64 {
    let mut design = design.clone();
    for (stage, &size) in sizes.iter().enumerate() {
        design["stages"][stage]["size"] = size.into();
    }
    let run = verify(&design, &card());
    (number(&run["ngspice"]["rise_ps"]) + number(&run["ngspice"]["fall_ps"])) / 2.0
}

/// A compass search in ln x, the simplest of the pattern searches after Hooke and Jeeves (1961),
/// with steps from 40% down to 5%. It starts from ULE's sizes, so it can only beat them.
fn search(design: &Value, mut sizes: Vec<f64>) -> f64 {
    /// A pass that gains less than 0.02% is the last at its step. It is a judgement of cost.
    const LEAST_RATIO: f64 = 1.0002;
    let mut best_ps = simulated_ps(design, &sizes);
    for step in [0.4, 0.2, 0.1, 0.05f64] {
        let mut pass_ps = f64::INFINITY;
        while std::mem::replace(&mut pass_ps, best_ps) > best_ps * LEAST_RATIO {
            for (stage, step) in (1..sizes.len()).flat_map(|stage| [(stage, step), (stage, -step)])
            {
                let mut trial = sizes.clone();
                trial[stage] = (sizes[stage] * step.exp()).max(1.0);
                let trial_ps = simulated_ps(design, &trial);
                if trial_ps < best_ps {
                    (sizes, best_ps) = (trial, trial_ps);
                }
            }
        }
    }
    best_ps
}

fn row(name: &str, length_um: f64, design: &Value) {
    let parsed = ule::Design::from_json(&design.to_string()).unwrap();
    let sizing = size(design);
    let start = Instant::now();
    for _ in 0..1000 {
        std::hint::black_box(parsed.size());
    }
    let ule_us = start.elapsed().as_secs_f64() * 1e3;
    let [le, ule] = [&sizing.le, &sizing.ule]
        .map(|sized| sized.stages.iter().map(|stage| stage.size).collect::<Vec<_>>());
    let le_ps = simulated_ps(design, &le);
    let ule_ps = simulated_ps(design, &ule);
    let start = Instant::now();
    let best_ps = search(design, ule);
    let seconds = start.elapsed().as_secs_f64();
    let excess = 100.0 * (ule_ps / best_ps - 1.0);
    println!(
        "| {name} | {length_um} | {le_ps:.0} | {ule_ps:.0} | {best_ps:.0} | {excess:.2}% | {ule_us:.1} µs | {seconds:.0} s |"
    );
}

pub fn run() {
    println!(
        "\n| Carry path | Wire (µm) | LE (ps) | ULE (ps) | Search (ps) | ULE over the search | ULE's time | Search's time |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let lengths_um = [1.0, 10.0, 100.0, 500.0, 1000.0];
    for length_um in lengths_um {
        row("lookahead, 4 bits", length_um, &lookahead(length_um));
    }
    for length_um in lengths_um {
        row("ripple, 4 bits", length_um, &ripple(4, length_um));
    }
    for bits in [2, 6, 8] {
        row(&format!("ripple, {bits} bits"), 100.0, &ripple(bits, 100.0));
    }
}

//! Seeded paths that played no part in any fit, and their errors against ngspice.

use super::paths::{path, wire};
use super::{number, scratch, size, ule_json};
use serde_json::{Value, json};

pub fn random_path(seed: u64) -> Value {
    path_within(seed, 3..=7, 2.0)
}

/// With sizes within a factor `spread` of ULE's.
pub fn path_within(seed: u64, stages: std::ops::RangeInclusive<u8>, spread: f64) -> Value {
    path_in(("ptm-65nm", GENERIC), seed, stages, spread)
}

/// A preset, with a thin layer and a thick one.
pub type Process = (&'static str, [&'static str; 2]);

pub const GENERIC: [&str; 2] = ["intermediate", "global"];
pub const PROCESSES: [Process; 8] = [
    ("sky130", ["met1", "met3"]),
    ("gf180", ["Metal2", "Metal5"]),
    ("ptm-180nm", GENERIC),
    ("ptm-130nm", GENERIC),
    ("ptm-90nm", GENERIC),
    ("ptm-45nm", GENERIC),
    ("ptm-32nm", GENERIC),
    ("ptm-22nm", GENERIC),
];

/// The folder of the cards that the site has. It needs the npm packages.
pub fn site_cards() -> String {
    let folder = scratch("site-cards");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/simulator.mjs");
    assert!(std::process::Command::new("node").args([script, &folder]).status().unwrap().success());
    folder
}

pub fn verify_in(process: Process, seeds: std::ops::Range<u64>, cards: &str) -> Vec<Value> {
    verify_with(process, seeds, &format!("{cards}/{}.sp", process.0))
}

pub fn verify_with(process: Process, seeds: std::ops::Range<u64>, card: &str) -> Vec<Value> {
    seeds.map(|seed| verify(&path_in(process, seed, 3..=7, 2.0), card)).collect()
}

/// The ranges are those that docs/accuracy.md states, and its figures are for these very paths.
fn path_in(
    (preset, [thin, thick]): Process,
    seed: u64,
    stages: std::ops::RangeInclusive<u8>,
    spread: f64,
) -> Value {
    let mut random = fastrand::Rng::with_seed(0x65_0000 + seed);
    let stages: Vec<_> = (0..random.u8(stages))
        .map(|_| {
            let gate = ["inv", "nand2", "nand3", "nor2", "nor3"][random.u8(..5) as usize];
            json!({"gate": gate, "wire": wire(2000f64.powf(random.f64()), if random.f64() < 0.7 { thin } else { thick })})
        })
        .collect();
    let mut design = path(preset, stages, 16f64.powf(random.f64()), 2.0 * 50f64.powf(random.f64()));
    design["input_slew_ps"] = (15.0 + 85.0 * random.f64()).into();
    for (index, best) in size(&design).ule.stages.iter().enumerate().skip(1) {
        design["stages"][index]["size"] =
            (best.size / spread * (spread * spread).powf(random.f64())).into();
    }
    design
}

/// The same path at another supply.
pub fn at_supply(mut design: Value, vdd_v: f64) -> Value {
    design["technology"] =
        serde_json::from_str(include_str!("../../crates/ule-core/presets/ptm-65nm.json")).unwrap();
    design["technology"]["vdd_v"] = vdd_v.into();
    design
}

pub fn verify(design: &Value, card: &str) -> Value {
    ule_json(&["verify", "-", "--card", card], design)
}

/// A model's mean and worst error over both edges, in per cent.
pub fn errors(runs: &[Value], model: &str) -> (f64, f64) {
    let error = |run: &Value, key: &str| {
        100.0 * (number(&run[model][key]) / number(&run["ngspice"][key]) - 1.0).abs()
    };
    let errors: Vec<_> =
        runs.iter().flat_map(|run| [error(run, "rise_ps"), error(run, "fall_ps")]).collect();
    (errors.iter().sum::<f64>() / errors.len() as f64, errors.into_iter().fold(0.0, f64::max))
}

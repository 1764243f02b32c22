//! Seeded random paths, as design files.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2010), failure_persistence: None, ..Config::default() }
}

pub fn sketch() -> Value {
    serde_json::from_str(include_str!("../data/sketch.json")).unwrap()
}

pub fn path(technology: &str, mut stages: Vec<Value>, first_size: f64, load_ff: f64) -> Value {
    stages[0]["size"] = first_size.into();
    json!({"version": 1, "technology": technology, "stages": stages, "load_ff": load_ff})
}

pub fn wire(length_um: f64, layer: &str) -> Value {
    json!({"length_um": length_um, "layer": layer})
}

pub fn log_uniform(least: f64, most: f64) -> impl Strategy<Value = f64> + Clone {
    (least.ln()..most.ln()).prop_map(f64::exp)
}

pub fn gate() -> impl Strategy<Value = &'static str> {
    prop::sample::select(
        &["inv", "inv", "nand2", "nand3", "nand4", "nor2", "nor3", "xor2", "mux2"][..],
    )
}

/// A gate that may be pinned, limited or branching.
pub fn bare_stage() -> impl Strategy<Value = Value> {
    (gate(), 0..10, log_uniform(1.0, 30.0), log_uniform(1.0, 8.0), 0..5).prop_map(
        |(gate, kind, size, span, branch)| {
            let mut stage = match kind {
                0 => json!({"gate": gate, "size": size}),
                1 => json!({"gate": gate, "min_size": size}),
                2 => json!({"gate": gate, "max_size": size}),
                3 => json!({"gate": gate, "min_size": size, "max_size": size * span}),
                _ => json!({"gate": gate}),
            };
            if branch == 0 {
                stage["branching"] = span.into();
            }
            stage
        },
    )
}

/// The same with a wire and side loads, each there or not.
pub fn stage(longest_um: f64, most_ff: f64) -> impl Strategy<Value = Value> {
    let load = || prop::option::weighted(0.25, log_uniform(1e-3, most_ff));
    (bare_stage(), 0..8, log_uniform(0.1, longest_um), load(), load()).prop_map(
        |(mut stage, kind, length, near, far)| {
            match kind {
                0 | 1 => {}
                2 => stage["wire"] = json!({"r_ohm": length / 3.0, "c_ff": length / 5.0}),
                3 | 4 => stage["wire"] = wire(length, "global"),
                _ => stage["wire"] = wire(length, "intermediate"),
            }
            for (key, load) in [("near_load_ff", near), ("far_load_ff", far)] {
                if let Some(load) = load {
                    stage[key] = load.into();
                }
            }
            stage
        },
    )
}

pub fn paths_of(
    stage: impl Strategy<Value = Value>,
    most_stages: usize,
    load_ff: (f64, f64),
) -> impl Strategy<Value = Value> {
    (
        prop::collection::vec(stage, 1..=most_stages),
        log_uniform(0.5, 50.0),
        log_uniform(load_ff.0, load_ff.1),
    )
        .prop_map(|(stages, first_size, load_ff)| path("ule-65nm", stages, first_size, load_ff))
}

//! Seeded paths in `ule-65nm`, held as plain numbers so that the peer can read them too.

use serde_json::json;

pub const R0_KOHM: f64 = 8.8;
pub const C0_FF: f64 = 0.74;
pub const WIRE_KOHM_PER_UM: f64 = 0.001;
pub const WIRE_FF_PER_UM: f64 = 0.15;
pub const FIRST_SIZE: f64 = 4.0;
pub const LOAD_FF: f64 = 50.0;
const GATES: [(&str, f64, f64); 5] = [
    ("inv", 1.0, 1.0),
    ("nand2", 4.0 / 3.0, 2.0),
    ("nand3", 5.0 / 3.0, 3.0),
    ("nor2", 5.0 / 3.0, 2.0),
    ("nor3", 7.0 / 3.0, 3.0),
];

pub struct Stage {
    pub gate: &'static str,
    pub g: f64,
    pub p: f64,
    pub length_um: f64,
}

/// Mixed gates; `length_um` turns a uniform number from 0 to 1 into each wire's length.
pub fn random(count: usize, length_um: impl Fn(f64) -> f64) -> Vec<Stage> {
    let mut state = 2010u64;
    let mut uniform = move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let stage = |_| {
        let (gate, g, p) = GATES[(uniform() * 5.0) as usize];
        Stage { gate, g, p, length_um: length_um(uniform()) }
    };
    (0..count).map(stage).collect()
}

/// Wires from 1 µm to 2 mm.
pub fn mixed(count: usize) -> Vec<Stage> {
    random(count, |uniform| 2000f64.powf(uniform))
}

pub fn design(stages: &[Stage]) -> ule_core::model::Design {
    let stage = |stage: &Stage| json!({"gate": stage.gate, "wire": {"length_um": stage.length_um, "layer": "intermediate"}});
    let mut stages: Vec<_> = stages.iter().map(stage).collect();
    stages[0]["size"] = FIRST_SIZE.into();
    let file =
        json!({"version": 1, "technology": "ule-65nm", "stages": stages, "load_ff": LOAD_FF});
    ule_core::model::Design::from_json(&file.to_string()).expect("a valid design")
}

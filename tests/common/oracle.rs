//! The delay and energy formulas of docs/model.md, written again from the text and sharing no code
//! with the product.

use serde_json::Value;

pub struct Stage {
    pub g: f64,
    pub p: f64,
    pub wire_ohm: f64,
    pub wire_ff: f64,
    pub near_ff: f64,
    pub far_ff: f64,
    pub branching: f64,
    pub least: f64,
    pub most: f64,
}

pub struct Path {
    pub r0_ohm: f64,
    pub c0_ff: f64,
    pub stages: Vec<Stage>,
    pub load_ff: f64,
}

fn effort(gate: &Value) -> (f64, f64) {
    let Some(name) = gate.as_str() else {
        return (gate["g"].as_f64().unwrap(), gate["p"].as_f64().unwrap());
    };
    let family = name.trim_end_matches(char::is_numeric);
    let n: f64 = name[family.len()..].parse().unwrap_or(1.0);
    match family {
        "inv" => (1.0, 1.0),
        "nand" => ((n + 2.0) / 3.0, n),
        "nor" => ((2.0 * n + 1.0) / 3.0, n),
        "xor" | "xnor" => (4.0, 4.0),
        "mux" => (2.0, 2.0 * n),
        _ => panic!("the oracle does not know {name}"),
    }
}

impl Path {
    pub fn new(design: &Value) -> Self {
        let (r0_ohm, c0_ff, min_size) = if design["technology"] == "textbook" {
            (1000.0, 1.0, 0.0)
        } else {
            (8800.0, 0.74, 1.0)
        };
        let stage = |stage: &Value| {
            let (g, p) = effort(&stage["gate"]);
            let get = |key: &str| stage[key].as_f64();
            let wire = |key: &str| stage["wire"][key].as_f64().unwrap_or(0.0);
            let (r, c) =
                if stage["wire"]["layer"] == "global" { (0.04, 0.23) } else { (1.0, 0.15) };
            let pinned = get("size").or(get("cin_ff").map(|cin| cin / (g * c0_ff)));
            Stage {
                g,
                p,
                wire_ohm: wire("r_ohm") + r * wire("length_um"),
                wire_ff: wire("c_ff") + c * wire("length_um"),
                near_ff: get("near_load_ff").unwrap_or(0.0),
                far_ff: get("far_load_ff").unwrap_or(0.0),
                branching: get("branching").unwrap_or(1.0),
                least: pinned.or(get("min_size")).unwrap_or(min_size),
                most: pinned.or(get("max_size")).unwrap_or(f64::INFINITY),
            }
        };
        let stages = design["stages"].as_array().unwrap().iter().map(stage).collect();
        Self { r0_ohm, c0_ff, stages, load_ff: design["load_ff"].as_f64().unwrap() }
    }

    /// The sizes of a design in which every gate is pinned.
    pub fn pinned_sizes(&self) -> Vec<f64> {
        assert!(self.stages.iter().all(|stage| stage.least == stage.most), "a gate is free");
        self.stages.iter().map(|stage| stage.least).collect()
    }

    fn end_ff(&self, sizes: &[f64], i: usize) -> f64 {
        let next_ff =
            self.stages.get(i + 1).map_or(self.load_ff, |next| next.g * self.c0_ff * sizes[i + 1]);
        self.stages[i].far_ff + self.stages[i].branching * next_ff
    }

    pub fn stage_delay_ps(&self, sizes: &[f64], i: usize) -> f64 {
        let (s, end_ff) = (&self.stages[i], self.end_ff(sizes, i));
        let gate = self.r0_ohm * self.c0_ff * s.p
            + self.r0_ohm / sizes[i] * (s.near_ff + s.wire_ff + end_ff);
        (gate + s.wire_ohm * (s.wire_ff / 2.0 + end_ff)) / 1000.0
    }

    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        (0..sizes.len()).map(|i| self.stage_delay_ps(sizes, i)).sum()
    }

    /// At 1 V.
    pub fn energy_fj(&self, sizes: &[f64]) -> f64 {
        let switched = |(i, s): (usize, &Stage)| {
            self.c0_ff * sizes[i] * s.p + s.near_ff + s.wire_ff + self.end_ff(sizes, i)
        };
        0.5 * self.stages.iter().enumerate().map(switched).sum::<f64>()
    }
}

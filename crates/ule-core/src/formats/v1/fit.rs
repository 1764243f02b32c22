//! A technology's `fit`.

use super::Edges;
use super::frozen::Frozen;
use crate::frozen_struct;
use crate::model::{Topology, fit};
use serde::{Deserialize, Serialize};

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Fit for fit::Fit {
        "command" => command: String,
        "devices" => devices: Devices,
        "vdd_v" => vdd_v: f64,
        "pn_ratio" => pn_ratio: f64,
        "r0_ohm" => r0_ohm: f64,
        "c0_ff" => c0_ff: f64,
        "p_inv" => p_inv: f64,
        "transistors" => transistors: Edges<AlphaPower>,
        "shared" => shared: Edges<Weights<[f64; 6]>>,
        "range" => range: FittedRange,
        "gates" => gates: Vec<GateFit>,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Devices for fit::Devices {
        "length_nm" => length_nm: f64,
        "nmos_width_nm" => nmos_width_nm: f64,
        "nmos" => nmos: String,
        "pmos" => pmos: String,
        "temperature_c" => temperature_c: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        "section" => section: Option<String>,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct AlphaPower for fit::AlphaPower {
        "vt_v" => vt_v: f64,
        "alpha" => alpha: f64,
        "k_ma" => k_ma: f64,
        "r_squared" => r_squared: f64,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct FittedRange for fit::FittedRange {
        "slew" => slew: f64,
        "effort" => effort: f64,
        "wire" => wire: f64,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct GateFit for fit::GateFit {
        "gate" => gate: Topology,
        "pin" => pin: u8,
        "cin" => cin: f64,
        "g" => g: f64,
        "p" => p: f64,
        "r_squared" => r_squared: f64,
        "edges" => edges: Edges<EdgeFit>,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct EdgeFit for fit::EdgeFit {
        "g" => g: f64,
        "p" => p: f64,
        "xle" => xle: Weights<[f64; 5]>,
        "as_load" => as_load: Weights<[f64; 2]>,
        "physical" => physical: PhysicalFit,
        "xle_error" => xle_error: f64,
        "physical_error" => physical_error: f64,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct PhysicalFit for fit::PhysicalFit {
        "stack" => stack: f64,
        "diffusion" => diffusion: f64,
        "coupling" => coupling: f64,
        "offset" => offset: f64,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Weights<Terms> {
    delay: Terms,
    slew: Terms,
}

impl<Terms: Copy> Frozen<fit::Weights<Terms>> for Weights<Terms> {
    fn freeze(value: &fit::Weights<Terms>) -> Self {
        Self { delay: value.delay, slew: value.slew }
    }

    fn thaw(self) -> fit::Weights<Terms> {
        fit::Weights { delay: self.delay, slew: self.slew }
    }
}

//! A file's `cells` and `origin`, and what a circuit says of its clocks.

use super::frozen::Frozen;
use super::{Edge, Edges};
use crate::model::{Topology, cells, circuit};
use crate::{frozen_enum, frozen_struct};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn half_way() -> Edges<f64> {
    Edges { rise: 0.5, fall: 0.5 }
}

fn is_half_way(levels: &Edges<f64>) -> bool {
    *levels == half_way()
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Family for cells::Family {
        "input" => input: String,
        "output" => output: String,
        "shape" => shape: Option<Topology>,
        "is_complement" => is_complement: bool,
        "is_clocked" => is_clocked: bool,
        "has_two_stages" => has_two_stages: bool,
        "ties" => ties: Vec<(String, Option<bool>)>,
        #[serde(default, skip_serializing_if = "is_default")]
        "other_outputs" => other_outputs: Vec<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        "buses" => buses: Vec<Vec<String>>,
        "thresholds" => thresholds: Thresholds,
        "line" => line: EffortLine,
        "members" => members: Vec<Member>,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Member for cells::Member {
        "name" => name: String,
        "area" => area: f64,
        "cin_ff" => cin_ff: Edges<f64>,
        "max_load_ff" => max_load_ff: Option<f64>,
        "is_offered" => is_offered: bool,
        "line" => line: EffortLine,
        "transitions" => transitions: Vec<Transition>,
        #[serde(default, skip_serializing_if = "is_default")]
        "cout_ff" => cout_ff: Edges<f64>,
        #[serde(default, skip_serializing_if = "is_default")]
        "max_input_slew_ps" => max_input_slew_ps: Option<f64>,
        #[serde(default, skip_serializing_if = "is_default")]
        "max_output_slew_ps" => max_output_slew_ps: Option<f64>,
        #[serde(default, skip_serializing_if = "is_default")]
        "leakage_nw" => leakage_nw: Option<f64>,
        #[serde(default, skip_serializing_if = "is_default")]
        "flavour" => vt: Option<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        "thresholds" => thresholds: Option<Thresholds>,
        #[serde(default, skip_serializing_if = "is_default")]
        "setup_ps" => setup_ps: f64,
        #[serde(default, skip_serializing_if = "is_default")]
        "is_delay_cell" => is_delay_cell: bool,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct EffortLine for cells::EffortLine {
        "slope_ps" => slope_ps: f64,
        "intercept_ps" => intercept_ps: f64,
        "r_squared" => r_squared: f64,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Transition for cells::Transition {
        "from" => from: Edge,
        "to" => to: Edge,
        "delay" => delay: Lookup,
        "slew" => slew: Lookup,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Lookup for cells::Lookup {
        "slews_ps" => slews_ps: Vec<f64>,
        "loads_ff" => loads_ff: Vec<f64>,
        "values_ps" => values_ps: Vec<f64>,
    }
}

frozen_struct! {
    #[derive(PartialEq)]
    #[serde(deny_unknown_fields)]
    struct Thresholds for cells::Thresholds {
        "lower" => lower: f64,
        "upper" => upper: f64,
        "derate" => derate: f64,
        #[serde(default = "half_way", skip_serializing_if = "is_half_way")]
        "input" => input: Edges<f64>,
        #[serde(default = "half_way", skip_serializing_if = "is_half_way")]
        "output" => output: Edges<f64>,
    }
}

frozen_enum! {
    enum Role for cells::Role {
        "clock" => Clock,
        "hold" => Hold,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct Origin for cells::Origin {
        "reported_delay_ps" => reported_delay_ps: f64,
        "imported_delay_ps" => imported_delay_ps: f64,
        "notes" => notes: Vec<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        "slack" => slack: Option<ReportedSlack>,
        #[serde(default, skip_serializing_if = "is_default")]
        "input_wire_ps" => input_wire_ps: f64,
        #[serde(default, skip_serializing_if = "is_default")]
        "max_end_slew_ps" => max_end_slew_ps: Option<f64>,
        #[serde(default, skip_serializing_if = "is_default")]
        "hides_wires" => hides_wires: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        "borrowed_ps" => borrowed_ps: f64,
    }
}

frozen_struct! {
    #[derive(PartialEq)]
    #[serde(deny_unknown_fields)]
    struct ReportedSlack for cells::ReportedSlack {
        "slack_ps" => slack_ps: f64,
        "is_met" => is_met: bool,
        "is_hold" => is_hold: bool,
    }
}

frozen_struct! {
    #[serde(deny_unknown_fields)]
    struct ClockEdge for circuit::ClockEdge {
        "name" => name: String,
        "edge" => edge: Edge,
    }
}

//! A circuit file's logic and delay, worked out apart from the product.

use super::oracle::Path;
use serde_json::{Value, json};
use std::collections::HashMap;

pub fn list<'a>(value: &'a Value, key: &str) -> &'a Vec<Value> {
    value[key].as_array().unwrap()
}

pub fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap()
}

/// Sixty-four patterns at once.
pub fn evaluate(function: &str, inputs: &[u64]) -> u64 {
    let (all, any, odd) = inputs
        .iter()
        .fold((!0, 0, 0), |(all, any, odd), input| (all & input, any | input, odd ^ input));
    match function.trim_end_matches(char::is_numeric).to_lowercase().as_str() {
        "and" | "buff" | "buf" => all,
        "nand" | "not" | "inv" => !all,
        "or" => any,
        "nor" => !any,
        "xor" => odd,
        "xnor" => !odd,
        other => panic!("no logic for {other}"),
    }
}

/// Every net's level. A result's gates come after those that they read.
pub fn simulate(circuit: &Value, mut input: impl FnMut(&str) -> u64) -> HashMap<String, u64> {
    let mut levels: HashMap<_, _> = list(circuit, "inputs")
        .iter()
        .map(|pin| (name(pin).to_owned(), input(name(pin))))
        .collect();
    for gate in list(circuit, "gates") {
        let inputs: Vec<_> =
            list(gate, "inputs").iter().map(|net| levels[net.as_str().unwrap()]).collect();
        levels.insert(name(gate).into(), evaluate(gate["gate"].as_str().unwrap(), &inputs));
    }
    levels
}

/// The latest arrival, in a circuit with every size pinned.
pub fn delay_ps(circuit: &Value) -> f64 {
    let alone = |gate: &Value, load_ff: f64| {
        Path::new(
            &json!({"technology": circuit["technology"], "stages": [gate], "load_ff": load_ff}),
        )
    };
    let mut loads_ff = HashMap::<&str, f64>::new();
    for output in list(circuit, "outputs") {
        *loads_ff.entry(name(output)).or_default() += output["load_ff"].as_f64().unwrap();
    }
    for (gate, net) in list(circuit, "gates")
        .iter()
        .flat_map(|gate| list(gate, "inputs").iter().map(move |net| (gate, net)))
    {
        let path = alone(gate, 0.0);
        *loads_ff.entry(net.as_str().unwrap()).or_default() +=
            path.stages[0].g * path.c0_ff * path.pinned_sizes()[0];
    }
    let drivers: Vec<_> = list(circuit, "inputs").iter().map(|input| json!({"name": input["name"], "gate": {"g": 1, "p": 0}, "size": input["driver_size"], "inputs": []})).collect();
    let mut arrivals_ps = HashMap::new();
    for gate in drivers.iter().chain(list(circuit, "gates")) {
        let ready_ps = list(gate, "inputs")
            .iter()
            .map(|net| arrivals_ps[net.as_str().unwrap()])
            .fold(0.0, f64::max);
        let path = alone(gate, loads_ff.get(name(gate)).copied().unwrap_or(0.0));
        arrivals_ps.insert(name(gate), ready_ps + path.delay_ps(&path.pinned_sizes()));
    }
    list(circuit, "outputs").iter().map(|output| arrivals_ps[name(output)]).fold(0.0, f64::max)
}

//! The NLDM tables against OpenSTA, and what the planner and the circuit sizer reach.

use crate::common::opensta::{LIBRARIES, netlist_delays_ps};
use crate::common::{data, number, ule_json};
use serde_json::Value;

/// `count | mean | worst`, of errors in per cent.
pub fn spread(errors: impl Iterator<Item = f64>) -> String {
    let errors: Vec<_> = errors.collect();
    if errors.is_empty() {
        return "0 | | ".into();
    }
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    format!("{} | {mean:.2}% | {:.1}%", errors.len(), errors.iter().copied().fold(0.0, f64::max))
}

pub fn tables() {
    println!(
        "\n| Library | Loads | Edges with no warning | Mean error | Worst | Edges with one | Mean error | Worst |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for library in &LIBRARIES {
        for (loads, wires, count) in
            [("Capacitors", 0.0, 100), ("Wires", 1.0, 400), ("Long wires", 3.5, 200)]
        {
            let errors = library.chain_errors(count, wires);
            let [quiet, warned] = [false, true].map(|is_warned| {
                spread(errors.iter().filter(|error| error.1 == is_warned).map(|error| error.0))
            });
            println!("| {} | {loads} | {quiet} | {warned} |", library.name);
        }
    }
    let (ours_ps, theirs_ps) = netlist_delays_ps();
    println!(
        "\nThe Yosys netlist's longest path: {ours_ps:.0} ps, and {theirs_ps:.0} ps by OpenSTA"
    );
}

pub fn circuits() {
    println!(
        "\n| Circuit | Gates | Least sizes (ps) | Critical-path loop (ps) | Optimum (ps) | Above its bound |\n|---|---|---|---|---|---|"
    );
    let row = |name: &str, arguments: &[&str]| {
        let result = ule_json(&[&["circuit"], arguments].concat(), &Value::Null);
        let [given, looped, least, bound] =
            ["given_delay_ps", "loop_delay_ps", "delay_ps", "lower_bound_ps"]
                .map(|key| number(&result[key]));
        let gates = result["circuit"]["gates"].as_array().unwrap().len();
        println!(
            "| {name} | {gates} | {given:.0} | {looped:.0} | {least:.0} | {:.3}% |",
            100.0 * (least / bound - 1.0)
        );
    };
    row("8-bit carry-skip adder", &["--generate", "skip", "--bits", "8"]);
    for number in [17, 432, 499, 880, 1355, 1908, 2670, 3540, 5315, 6288, 7552] {
        row(&format!("c{number}"), &[&data(&format!("netlists/c{number}.bench"))]);
    }
}

/// Like the LGR paper's tables: the gallery's 17-gate carry path, from LE's sizes.
pub fn long_wires() {
    println!(
        "\n| Wire | As drawn | Repeaters | Segmented | Scaled | Capped | Joint optimum |\n|---|---|---|---|---|---|---|"
    );
    let mut design =
        serde_json::from_str::<Value>(include_str!("../../gallery/adder-on-a-wire.json")).unwrap()
            ["design"]
            .take();
    for (layer, length_um) in ["intermediate", "global"]
        .into_iter()
        .flat_map(|layer| [(layer, 1500.0), (layer, 15_000.0)])
    {
        design["stages"][16]["wire"] = crate::common::paths::wire(length_um, layer);
        let cell = |plan: &Value| {
            format!(
                "{:.0} / {:.0} / {}",
                number(&plan["delay_ps"]),
                number(&plan["energy_fj"]),
                plan["design"]["stages"].as_array().unwrap().len()
            )
        };
        let cells: Vec<_> = ule_json(&["plan", "-", "--from-le"], &design)["methods"]
            .as_array()
            .unwrap()
            .iter()
            .map(cell)
            .collect();
        println!("| {} mm {layer} | {} |", length_um / 1000.0, cells.join(" | "));
    }
}

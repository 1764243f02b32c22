//! Sizing c7552, beside Clarabel.

use crate::internals::Circuit;
use crate::measure::{median_seconds, peak_megabytes, shown, verdict};
use crate::paths::{C0_FF, R0_KOHM, WIRE_FF_PER_UM, WIRE_KOHM_PER_UM};
use crate::peer::{EXACT, Program};
use clarabel::solver::SupportedConeT::NonnegativeConeT;
use serde_json::Value;
use std::collections::{BTreeMap, HashMap};
use ule_core::solve::circuit::lagrangian::TOLERANCE;

/// The gap at which the time for a large circuit has its target.
const ROUGH_TOLERANCE: f64 = 2e-3;

pub fn run() {
    let Some(bench) = crate::data("netlists/c7552.bench") else { return };
    let circuit = Circuit::read(&bench);
    let file = circuit.to_json();
    let (delay_ps, bound_ps) = circuit.optimum_ps(TOLERANCE);
    let count = list(&file, "gates").len();
    let least_ps = least_delay_ps(&file, EXACT);
    assert!(
        (bound_ps..=delay_ps).contains(&least_ps),
        "Clarabel gives {least_ps}, outside {bound_ps} to {delay_ps}"
    );
    // The peer gets the loosest tolerance at which its answer is as good as ours is proven to be.
    let is_near =
        |&tolerance: &f64| (least_delay_ps(&file, tolerance) / least_ps - 1.0).abs() <= TOLERANCE;
    let tolerance =
        (4..16).map(|step| 10f64.powf(-0.5 * f64::from(step))).find(is_near).unwrap_or(EXACT);
    let ours = median_seconds(|| circuit.optimum_ps(TOLERANCE));
    let theirs = median_seconds(|| least_delay_ps(&file, tolerance));
    println!(
        "\nc7552, {count} gates, to within 0.05% of {least_ps:.2} ps; each time is the median of five"
    );
    println!("Ours: {delay_ps:.2} ps with a bound of {bound_ps:.2} ps in {}", shown(ours));
    println!(
        "Clarabel at a tolerance of {tolerance:.0e}: {:.2} ps in {}, {:.1} times as long (target 10: {})",
        least_delay_ps(&file, tolerance),
        shown(theirs),
        theirs / ours,
        verdict(theirs / ours >= 10.0)
    );

    let copies = 50_000usize.div_ceil(count);
    let large = side_by_side(&file, copies).to_string();
    let circuit = Circuit::read(large.as_bytes());
    // Prints a line but for its end, and gives its time over c7552's.
    let solve = |tolerance: f64| {
        let (delay_ps, bound_ps) = circuit.optimum_ps(tolerance);
        let time = median_seconds(|| circuit.optimum_ps(tolerance));
        print!(
            "{} gates, asked for {:.2}% and reaching {:.3}%: {}, {:.1} times as long",
            count * copies,
            100.0 * tolerance,
            100.0 * (delay_ps / bound_ps - 1.0),
            shown(time),
            time / ours,
        );
        time / ours
    };
    let ratio = solve(ROUGH_TOLERANCE);
    println!(" (target 20: {})", verdict(ratio <= 20.0));
    solve(TOLERANCE);
    let megabytes = peak_megabytes(|| Circuit::read(large.as_bytes()).optimum_ps(TOLERANCE));
    println!(
        "; {megabytes:.0} MB with reading the file (target 200: {})",
        verdict(megabytes < 200.0)
    );
}

/// Each gate in turn is made 1.5 times as large, and then put back.
pub fn retiming() {
    let Some(bench) = crate::data("netlists/c7552.bench") else { return };
    println!(
        "\nRe-timing c7552 after one gate is resized (target: a twentieth of a full pass, at the median)"
    );
    for (model, preset) in [("plain ULE", "ule-65nm"), ("XLE", "ptm-65nm")] {
        let mut circuit = crate::internals::TimedCircuit::new(&bench, preset);
        let full = median_seconds(|| circuit.time_all());
        let mut times = Vec::new();
        for gate in circuit.gates.clone() {
            let start = std::time::Instant::now();
            circuit.resize(gate, 1.5);
            times.push(start.elapsed().as_secs_f64());
            circuit.resize(gate, 1.0);
        }
        times.sort_by(f64::total_cmp);
        let [median, slow] = [50, 95].map(|percentile| times[times.len() * percentile / 100]);
        println!(
            "By {model}: a full pass {}; one gate {} at the median, {:.0} times less ({}), and {} at the 95th percentile",
            shown(full),
            shown(median),
            full / median,
            verdict(full / median >= 20.0),
            shown(slow)
        );
    }
}

fn list<'a>(value: &'a Value, key: &str) -> &'a Vec<Value> {
    value[key].as_array().expect("a list")
}

fn text(value: &Value) -> &str {
    value.as_str().expect("a name")
}

/// Copies of a circuit, each with slightly longer wires than the last so that no two are alike.
fn side_by_side(file: &Value, copies: usize) -> Value {
    let mut whole = file.clone();
    for key in ["inputs", "gates", "outputs"] {
        let copy = |copy: usize| {
            list(file, key).iter().cloned().map(move |mut item| {
                item["name"] = format!("{copy}.{}", text(&item["name"])).into();
                if let Some(inputs) = item.get_mut("inputs").and_then(Value::as_array_mut) {
                    for net in inputs {
                        *net = format!("{copy}.{}", text(net)).into();
                    }
                }
                if let Some(length) = item.pointer_mut("/wire/length_um") {
                    *length = (20.0 + 0.1 * copy as f64).into();
                }
                item
            })
        };
        whole[key] = (0..copies).flat_map(copy).collect();
    }
    whole
}

/// The same problem as a geometric program, with times in units of 100 ps.
fn least_delay_ps(file: &Value, tolerance: f64) -> f64 {
    const UNIT_PS: f64 = 100.0;
    let effort = |gate: &Value| {
        let (kind, n) = (text(&gate["gate"]), list(gate, "inputs").len() as f64);
        [("inv", (1.0, 1.0)), ("nand", ((n + 2.0) / 3.0, n)), ("nor", ((2.0 * n + 1.0) / 3.0, n))]
            .into_iter()
            .find(|(name, _)| kind.starts_with(name))
            .map_or((4.0, 4.0), |(_, effort)| effort)
    };
    let mut program = Program::default();
    let (latest, gates) = (program.variable(UNIT_PS), list(file, "gates"));
    let arrivals: HashMap<_, _> = list(file, "inputs")
        .iter()
        .chain(gates)
        .map(|net| (text(&net["name"]), program.variable(0.0)))
        .collect();
    let mut sinks = HashMap::<_, BTreeMap<usize, f64>>::new();
    let mut loads_ff = HashMap::new();
    let mut log_sizes = HashMap::new();
    for gate in gates {
        let log_size = program.variable(0.0);
        program.constrain(NonnegativeConeT(1), 0.0, &[(log_size, 1.0)]);
        log_sizes.insert(text(&gate["name"]), log_size);
        for net in list(gate, "inputs") {
            *sinks.entry(text(net)).or_default().entry(log_size).or_default() +=
                effort(gate).0 * C0_FF;
        }
    }
    for output in list(file, "outputs") {
        *loads_ff.entry(text(&output["name"])).or_insert(0.0) +=
            output["load_ff"].as_f64().expect("a load");
        program.constrain(
            NonnegativeConeT(1),
            0.0,
            &[(latest, 1.0), (arrivals[text(&output["name"])], -1.0)],
        );
    }
    for net in list(file, "inputs").iter().chain(gates) {
        let (name, length_um) =
            (text(&net["name"]), net["wire"]["length_um"].as_f64().unwrap_or(0.0));
        let log_size = log_sizes.get(name).copied();
        let load_ff = loads_ff.get(name).unwrap_or(&0.0);
        let wire_ff = WIRE_FF_PER_UM * length_um;
        let fixed_kohm = WIRE_KOHM_PER_UM * length_um
            + net["driver_size"].as_f64().map_or(0.0, |size| R0_KOHM / size);
        let constant_ps = log_size.map_or(0.0, |_| R0_KOHM * C0_FF * effort(net).1)
            + fixed_kohm * (wire_ff / 2.0 + load_ff);
        let mut terms = vec![(arrivals[name], 1.0)];
        let mut add = |factor_ps: f64, powers: &[(usize, f64)]| {
            if factor_ps > 0.0 {
                terms.push((program.exponential(0.0, factor_ps / UNIT_PS, powers), -1.0));
            }
        };
        if let Some(driver) = log_size {
            add(R0_KOHM * (wire_ff + load_ff), &[(driver, -1.0)]);
        }
        for (&sink, unit_ff) in sinks.get(name).into_iter().flatten() {
            add(fixed_kohm * unit_ff, &[(sink, 1.0)]);
            if let Some(driver) = log_size {
                add(R0_KOHM * unit_ff, &[(driver, -1.0), (sink, 1.0)]);
            }
        }
        let before = net["inputs"].as_array().map_or(vec![None], |inputs| {
            inputs.iter().map(|input| Some((arrivals[text(input)], -1.0))).collect()
        });
        for before in before {
            let terms: Vec<_> = terms.iter().copied().chain(before).collect();
            program.constrain(NonnegativeConeT(1), -constant_ps / UNIT_PS, &terms);
        }
    }
    program.minimum(tolerance)
}

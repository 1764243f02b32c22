//! Generators, netlist readers and circuit sizing.

use crate::common::logic::{delay_ps, evaluate, list, name, simulate};
use crate::common::paths::{seeded, stage};
use crate::common::{assert_close, data, library, number, reference, refusal, ule_json, ule_text};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::collections::HashMap;
use ule_core::delay::Network;
use ule_core::solve::circuit::{Milestone, lagrangian};

/// The gap to the bound that docs/model.md promises.
const TOLERANCE: f64 = 5e-4;

/// The ending says that the gap was closed, and the result's own figures bear that out.
#[track_caller]
fn assert_closes(result: &Value, tolerance: f64) {
    let (delay_ps, bound_ps) = (number(&result["delay_ps"]), number(&result["lower_bound_ps"]));
    assert_eq!(result["ending"]["status"], "converged", "{}", result["ending"]);
    assert!(delay_ps <= bound_ps * (1.0 + tolerance), "{delay_ps} over {bound_ps}");
    assert!((number(&result["ending"]["residual"]) - (1.0 - bound_ps / delay_ps)).abs() < 1e-12);
}

fn generated(kind: &str, bits: usize, more: &[&str]) -> Value {
    ule_json(
        &[&["circuit", "--generate", kind, "--bits", &bits.to_string()], more].concat(),
        &Value::Null,
    )
}

fn read(text: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    serde_json::from_str(&ule_text(&[&["circuit", "-", "--json"], flags].concat(), text)).unwrap()
}

/// Runs 256 random patterns. `check` gets a way to read a bus as a number, and one to read a net.
fn with_patterns(
    circuit: &Value,
    check: impl Fn(&dyn Fn(&str, usize) -> u64, &dyn Fn(String) -> u64),
) {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let levels = simulate(circuit, |_| random.u64(..));
        for pattern in 0..64 {
            let net = |name: String| levels[&name] >> pattern & 1;
            check(&|bus, bits| (0..bits).map(|bit| net(format!("{bus}{bit}")) << bit).sum(), &net);
        }
    }
}

#[test]
fn adders_add_decoders_decode_and_multiplexers_select() {
    for (kind, bits) in ["ripple", "lookahead", "skip"]
        .into_iter()
        .flat_map(|kind| [1, 4, 7, 13].map(|bits| (kind, bits)))
    {
        with_patterns(&generated(kind, bits, &[])["circuit"], |bus, net| {
            assert_eq!(
                bus("a", bits) + bus("b", bits) + net("c0".into()),
                bus("s", bits) + (net(format!("c{bits}")) << bits),
                "{kind}"
            );
        });
    }
    for bits in [1, 2, 3, 4, 5] {
        with_patterns(&generated("decoder", bits, &[])["circuit"], |bus, _| {
            assert_eq!(bus("y", 1 << bits), 1 << bus("a", bits))
        });
        with_patterns(&generated("multiplexer", bits, &[])["circuit"], |bus, net| {
            assert_eq!(net("y".into()), bus("d", 1 << bits) >> bus("s", bits) & 1)
        });
    }
}

/// The mapped circuit against the file's own gates, which must be in order.
fn assert_keeps_function(bench: &str, circuit: &Value) {
    let mut random = fastrand::Rng::with_seed(85);
    let mapped =
        simulate(circuit, |_| random.u64(..) | if random.bool() { random.u64(..) } else { 0 });
    let mut levels: HashMap<_, _> =
        list(circuit, "inputs").iter().map(|input| (name(input), mapped[name(input)])).collect();
    for (net, call) in
        bench.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('='))
    {
        let (function, inputs) = call.trim().trim_end_matches(')').split_once('(').unwrap();
        let level = evaluate(
            function,
            &inputs.split(',').map(|net| levels[net.trim()]).collect::<Vec<_>>(),
        );
        assert_eq!(level, mapped[net.trim()], "{net}");
        levels.insert(net.trim(), level);
    }
}

#[test]
fn mapping_keeps_the_function_of_gates_of_every_width() {
    let mut bench =
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nINPUT(x~1)\nOUTPUT(a)\nOUTPUT(x)\nn = NOT(a)\nx = BUFF(n)\n"
            .to_owned();
    for (function, width) in ["AND", "NAND", "OR", "NOR", "XOR", "XNOR"]
        .into_iter()
        .flat_map(|function| [1, 2, 3, 4, 5, 9, 17].map(|width| (function, width)))
    {
        let inputs: Vec<_> = (0..width)
            .map(|pin| if pin + 1 == width { "x~1" } else { ["a", "b", "c", "d"][pin * 4 / width] })
            .collect();
        bench += &format!("{function}{width}y = {function}({})\n", inputs.join(", "));
    }
    let result = read(&bench, &[]);
    assert_keeps_function(&bench, &result["circuit"]);
    let resaved =
        format!("\u{feff}# c\r\n\r\n{}", bench.replace("NAND(", " nand ( ").replace('\n', " \r\n"));
    assert_eq!(read(resaved, &[]), result);
}

#[test]
fn a_fault_names_its_nets_or_its_line() {
    for (bench, message) in [
        (
            "INPUT(a)\nOUTPUT(y)\ny = AND(a, z)\nz = NOT(w)\nw = NOT(z)",
            "loop: \"z\" → \"w\" → \"z\"",
        ),
        ("INPUT(a)\nOUTPUT(y)\ny = NAND(a, q, r)", "nothing drives these nets: \"q\", \"r\""),
        ("INPUT(a)\nOUTPUT(y)\ny = NOT(a)\ny = NOT(a)", "two drivers: \"y\""),
        ("INPUT(a)\ny = MAJ(a, a, a)", "line 2: unknown gate \"MAJ\""),
        ("INPUT(a)\ny = NOT(a", "line 2: expected"),
        ("INPUT(a)", "at least one output"),
        ("module m; endmodule", "needs its Liberty library"),
        (
            r#"{"version":1,"technology":"textbook","inputs":[],"gates":[{"name":"y","gate":"nand2","inputs":["a"]}],"outputs":[{"name":"y","load_ff":1}]}"#,
            "gate \"y\", inputs",
        ),
    ] {
        let refusal = refusal(&["circuit", "-"], bench);
        assert!(refusal.contains(message), "{refusal}");
    }
    let with_register = read("INPUT(a)\nq = DFF(y)\ny = NAND(a, q)", &[]);
    assert_eq!(with_register["circuit"]["outputs"][0]["port"], "q/D");
}

const VERILOG: &str = include_str!("../../fuzz/seeds/netlist/top.v");

#[test]
fn verilog_as_the_tools_write_it_is_ordinary() {
    let library = library::written("verilog", library::text());
    let result = read(VERILOG, &["--liberty", &library, "--load-ff", "10"]);
    let circuit = &result["circuit"];
    assert_eq!(
        list(circuit, "gates").iter().map(name).collect::<Vec<_>>(),
        ["\\q[0]", "q[0]", "n.1", "q[1]"]
    );
    let ends: Vec<_> = list(circuit, "outputs")
        .iter()
        .map(|output| format!("{}<{}", output["port"].as_str().unwrap(), name(output)))
        .collect();
    assert_eq!(ends, ["r[0]/D<n.1", "y[2]<q[1]", "y[1]<q[0]", "y[0]<1'b0", "same<a[0]"]);
    assert!(circuit["notes"].to_string().contains("2 cells such as taps"));
    let (stages, mut slew_ps) = ([(10.0, 6.0), (2.0, 13.0), (2.0, 9.0), (4.0, 10.0)], 0.0);
    let by_hand = stages.map(|(p, load_ff)| {
        library::delay_ps(
            p,
            1.0,
            std::mem::replace(&mut slew_ps, library::slew_ps(1.0, load_ff)),
            load_ff,
        )
    });
    assert_close(
        number(&result["with_slew"]["given_delay_ps"]),
        by_hand.iter().sum(),
        1e-9,
        "by the tables",
    );
    assert!(number(&result["with_slew"]["delay_ps"]) < by_hand.iter().sum());
    assert_eq!(
        read(result["mapped_circuit"].to_string(), &[])["with_slew"]["given_delay_ps"],
        result["with_slew"]["delay_ps"]
    );
    for (from, to, message) in [
        ("xor_1 g3", "xor_9 g3", "lacks these cells: \"xor_9\""),
        (".A(a[1])", ".Z(a[1])", "line 6, instance \"g3\": \"xor_1\" has no pin \"Z\""),
        (".A(a[1])", ".A(ghost)", "nothing drives these nets: \"ghost\""),
        ("same = a[0]", "q[1] = a[0]", "two drivers: \"q[1]\""),
        ("same = a[0]", "same = a[0] & a[1]", "line 8: an assign can only join nets"),
        ("[1:0] q", "[2000000000:0] q", "limit"),
        ("endmodule", "", "cut off"),
    ] {
        let refusal = refusal(&["circuit", "-", "--liberty", &library], VERILOG.replace(from, to));
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn a_chain_as_a_circuit_has_the_reference_optimum() {
    for case in reference("chains") {
        let (design, mut gates) = (&case["design"], list(&case["design"], "stages").clone());
        for (index, gate) in gates.iter_mut().enumerate() {
            let count = gate["gate"]
                .as_str()
                .and_then(|kind| kind.trim_start_matches(char::is_alphabetic).parse().ok())
                .unwrap_or(1);
            gate["inputs"] = (0..count)
                .map(|pin| if pin == 0 && index > 0 { index.to_string() } else { "in".into() })
                .collect();
            gate["name"] = (index + 1).to_string().into();
        }
        let outputs = json!([{"name": gates.len().to_string(), "load_ff": design["load_ff"]}]);
        let circuit = json!({"version": 1, "technology": design["technology"], "inputs": [{"name": "in", "driver_size": 1e12}], "gates": gates, "outputs": outputs});
        let (result, least_ps) =
            (ule_json(&["circuit", "-"], &circuit), number(&case["expected"]["ule"]["delay_ps"]));
        assert_close(number(&result["delay_ps"]), least_ps, TOLERANCE, &case["name"]);
        assert_closes(&result, TOLERANCE);
        assert_close(number(&result["loop_delay_ps"]), least_ps, 1e-5, &case["name"]);
        assert!(number(&result["lower_bound_ps"]) <= least_ps * (1.0 + 1e-8), "{}", case["name"]);
    }
}

#[test]
fn no_gate_is_bigger_than_it_need_be() {
    let result = generated("skip", 8, &[]);
    assert!(number(&result["loop_delay_ps"]) < 0.7 * number(&result["given_delay_ps"]));
    for (index, gate) in list(&result["circuit"], "gates")
        .iter()
        .enumerate()
        .filter(|(_, gate)| number(&gate["size"]) > 1.06)
    {
        let mut shrunk = result["circuit"].clone();
        shrunk["gates"][index]["size"] = (0.75 * number(&gate["size"])).max(1.0).into();
        assert!(delay_ps(&shrunk) > delay_ps(&result["circuit"]), "{gate}");
    }
}

#[test]
fn spreading_saves_a_decoder_wire_and_costs_a_multiplexer_some() {
    let wires = |kind: &str| {
        let layouts = generated(kind, 3, &["--spread-um", "3000"])["clusters"]["layouts"]
            .as_array()
            .unwrap()
            .clone();
        for layout in &layouts {
            assert!(
                layout["ending"]["status"] == "converged"
                    && number(&layout["ending"]["residual"]) <= 5e-3
            );
        }
        (number(&layouts[0]["wire"]), number(&layouts[layouts.len() - 1]["wire"]))
    };
    let (decoder, multiplexer) = (wires("decoder"), wires("multiplexer"));
    assert!(decoder.0 == 8.0 && decoder.1 < 8.0 && multiplexer.0 == 1.0 && multiplexer.1 > 3.0);
}

#[test]
fn clocks_that_are_too_many_to_time_apart_are_warned_of() {
    let library = library::written("many-clocks", library::text());
    for (clocks, is_warned) in [(5, false), (6, true)] {
        let each = |item: &dyn Fn(usize) -> String| (0..clocks).map(item).collect::<String>();
        let netlist = format!(
            "module top (a{}); input a; {} endmodule",
            each(&|n| format!(", k{n}, y{n}")),
            each(&|n| format!("input k{n}; output y{n}; dff_1 r{n} (.CK(k{n}), .D(a), .Y(y{n}));")),
        );
        let warnings = read(netlist, &["--liberty", &library])["warnings"].to_string();
        assert_eq!(warnings.contains("too many to time apart"), is_warned, "{warnings}");
    }
}

#[test]
fn a_gate_that_puts_a_circuit_on_plain_ule_is_named() {
    for (technology, gate, is_warned) in [
        ("ptm-65nm", json!("inv"), false),
        ("ptm-65nm", json!({"g": 1.5, "p": 2}), true),
        ("ule-65nm", json!({"g": 1.5, "p": 2}), false),
    ] {
        let circuit = json!({
            "version": 1,
            "technology": technology,
            "inputs": [{"name": "a", "driver_size": 4}],
            "gates": [{"name": "odd", "gate": gate, "inputs": ["a"]}],
            "outputs": [{"name": "odd", "load_ff": 20}],
        });
        let warnings = ule_json(&["circuit", "-"], &circuit)["warnings"].to_string();
        assert_eq!(warnings.contains("because of gate odd"), is_warned, "{warnings}");
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_circuits_close_to_a_bound_that_no_sizes_beat(stages in prop::collection::vec(stage(3000.0, 100.0), 1..40), seed: u64, is_textbook: bool) {
        let (random, mut gates) = (&mut fastrand::Rng::with_seed(seed), stages);
        for (index, gate) in gates.iter_mut().enumerate() {
            let count = gate["gate"].as_str().unwrap().trim_start_matches(char::is_alphabetic).parse().unwrap_or(1);
            gate["inputs"] = (0..count).map(|_| (index + 2).saturating_sub(random.usize(..8)).to_string()).collect();
            gate["name"] = (index + 3).to_string().into();
            gate.as_object_mut().unwrap().retain(|key, wire| !(is_textbook && key == "wire" && wire.get("layer").is_some()));
        }
        let inputs: Value = (0..3).map(|net| json!({"name": net.to_string(), "driver_size": random.u8(1..30)})).collect();
        let outputs: Value = (0..3).map(|_| json!({"name": random.usize(..gates.len() + 3).to_string(), "load_ff": random.u8(1..)})).collect();
        random.shuffle(&mut gates);
        let technology = if is_textbook { "textbook" } else { "ule-65nm" };
        let result = ule_json(&["circuit", "-"], &json!({"version": 1, "technology": technology, "inputs": inputs, "gates": gates, "outputs": outputs}));
        let (least_ps, bound_ps) = (number(&result["delay_ps"]), number(&result["lower_bound_ps"]));
        assert_close(delay_ps(&result["circuit"]), least_ps, 1e-9, "delay");
        assert_closes(&result, TOLERANCE);
        prop_assert!(bound_ps <= least_ps.min(number(&result["loop_delay_ps"])) * (1.0 + 1e-9));
    }
}

#[test]
#[ignore = "needs the data folder"]
fn the_reference_circuits_reach_their_optimum() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("../reference/circuits.json")).unwrap())
            .unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let (result, optimum_ps) =
            (ule_json(&["circuit", "-"], &case["circuit"]), number(&case["optimum_ps"]));
        assert_close(
            number(&result["given_delay_ps"]),
            number(&case["least_sizes_ps"]),
            1e-6,
            "at the least sizes",
        );
        assert_closes(&result, TOLERANCE);
        // The reference is good to about 1e-4.
        assert_close(delay_ps(&result["circuit"]), optimum_ps, TOLERANCE + 1e-4, &case["name"]);
        assert!(number(&result["lower_bound_ps"]) <= optimum_ps * (1.0 + 1e-4));
    }
}

#[test]
#[ignore = "needs the data folder"]
fn every_iscas_circuit_keeps_its_function_and_closes() {
    let files: Vec<_> = std::fs::read_dir(data("netlists"))
        .unwrap()
        .map(|file| file.unwrap().path())
        .filter(|file| file.extension().unwrap() == "bench")
        .collect();
    assert_eq!(files.len(), 11, "the ISCAS-85 circuits");
    for file in files {
        let bench = std::fs::read_to_string(&file).unwrap();
        let result = read(&bench, &[]);
        assert_keeps_function(&bench, &result["circuit"]);
        assert_close(
            delay_ps(&result["circuit"]),
            number(&result["delay_ps"]),
            1e-9,
            file.display(),
        );
        assert_closes(&result, TOLERANCE);
    }
}

#[test]
#[ignore = "needs the data folder"]
fn the_sky130_netlists_load_and_agree_with_opensta() {
    let (ours_ps, theirs_ps) = crate::common::opensta::netlist_delays_ps();
    assert_close(ours_ps, theirs_ps, 1e-3, "the longest path");
    let routed = ule_json(
        &[
            "circuit",
            &data("netlists/gcd_sky130hd_routed.v"),
            "--liberty",
            &data("liberty/sky130hd_tt.lib.gz"),
        ],
        &Value::Null,
    );
    assert!(routed["circuit"]["notes"].to_string().contains("taps"));
}

#[test]
fn a_large_circuit_meets_the_tolerance_that_it_is_given() {
    let (inputs, gates) = (160, 8000);
    let mut random = fastrand::Rng::with_seed(5);
    let mut bench: String = (0..inputs).map(|net| format!("INPUT(n{net})\n")).collect();
    let mut is_read = vec![false; inputs + gates];
    for net in inputs..inputs + gates {
        let [near, far] = [random.usize(1..80), random.usize(80..=inputs)].map(|back| net - back);
        (is_read[near], is_read[far]) = (true, true);
        bench += &format!("n{net} = NAND(n{near}, n{far})\n");
    }
    bench.extend(
        (inputs..inputs + gates)
            .filter(|&net| !is_read[net])
            .map(|net| format!("OUTPUT(n{net})\n")),
    );
    let result = read(bench, &[]);
    assert_close(number(&result["delay_ps"]), delay_ps(&result["circuit"]), 1e-6, "at its sizes");
    assert_closes(&result, TOLERANCE);
    assert!(number(&result["rounds"]) < 250.0);

    let mut free = ule_core::formats::circuit::read(&result["circuit"], None).unwrap();
    for gate in &mut free.gates {
        gate.stage.pinned = None;
    }
    let rounds = [5e-3, 2e-4].map(|tolerance| {
        let outcome =
            lagrangian::optimum(&Network::new(&free), &free.sizes(), tolerance, &mut |_| {});
        let Milestone { delay_ps, lower_bound_ps, .. } = outcome.result;
        assert!(outcome.ending.has_converged(), "{:?}", outcome.ending);
        assert!(delay_ps <= lower_bound_ps * (1.0 + tolerance), "{delay_ps} over {lower_bound_ps}");
        outcome.ending.steps
    });
    assert!(rounds[0] < rounds[1], "{rounds:?}");
}

//! Wires that fork, wires from geometry, and power. Problems D, E and F are from Weste and Harris,
//! and from courses.

use crate::common::{assert_close, dice, number, refusal, size, ule_json};
use serde_json::{Value, json};

fn design(technology: Value, stages: Value, load_ff: f64) -> Value {
    json!({"version": 1, "technology": technology, "stages": stages, "load_ff": load_ff})
}

/// Resistors in a row from a point, each with a capacitor after it. The last ends at `end`.
fn ladder(from: Option<&str>, end: &str, steps: &[(f64, f64)]) -> Vec<Value> {
    let name =
        |step: usize| if step == steps.len() { end.to_owned() } else { format!("{end}{step}") };
    let piece = |(step, &(r_ohm, load_ff)): (usize, &(f64, f64))| {
        let mut piece =
            json!({"to": name(step + 1), "r_ohm": r_ohm, "c_ff": 0, "load_ff": load_ff});
        if let Some(from) = if step == 0 { from.map(String::from) } else { Some(name(step)) } {
            piece["from"] = from.into();
        }
        piece
    };
    steps.iter().enumerate().map(piece).collect()
}

fn from_source(technology: Value, wire: Value) -> Value {
    design(technology, json!([{"gate": "source", "wire": wire}]), 0.0)
}

#[test]
fn d1_a_ladder() {
    let wire = json!({"pieces": ladder(None, "next", &[(1000.0, 10.0), (2000.0, 5.0)])});
    assert_close(size(&from_source("textbook".into(), wire)).ule.delay_ps, 25.0, 1e-12, "D1");
}

#[test]
fn d2_a_tree() {
    let pieces = [
        ladder(Some("split"), "X", &[(5.0, 0.0152), (5.0, 0.0166)]),
        ladder(
            Some("split"),
            "next",
            &[(6.8, 0.0732), (5.0, 0.0161), (1.0, 0.0161), (5.0, 0.0166)],
        ),
        ladder(None, "split", &[(5.0, 0.0152), (5.0, 0.0796), (3.4, 0.1453)]),
    ];
    let run = ule_json(
        &["elmore", "-"],
        &from_source("textbook".into(), json!({"pieces": pieces.concat()})),
    );
    for (point, delay_fs) in [("split", 4.880), ("X", 5.122), ("next", 6.069)] {
        assert_close(
            1000.0 * number(&run["stages"][0]["points"][point]["delay_ps"]),
            delay_fs,
            2e-4,
            point,
        );
    }
}

#[test]
fn e1_a_wire_from_its_geometry() {
    let poly = json!({"ohm_per_square": 10, "width_um": 1, "area_ff_per_um2": 0.058, "fringe_ff_per_um": 0.043});
    let technology = json!({"r0_ohm": 1000, "c0_ff": 1, "layers": {"poly": poly}});
    let mut wire = from_source(technology, json!({"length_um": 1000, "layer": "poly"}));
    let end = |wire: &Value| {
        ["r_ohm", "c_ff", "delay_ps"].map(|key| {
            number(
                &ule_json(&["elmore", "-", "--halfway"], wire)["stages"][0]["points"]["next"][key],
            )
        })
    };
    for (found, expected) in end(&wire).into_iter().zip([10_000.0, 144.0, 550.0]) {
        assert_close(found, expected, 6e-3, "E1");
    }
    assert_close(size(&wire).ule.delay_ps, 720.0, 1e-12, "RC/2");
    wire["stages"][0]["wire"]["width_um"] = 2.into();
    assert_close(size(&wire).ule.delay_ps, 5.0 * 202.0 / 2.0, 1e-12, "twice as wide");
}

#[test]
fn e2_a_driver_and_its_wire() {
    let stages =
        json!([{"gate": {"g": 1, "p": 0}, "size": 0.5, "wire": {"r_ohm": 750, "c_ff": 300}}]);
    assert_close(
        number(
            &ule_json(&["elmore", "-"], &design("textbook".into(), stages, 1.0))["stages"][0]["points"]
                ["next"]["delay_ps"],
        ),
        715.0,
        1e-3,
        "E2",
    );
}

#[test]
fn e3_a_repeated_wire() {
    let technology = json!({"r_ohm_um": 1000, "c_ff_per_um": 1, "p_inv": 0.5, "layers": {"m": {"r_ohm_per_um": 0.2, "c_ff_per_um": 0.2}}});
    let run =
        ule_json(&["elmore", "-"], &design(technology, json!([{"gate": "inv", "size": 1}]), 1.0));
    for (key, expected, tolerance) in [
        ("delay_ps_per_mm", 41.0, 0.013),
        ("size", 18.0, 0.028),
        ("spacing_um", 474.0, 1e-3),
        ("energy_fj_per_mm", 373.0, 2e-3),
    ] {
        assert_close(number(&run["repeated"]["m"][key]), expected, tolerance, key);
    }
}

#[test]
fn f1_a_chips_power() {
    let mut chip = design(
        json!({"r0_ohm": 1000, "c0_ff": 1, "vdd_v": 0.9}),
        json!([{"gate": "source", "activity": 0.1}]),
        70.0 * 450e3,
    );
    let power_uw = |chip: &Value| {
        number(&ule_json(&["power", "-", "--frequency-mhz", "450"], chip)["power_uw"])
    };
    assert_close(power_uw(&chip), 1.148e6, 5e-4, "F1");
    chip["activity_counts"] = "transitions".into();
    assert_close(power_uw(&chip), 0.574e6, 5e-4, "counting both edges");
}

#[test]
fn f2_the_order_of_inputs() {
    for ([first, second, third], middle) in [([0.5, 0.2, 0.1], 0.09), ([0.2, 0.1, 0.5], 0.0196)] {
        let stages = json!([{"gate": "nand2", "size": 1, "side_probabilities": [second]}, {"gate": "inv"}, {"gate": "nand2", "side_probabilities": [third]}, {"gate": "inv"}]);
        let mut path = design("textbook".into(), stages, 10.0);
        path["input_probability"] = first.into();
        let run = ule_json(&["power", "-"], &path);
        assert_close(number(&run["nodes"][1]["activity"]), middle, 1e-12, "the middle");
        assert_close(number(&run["nodes"][3]["activity"]), 0.0099, 1e-12, "the output");
        // The trade against delay starts from that same energy.
        let fastest = size(&path).ule.delay_ps.to_string();
        assert_close(
            number(&ule_json(&["energy", "-", "--max-delay-ps", &fastest], &path)["energy_fj"]),
            number(&run["energy_fj"]),
            1e-9,
            "energy",
        );
    }
}

/// Four NANDs make an XOR, which is 1 with probability 0.3·0.4 + 0.7·0.6. Independence would give
/// another figure.
#[test]
fn signals_that_meet_again_are_not_taken_as_independent() {
    let nand =
        |name: &str, inputs: [&str; 2]| json!({"name": name, "gate": "nand2", "inputs": inputs});
    let circuit = json!({
        "version": 1, "technology": "textbook", "frequency_mhz": 100,
        "inputs": [{"name": "a", "driver_size": 1, "probability": 0.3}, {"name": "b", "driver_size": 1, "probability": 0.6}],
        "gates": [nand("m", ["a", "b"]), nand("p", ["a", "m"]), nand("q", ["b", "m"]), nand("y", ["p", "q"])],
        "outputs": [{"name": "y", "load_ff": 5}],
    });
    assert_close(
        number(&ule_json(&["circuit", "-"], &circuit)["power"]["nodes"][3]["probability"]),
        0.54,
        1e-12,
        "XOR",
    );
}

/// Pieces p0, p1, …, each from the gate or from an earlier one. Some of their ends are renamed.
fn random_tree(ends: &[&str], roll: &mut impl FnMut(usize) -> usize) -> Vec<Value> {
    let mut names: Vec<_> = (0..ends.len() + roll(7)).map(|piece| format!("p{piece}")).collect();
    names[..ends.len()]
        .clone_from_slice(&ends.iter().map(|&end| end.to_owned()).collect::<Vec<_>>());
    for piece in 0..names.len() {
        let other = roll(names.len());
        names.swap(piece, other);
    }
    let piece = |piece: usize| {
        let mut written = json!({
            "to": names[piece], "r_ohm": roll(9) * 150, "c_ff": roll(6) * 9, "load_ff": roll(3) * 7,
        });
        if let Some(from) = roll(piece + 1).checked_sub(1) {
            written["from"] = names[from].as_str().into();
        }
        written
    };
    (0..names.len()).map(piece).collect()
}

/// Elmore's sum by its definition: each capacitor, times the resistance that its way shares with
/// the target's.
fn stage_delay_ps(pieces: &[Value], gate_kohm: f64, sinks: &[(&str, f64)], target: &str) -> f64 {
    let way = |end: Option<&str>| {
        let piece_to = |name: &str| pieces.iter().find(|piece| piece["to"] == name);
        std::iter::successors(end.and_then(piece_to), |piece| {
            piece["from"].as_str().and_then(piece_to)
        })
        .collect::<Vec<_>>()
    };
    let trunk = way(Some(target));
    let shared_kohm = |end| {
        gate_kohm
            + way(end)
                .iter()
                .filter(|piece| trunk.contains(piece))
                .map(|piece| number(&piece["r_ohm"]) / 1000.0)
                .sum::<f64>()
    };
    let capacitors = pieces.iter().flat_map(|piece| {
        let half_ff = number(&piece["c_ff"]) / 2.0;
        [
            (piece["from"].as_str(), half_ff),
            (piece["to"].as_str(), half_ff + number(&piece["load_ff"])),
        ]
    });
    capacitors
        .chain(sinks.iter().map(|&(name, load_ff)| (Some(name), load_ff)))
        .map(|(end, load_ff)| shared_kohm(end) * load_ff)
        .sum()
}

#[test]
fn paths_with_random_trees_are_timed_and_sized_as_an_independent_sum_has_them() {
    let mut roll = dice(21);
    for case in 0..300 {
        let trees: Vec<_> = (0..2 + roll(4)).map(|_| random_tree(&["next"], &mut roll)).collect();
        let stage = |pieces: &Vec<Value>| json!({"gate": "nand2", "wire": {"pieces": pieces}, "far_load_ff": 2, "near_load_ff": 3, "branching": 1.5});
        let mut path = design("textbook".into(), trees.iter().map(stage).collect(), 30.0);
        path["stages"][0]["size"] = 2.into();
        let delay_ps = |sizes: &[f64]| {
            let next_ff = |stage: usize| sizes.get(stage + 1).map_or(30.0, |size| size * 4.0 / 3.0);
            let of = |stage: usize| {
                2.0 + 3.0 / sizes[stage]
                    + stage_delay_ps(
                        &trees[stage],
                        1.0 / sizes[stage],
                        &[("next", 2.0 + 1.5 * next_ff(stage))],
                        "next",
                    )
            };
            (0..sizes.len()).map(of).sum::<f64>()
        };
        let sizing = size(&path);
        let [le, ule] = [&sizing.le, &sizing.ule]
            .map(|sized| sized.stages.iter().map(|stage| stage.size).collect::<Vec<_>>());
        assert_close(sizing.le.delay_ps, delay_ps(&le), 1e-12, case);
        assert_close(sizing.ule.delay_ps, delay_ps(&ule), 1e-12, case);
        // The delay is convex, so sizes from which no small step helps are the best.
        for (stage, factor) in (1..ule.len()).flat_map(|stage| [(stage, 0.9999), (stage, 1.0001)]) {
            let mut near = ule.clone();
            near[stage] *= factor;
            assert!(delay_ps(&near) > delay_ps(&ule), "case {case}, stage {stage}");
        }
        let written = ule::Design::from_json(&path.to_string()).unwrap();
        assert_eq!(ule::Design::from_json(&written.to_json()), Ok(written));
    }
}

/// One gate drives two others and an output through a tree. The optimum is found by nested searches
/// on the sum above.
#[test]
fn circuits_with_random_trees_reach_the_optimum_of_an_independent_search() {
    let least = |delay: &dyn Fn(f64) -> f64| {
        let (mut low, mut high) = (-4.0f64, 6.0f64);
        for _ in 0..28 {
            let third = (high - low) / 3.0;
            if delay((low + third).exp()) < delay((high - third).exp()) {
                high -= third
            } else {
                low += third
            }
        }
        delay(low.exp())
    };
    let mut roll = dice(22);
    for case in 0..25 {
        let pieces = random_tree(&["u", "v", "t"], &mut roll);
        let circuit = json!({
            "version": 1, "technology": "textbook", "inputs": [{"name": "a", "driver_size": 1}],
            "gates": [
                {"name": "t", "gate": "inv", "size": 4, "inputs": ["a"], "wire": {"pieces": pieces}},
                {"name": "u", "gate": "inv", "inputs": ["t"]},
                {"name": "v", "gate": "inv", "inputs": ["t"]},
            ],
            "outputs": [{"name": "t", "load_ff": 6}, {"name": "u", "load_ff": 200}, {"name": "v", "load_ff": 80}],
        });
        let delay_ps = |u: f64, v: f64| {
            let to = |target| {
                5.0 + stage_delay_ps(&pieces, 0.25, &[("u", u), ("v", v), ("t", 6.0)], target)
            };
            (to("u") + 1.0 + 200.0 / u).max(to("v") + 1.0 + 80.0 / v).max(to("t"))
        };
        let run = ule_json(&["circuit", "-"], &circuit);
        let best_ps = least(&|u| least(&|v| delay_ps(u, v)));
        let [u, v] = [1, 2].map(|gate| number(&run["circuit"]["gates"][gate]["size"]));
        assert_close(number(&run["delay_ps"]), delay_ps(u, v), 1e-9, case);
        assert_close(number(&run["delay_ps"]), best_ps, 1e-3, case);
        assert!(
            number(&run["lower_bound_ps"]) <= best_ps * (1.0 + 1e-9)
                && number(&run["loop_delay_ps"]) >= number(&run["lower_bound_ps"])
        );
    }
}

/// By hand: 420 Ω on the way, 266 fF in all, and an Elmore delay of 74.55 ps, which 177.5 fF at the
/// far end would give.
#[test]
#[ignore = "needs ngspice"]
fn a_forked_wire_in_ngspice_takes_about_the_time_of_the_one_resistor_that_stands_for_it() {
    let pieces = json!([
        {"to": "fork", "length_um": 300, "layer": "intermediate"},
        {"from": "fork", "to": "next", "r_ohm": 120, "c_ff": 25},
        {"from": "fork", "to": "stub", "length_um": 800, "layer": "global", "load_ff": 12},
    ]);
    let forked = json!({"gate": "inv", "size": 8, "wire": {"pieces": pieces}});
    let plain = json!({"gate": "inv", "size": 8, "wire": {"r_ohm": 420, "c_ff": 0}, "near_load_ff": 88.5, "far_load_ff": 177.5});
    let [forked, plain] = [forked, plain].map(|first| {
        ule_json(
            &["verify", "-"],
            &design("ule-65nm".into(), json!([first, {"gate": "inv"}]), 30.0),
        )
    });
    for (by, tolerance) in [("ule", 1e-12), ("ngspice", 0.06)] {
        assert_close(number(&forked[by]["rise_ps"]), number(&plain[by]["rise_ps"]), tolerance, by);
    }
}

#[test]
fn what_is_no_tree_is_refused_by_its_piece() {
    let piece = |from: Option<&str>, to: &str| ladder(from, to, &[(1.0, 1.0)]).remove(0);
    for (pieces, cause) in [
        (vec![piece(None, "a")], "no piece of its wire ends at \"next\""),
        (vec![piece(None, "next"), piece(Some("b"), "a")], "piece 2, from: no piece ends at \"b\""),
        (vec![piece(None, "next"), piece(None, "next")], "another piece ends at \"next\""),
        (vec![piece(None, "next"), piece(Some("b"), "a"), piece(Some("a"), "b")], "form a loop"),
        (vec![], "from 1 to 100,000"),
    ] {
        let message = refusal(
            &["size", "-"],
            from_source("textbook".into(), json!({"pieces": pieces})).to_string(),
        );
        assert!(message.contains("stage 1") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_budget_that_leaves_a_gate_nothing_is_refused() {
    let circuit = json!({
        "version": 1, "technology": "textbook", "budget_ff": 10, "inputs": [{"name": "a", "source": "budget"}],
        "gates": [{"name": "u", "gate": "inv", "inputs": ["a"], "size": 10}, {"name": "w", "gate": "inv", "inputs": ["a"]}],
        "outputs": [{"name": "u", "load_ff": 100}, {"name": "w", "load_ff": 100}],
    });
    assert!(
        refusal(&["circuit", "-"], circuit.to_string())
            .contains("leaves nothing for the gate \"w\"")
    );
}

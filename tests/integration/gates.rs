//! Gates from transistors. Problems A, B and D3 are from Weste and Harris, and from Sutherland,
//! Sproull and Harris.

use crate::common::{assert_close, number, refusal, size, ule_json, ule_text};
use serde_json::{Value, json};

fn gate(function: &str, flags: &[&str]) -> Value {
    ule_json(&[&["gate", function], flags].concat(), &Value::Null)
}

#[track_caller]
fn assert_all(found: impl IntoIterator<Item = f64>, expected: &[f64]) {
    let found: Vec<_> = found.into_iter().collect();
    assert!(
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9),
        "{found:?}"
    );
}

fn each_g(gate: &Value) -> Vec<f64> {
    gate["inputs"].as_object().unwrap().values().map(|input| number(&input["g"])).collect()
}

/// In the order of the inputs' names.
fn widths(gate: &Value, kind: &str) -> Vec<f64> {
    let mut transistors = gate[kind].as_array().unwrap().clone();
    transistors.sort_by_key(|transistor| transistor["input"].to_string());
    transistors.iter().map(|transistor| number(&transistor["width"])).collect()
}

fn edges(gate: &Value) -> [f64; 3] {
    ["g_rise", "g_fall", "g"].map(|key| number(&gate["inputs"]["A"][key]))
}

#[test]
fn a1_an_and_or_invert_gate() {
    let aoi = gate("NOT(AB + C)", &[]);
    assert_all(
        [widths(&aoi, "nmos"), widths(&aoi, "pmos")].concat(),
        &[2.0, 2.0, 1.0, 4.0, 4.0, 4.0],
    );
    assert_all(each_g(&aoi), &[2.0, 2.0, 5.0 / 3.0]);
    assert_all(
        [&aoi, &gate("NOT(AB + C)", &["--pull-up", "(A + B)C"])].map(|gate| number(&gate["p"])),
        &[7.0 / 3.0, 11.0 / 3.0],
    );
}

#[test]
fn a2_a_deeper_gate_by_both_rules() {
    const FUNCTION: &str = "NOT(A(B + C) + DE)";
    let book = gate(FUNCTION, &["--pull-up", "(D + E)(A + BC)"]);
    assert_all(each_g(&book), &[5.0, 8.0, 8.0, 8.0, 8.0].map(|g| g / 3.0));
    assert_all(widths(&book, "pmos"), &[3.0, 6.0, 6.0, 6.0, 6.0]);
    assert_all(
        [&book, &gate(FUNCTION, &[])].map(|gate| number(&gate["p"])),
        &[16.0 / 3.0, 13.0 / 3.0],
    );
    assert_all(
        each_g(&gate(FUNCTION, &["--width-rule", "levels"])),
        &[6.0, 10.0, 10.0, 6.0, 6.0].map(|g| g / 3.0),
    );
}

#[test]
fn a3_majority_gates() {
    for (network, efforts, p) in
        [("C(A + B) + AB", [4.0, 4.0, 2.0], 4.0), ("AB + BC + CA", [4.0; 3], 6.0)]
    {
        let majority =
            gate(&format!("!({network})"), &["--pull-down", network, "--pull-up", network]);
        assert_all(each_g(&majority), &efforts);
        assert_all([number(&majority["p"])], &[p]);
    }
}

#[test]
fn a4_other_ratios() {
    assert_all(
        ["1", "3"].map(|ratio| each_g(&gate("!(AB)", &["--pn-ratio", ratio])).iter().sum()),
        &[3.0, 2.5],
    );
    let aoi = gate("NOT(ABC + D)", &["--pn-ratio", "1.5"]);
    assert_all(
        [widths(&aoi, "nmos"), widths(&aoi, "pmos")].concat(),
        &[3.0, 3.0, 3.0, 1.0, 3.0, 3.0, 3.0, 3.0],
    );
    assert_all([each_g(&aoi), vec![number(&aoi["p"])]].concat(), &[2.4, 2.4, 2.4, 1.6, 2.8]);
}

#[test]
fn b1_skewed_gates() {
    for (function, hi, lo) in [
        ("!A", [5.0 / 6.0, 5.0 / 3.0, 1.25], [4.0 / 3.0, 2.0 / 3.0, 1.0]),
        ("!(AB)", [1.0, 2.0, 1.5], [2.0, 1.0, 1.5]),
        ("!(A + B)", [1.5, 3.0, 2.25], [2.0, 1.0, 1.5]),
    ] {
        assert_all(edges(&gate(function, &["--skew", "hi"])), &hi);
        assert_all(edges(&gate(function, &["--skew", "lo"])), &lo);
    }
}

#[test]
fn b2_an_asymmetric_gate() {
    let gate =
        json!({"standard": "nand2", "input": "A", "nmos_widths": [null, 4], "keep_drive": true});
    let design = json!({"version": 1, "technology": "textbook", "stages": [{"gate": gate, "size": 1}], "load_ff": 1});
    assert_close(size(&design).ule.stages[0].cin_ff, 10.0 / 9.0, 1e-12, "g");
}

#[test]
fn b3_pseudo_nmos() {
    let style = ["--style", "pseudo-nmos"];
    assert_all(edges(&gate("!(ABC)", &style)), &[4.0, 4.0 / 3.0, 8.0 / 3.0]);
    assert_all(edges(&gate("!(A + B + C)", &style)), &[4.0 / 3.0, 4.0 / 9.0, 8.0 / 9.0]);
    let nor8 = &gate("nor8", &style)["inputs"]["A"];
    assert_all([&nor8["p_fall"], &nor8["p"]].map(number), &[34.0 / 9.0, 68.0 / 9.0]);
    let and8 = |gate: Value| {
        size(&json!({"version": 1, "technology": "textbook", "stages": [{"gate": "inv", "size": 1}, {"gate": gate}], "load_ff": 6})).ule.delay_ps
    };
    assert_close(
        and8(json!({"g": nor8["g"], "p": nor8["p_fall"]})),
        9.4,
        5e-3,
        "with the falling p",
    );
    assert_close(
        and8(json!({"standard": "nor8", "style": "pseudo-nmos"})),
        13.2,
        5e-3,
        "with the mean p",
    );
}

#[test]
fn b4_dynamic_gates() {
    for (function, thirds) in [
        ("!A", [1.0, 2.0, 2.0, 3.0]),
        ("!(AB)", [2.0, 3.0, 3.0, 4.0]),
        ("!(A + B)", [1.0, 3.0, 2.0, 5.0]),
    ] {
        let gates = ["dynamic", "footed"].map(|style| gate(function, &["--style", style]));
        assert_all(
            gates.iter().flat_map(|gate| [each_g(gate)[0], number(&gate["p"])]),
            &thirds.map(|third| third / 3.0),
        );
    }
}

#[test]
fn d3_a_stacks_elmore_delay() {
    let nand = gate("nand2", &[]);
    let delay = |input: &str, edge: &str| {
        ["own_rc", "per_copy_rc"].map(|key| number(&nand["inputs"][input][edge][key]))
    };
    assert_all(
        [delay("B", "elmore_fall"), delay("B", "elmore_rise"), delay("A", "elmore_fall")].concat(),
        &[7.0, 4.0, 8.0, 4.0, 6.0, 4.0],
    );
    assert_all(
        [number(&gate("nand2", &["--unshared-diffusion"])["inputs"]["B"]["elmore_fall"]["own_rc"])],
        &[8.0],
    );
}

#[test]
fn what_is_not_one_stage_is_explained() {
    assert!(refusal(&["gate", "AB + C"], "").contains("add an inverter"));
    assert!(refusal(&["gate", "!(ABCDEFGHIJKLMNOPQ)"], "").contains("16 inputs"));
}

/// The slower edge's least delay, by a search over the one free size. A HI-skew inverter has g = p
/// = 5/6 rising and 5/3 falling.
#[test]
fn each_edge_is_sized_for() {
    let fall = |cin: f64| 5.0 / 6.0 * (cin / 2.0 + 1.0) + 20.0 / cin + 1.0;
    let rise = |cin: f64| 5.0 / 3.0 * (cin / 2.0 + 1.0) + 20.0 / cin + 1.0;
    let least = |delay: &dyn Fn(f64) -> f64| {
        (1..40_000).map(|step| delay(f64::from(step) / 1000.0)).fold(f64::MAX, f64::min)
    };
    let sized = |edge: &str, second: Value| {
        let stages =
            json!([{"gate": {"standard": "inv", "skew": "hi"}, "cin_ff": 2}, {"gate": second}]);
        size(&json!({"version": 1, "technology": "textbook", "stages": stages, "load_ff": 20, "output_edge": edge}))
            .ule
            .delay_ps
    };
    assert_close(sized("fall", "inv".into()), least(&fall), 1e-6, "fall");
    assert_close(sized("rise", "inv".into()), least(&rise), 1e-6, "rise");
    assert_close(
        sized("mean", "inv".into()),
        least(&|cin| f64::midpoint(rise(cin), fall(cin))),
        1e-6,
        "mean",
    );
    // With both HI-skew, each edge is the slower at the other's best size.
    let both =
        |first: f64, second: f64, cin: f64| first * (cin / 2.0 + 1.0) + second * (20.0 / cin + 1.0);
    let slower = least(&|cin| both(5.0 / 6.0, 5.0 / 3.0, cin).max(both(5.0 / 3.0, 5.0 / 6.0, cin)));
    assert_close(sized("slower", json!({"standard": "inv", "skew": "hi"})), slower, 1e-4, "slower");
}

/// An expression of some of the inputs, each once, with its value in each row of their truth table.
fn random_expression(
    inputs: std::ops::Range<usize>,
    is_and: bool,
    roll: &mut impl FnMut(usize) -> usize,
) -> (String, Vec<bool>) {
    if inputs.len() == 1 {
        return (
            char::from(b'A' + inputs.start as u8).into(),
            (0..64).map(|row| row >> inputs.start & 1 == 1).collect(),
        );
    }
    let cut = inputs.start + 1 + roll(inputs.len() - 1);
    let (left, right) = (roll(3) > 0, roll(3) > 0);
    let (one, other) = (
        random_expression(inputs.start..cut, is_and != left, roll),
        random_expression(cut..inputs.end, is_and != right, roll),
    );
    let values =
        one.1.iter().zip(&other.1).map(|(&a, &b)| if is_and { a && b } else { a || b }).collect();
    (format!("({} {} {})", one.0, if is_and { '&' } else { '|' }, other.0), values)
}

/// A network as `ule gate` writes it: the resistance of its worst way that conducts, if any does.
fn worst_way(text: &str, resistance_of: &dyn Fn(&str) -> Option<f64>) -> Option<f64> {
    let split = |sign: char| {
        let mut depth = 0;
        let parts = text.split(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == sign && depth == 0
        });
        Some(parts.map(str::trim).collect::<Vec<_>>()).filter(|parts| parts.len() > 1)
    };
    match (split('|'), split('&'), text.strip_prefix('(')) {
        (Some(parts), ..) => {
            parts.iter().filter_map(|part| worst_way(part, resistance_of)).reduce(f64::max)
        }
        (_, Some(parts), _) => parts.iter().map(|part| worst_way(part, resistance_of)).sum(),
        (.., Some(inner)) => worst_way(&inner[..inner.len() - 1], resistance_of),
        _ => resistance_of(text),
    }
}

#[test]
fn random_functions_have_their_truth_tables_and_an_inverters_worst_drive() {
    let mut roll = crate::common::dice(14);
    for _ in 0..150 {
        let (text, is_low) = random_expression(0..2 + roll(5), roll(2) == 0, &mut roll);
        let built = gate(&format!("!{text}"), &[]);
        for (key, kind, level, unit_width) in
            [("pull_down", "nmos", true, 1.0), ("pull_up", "pmos", false, 2.0)]
        {
            let in_row = |row: usize| {
                let resistance_of = |name: &str| {
                    let transistor = built[kind]
                        .as_array()
                        .unwrap()
                        .iter()
                        .find(|transistor| transistor["input"] == name)
                        .unwrap();
                    ((row >> (name.as_bytes()[0] - b'A') & 1 == 1) == level)
                        .then(|| unit_width / number(&transistor["width"]))
                };
                worst_way(built[key].as_str().unwrap(), &resistance_of)
            };
            assert!(
                (0..64).all(|row| in_row(row).is_some() == (is_low[row] == level)),
                "{text}: {key}"
            );
            assert_close((0..64).filter_map(in_row).fold(0.0, f64::max), 1.0, 1e-9, &text);
        }
    }
}

/// The slope of delay against load gives a gate's resistance. It is taken over an inverter's.
#[test]
#[ignore = "needs ngspice"]
fn random_functions_switch_in_ngspice_with_the_drive_that_their_widths_promise() {
    let (mut roll, mut worst) = (crate::common::dice(15), 0.0f64);
    for case in 0..16 {
        let (text, _) = random_expression(0..2 + roll(4), roll(2) == 0, &mut roll);
        let mut gate = json!({"function": format!("!{text}"), "input": (["A", "B"][roll(2)])});
        if case % 2 == 1 {
            gate["skew"] = ["hi", "lo"][roll(2)].into();
        }
        let design = |load_ff: f64| json!({"version": 1, "technology": "ule-65nm", "stages": [{"gate": gate, "size": 2}], "load_ff": load_ff, "input_slew_ps": 20});
        let [light, heavy] =
            [100.0, 300.0].map(|load_ff| ule_json(&["verify", "-"], &design(load_ff)));
        let inverter = |load_ff: f64| {
            let mut plain = design(load_ff);
            plain["stages"][0]["gate"] = "inv".into();
            ule_json(&["verify", "-"], &plain)
        };
        let unit = [inverter(100.0), inverter(300.0)];
        for key in ["rise_ps", "fall_ps"] {
            let slope = |light: &Value, heavy: &Value, by: &str| {
                number(&heavy.pointer(by).unwrap()[key]) - number(&light.pointer(by).unwrap()[key])
            };
            let simulated =
                slope(&light, &heavy, "/ngspice") / slope(&unit[0], &unit[1], "/ngspice");
            let predicted = slope(&light, &heavy, "/ule") / slope(&unit[0], &unit[1], "/ule");
            worst = worst.max((simulated / predicted - 1.0).abs());
            assert_close(simulated, predicted, 0.05, format!("{gate} {key}"));
        }
    }
    println!("worst: {worst}");
}

#[test]
#[ignore = "needs ngspice"]
fn other_styles_have_their_ule_delay_in_ngspice() {
    // The two differ by 0.8%, 0.3% and 4.5%.
    for (style, tolerance) in [("pseudo-nmos", 0.02), ("dynamic", 0.02), ("footed", 0.06)] {
        let stages = json!([{"gate": "inv", "size": 2}, {"gate": {"function": "!(AB + C)", "style": style}}, {"gate": "inv"}]);
        let design =
            json!({"version": 1, "technology": "ule-65nm", "stages": stages, "load_ff": 40});
        let run = ule_json(&["verify", "-"], &design);
        // A dynamic gate evaluates as the path's input falls.
        assert_close(
            number(&run["ngspice"]["fall_ps"]),
            number(&run["ule"]["fall_ps"]),
            tolerance,
            style,
        );
        assert!(ule_text(&["spice", "-"], design.to_string()).contains(".subckt ule_gate1"));
    }
}

fn skewed_pair() -> Value {
    let skewed = json!({"standard": "inv", "skew": "hi"});
    let wire = json!({"r_ohm": 300, "c_ff": 5});
    json!({"version": 1, "technology": "textbook", "output_edge": "slower", "load_ff": 16,
        "stages": [{"gate": skewed, "size": 1, "wire": wire}, {"gate": skewed, "wire": wire}]})
}

#[test]
fn every_command_reports_the_slower_edge_at_its_own_sizes() {
    let design = skewed_pair();
    let slower_ps = |design: &Value| {
        let timed = ule_json(&["time", "-"], design);
        number(&timed["rise_ps"]).max(number(&timed["fall_ps"]))
    };
    let at = |size: f64| {
        let mut design = design.clone();
        design["stages"][1]["size"] = size.into();
        slower_ps(&design)
    };
    for point in ule_json(&["curve", "-", "--stage", "2"], &design)["points"]
        .as_array()
        .unwrap()
        .iter()
        .step_by(8)
    {
        assert_close(number(&point["path_ps"]), at(number(&point["size"])), 1e-9, "");
    }
    for plan in ule_json(&["plan", "-"], &design)["methods"].as_array().unwrap() {
        assert_close(number(&plan["delay_ps"]), slower_ps(&plan["design"]), 1e-9, "");
    }
    // One gate is free, so the cheapest size within a limit is the one that just meets it.
    let limit_ps = 1.2 * size(&design).ule.delay_ps;
    let saving = ule_json(&["energy", "-", "--max-delay-ps", &limit_ps.to_string()], &design);
    assert_close(slower_ps(&saving["design"]), limit_ps, 1e-7, "");
    assert!(number(&saving["design"]["stages"][1]["size"]) < size(&design).ule.stages[1].size);
}

#[test]
fn a_domino_gates_inverter_switches_as_often_as_its_dynamic_node() {
    let stages = json!([{"gate": {"function": "!(A|B)", "style": "footed"}, "size": 1}, {"gate": "inv", "size": 1}]);
    let design = json!({"version": 1, "technology": "textbook", "stages": stages, "load_ff": 10, "frequency_mhz": 1000});
    for node in ule_json(&["power", "-"], &design)["nodes"].as_array().unwrap() {
        assert_close(number(&node["activity"]), 0.75, 1e-12, "");
    }
}

#[test]
fn widths_go_by_the_order_of_the_function() {
    let gate = json!({"function": "!((A|B)&C)", "input": "A", "nmos_widths": [8, 2, 2]});
    let design = json!({"version": 1, "technology": "textbook", "stages": [{"gate": gate, "size": 1}], "load_ff": 1});
    // An NMOS of 8 and a PMOS of 4, over the inverter's 3.
    assert_close(size(&design).ule.stages[0].cin_ff, 4.0, 1e-12, "");
}

#[test]
fn nodes_that_never_switch_leave_nothing_to_save() {
    let mut design = skewed_pair();
    design["activity"] = 0.into();
    let saving = ule_json(&["energy", "-"], &design);
    assert_eq!((&saving["delay_ps"], &saving["warnings"]), (&saving["least_delay_ps"], &json!([])));
}

#[test]
fn a_domino_path_is_sized_for_its_evaluation() {
    let stages = json!([
        {"gate": {"standard": "nand2", "style": "dynamic"}, "cin_ff": 3}, {"gate": {"standard": "inv", "skew": "hi"}},
    ]);
    // The NAND falls with g = 2/3 and p = 1, and the inverter rises with g = p = 5/6.
    let expected = 2.0 * (2.0 / 3.0 * 5.0 / 6.0 * 20f64).sqrt() + 1.0 + 5.0 / 6.0;
    for edge in ["mean", "rise", "fall", "slower"] {
        let design = json!({"version": 1, "technology": "textbook", "stages": stages, "load_ff": 60, "output_edge": edge});
        assert_close(size(&design).ule.delay_ps, expected, 1e-9, edge);
    }
}

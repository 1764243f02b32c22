//! `ule plan` and `ule energy`, against reference answers and the oracle.

use crate::common::oracle::Path;
use crate::common::paths::{path, paths_of, seeded, stage, wire};
use crate::common::{assert_close, number, reference, refusal, ule_json};
use proptest::prelude::*;
use serde_json::{Value, json};

fn stages(design: &Value) -> &Vec<Value> {
    design["stages"].as_array().unwrap()
}

/// The delay and the energy of a result's design, by the oracle.
fn re_evaluated(result: &Value) -> (f64, f64) {
    let path = Path::new(&result["design"]);
    (path.delay_ps(&path.pinned_sizes()), path.energy_fj(&path.pinned_sizes()))
}

#[test]
fn plans_match_the_best_known() {
    for case in reference("plans") {
        for (flags, key) in [(&[][..], "best_known_ps"), (&["--no-repeaters"], "no_repeaters_ps")] {
            let plan = ule_json(&[&["plan", "-"], flags].concat(), &case["design"]);
            assert!(
                re_evaluated(&plan).0 <= number(&case[key]) * 1.00001,
                "{key}: {} for {case}",
                plan["delay_ps"]
            );
            assert_eq!(plan["ending"]["status"], "converged", "{key} for {case}");
            assert_close(
                number(&plan["methods"][0]["delay_ps"]),
                number(&case["sized_in_place_ps"]),
                1e-6,
                "as drawn",
            );
        }
    }
}

#[test]
fn a_plan_that_was_too_large_for_any_grid_has_not_converged() {
    let stage = json!({"gate": "inv", "wire": {"r_ohm": 1e6, "c_ff": 1e6}, "fixed_place": true});
    for (gates, status) in [(2, "converged"), (13, "out_of_steps")] {
        let design = path("ule-65nm", vec![stage.clone(); gates], 4.0, 10.0);
        let plan = ule_json(&["plan", "-", "--no-repeaters"], &design);
        assert_eq!(plan["ending"]["status"], status, "{gates} gates");
    }
}

#[test]
fn energies_match_the_convex_solver() {
    for case in reference("energy") {
        let result = ule_json(
            &["energy", "-", "--max-delay-ps", &case["max_delay_ps"].to_string()],
            &case["design"],
        );
        assert_eq!(result["warnings"], json!([]), "every search converges");
        let (delay_ps, energy_fj) = re_evaluated(&result);
        assert!(delay_ps <= number(&case["max_delay_ps"]) * (1.0 + 1e-12));
        assert_close(energy_fj, number(&case["least_energy_fj"]), 2e-4, "energy");
        assert_close(number(&result["energy_fj"]), energy_fj, 1e-12, "reported energy");
    }
}

#[test]
fn a_limit_that_cannot_be_met_names_the_least_delay() {
    let message = refusal(
        &["energy", "-", "--max-delay-ps", "200"],
        crate::common::paths::sketch().to_string(),
    );
    assert!(message.contains("least delay possible is 269.3"), "{message}");
}

#[test]
fn a_very_long_wire_tends_to_the_classic_repeater() {
    let design = path(
        "ule-65nm",
        vec![json!({"gate": "inv", "wire": wire(100_000.0, "intermediate")})],
        1.0,
        10.0,
    );
    let plan = ule_json(&["plan", "-"], &design);
    for method in [&plan, &plan["methods"][1]] {
        let middle = &stages(&method["design"])[120];
        assert_close(number(&middle["size"]), (8800.0 * 0.15 / 0.74f64).sqrt(), 1e-3, "size");
        assert_close(
            number(&middle["wire"]["length_um"]),
            (2.0 * 8800.0 * 0.74 * 2.0 / 0.15f64).sqrt(),
            0.01,
            "spacing",
        );
    }
}

#[test]
fn scaling_a_chain_of_inverters_gives_equation_16() {
    let mut gates = vec![json!({"gate": "inv"}); 60];
    gates[59]["wire"] = wire(30_000.0, "intermediate");
    let plan = ule_json(&["plan", "-", "--from-le"], &path("ule-65nm", gates, 20.0, 20.0 * 0.74));
    assert_close(
        number(&stages(&plan["methods"][3]["design"])[30]["size"]),
        (8800.0 * 0.15 / 0.74f64).sqrt(),
        0.03,
        "size",
    );
}

#[test]
fn a_fixed_gate_keeps_its_place() {
    let gates = vec![
        json!({"gate": "inv", "wire": wire(100.0, "intermediate")}),
        json!({"gate": "nor3", "wire": wire(4000.0, "intermediate"), "fixed_place": true}),
    ];
    for method in
        ule_json(&["plan", "-"], &path("ule-65nm", gates, 4.0, 10.0))["methods"].as_array().unwrap()
    {
        let before = stages(&method["design"]).iter().take_while(|stage| stage["gate"] != "nor3");
        assert_close(
            before.filter_map(|stage| stage["wire"]["length_um"].as_f64()).sum(),
            100.0,
            1e-12,
            &method["method"],
        );
    }
}

/// Everything that a plan must keep the sum of.
fn totals(design: &Value) -> [f64; 7] {
    let total =
        |of: &dyn Fn(&Value) -> Option<f64>| stages(design).iter().filter_map(of).sum::<f64>();
    let on = |layer: &str| {
        total(&|stage| {
            stage["wire"]["length_um"].as_f64().filter(|_| stage["wire"]["layer"] == layer)
        })
    };
    let [r, c] = ["r_ohm", "c_ff"].map(|key| total(&|stage| stage["wire"][key].as_f64()));
    let [near, far, branching] =
        ["near_load_ff", "far_load_ff", "branching"].map(|key| total(&|stage| stage[key].as_f64()));
    [on("intermediate"), on("global"), r, c, near, far, branching]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_plan_keeps_the_path_and_none_beats_the_joint_one(design in paths_of(stage(8000.0, 100.0), 7, (1.0, 500.0))) {
        let mut joint_ps = Vec::new();
        for flags in [&["--no-repeaters"][..], &[], &["--any-polarity"]] {
            let plan = ule_json(&[&["plan", "-"], flags].concat(), &design);
            joint_ps.push(number(&plan["delay_ps"]));
            for method in plan["methods"].as_array().unwrap() {
                assert_close(number(&method["delay_ps"]), re_evaluated(method).0, 1e-9, "delay");
                assert_close(number(&method["energy_fj"]), re_evaluated(method).1, 1e-9, "energy");
                prop_assert!(number(&plan["delay_ps"]) <= number(&method["delay_ps"]) * (1.0 + 1e-12));
                for (found, drawn) in totals(&method["design"]).into_iter().zip(totals(&design)) {
                    assert_close(found, drawn, 1e-9, "a total");
                }
                let logic = |design| stages(design).iter().enumerate().filter(|(_, stage)| stage["gate"] != "inv");
                prop_assert_eq!(logic(&design).count(), logic(&method["design"]).count());
                let limits = Path::new(&design).stages;
                for ((from, drawn), (to, placed)) in logic(&design).zip(logic(&method["design"])) {
                    prop_assert_eq!(&drawn["gate"], &placed["gate"]);
                    prop_assert!((limits[from].least..=limits[from].most).contains(&number(&placed["size"])));
                    prop_assert!(flags == ["--any-polarity"] || (to - from) % 2 == 0);
                }
            }
        }
        prop_assert!(joint_ps[1] <= joint_ps[0] * 1.001 && joint_ps[2] <= joint_ps[1] * 1.001, "{joint_ps:?}");
    }

    #[test]
    fn no_nudge_lowers_the_least_product(design in paths_of(stage(2000.0, 100.0), 7, (1.0, 500.0))) {
        let (limits, best) = (Path::new(&design), Path::new(&ule_json(&["energy", "-"], &design)["design"]).pinned_sizes());
        let product = |sizes: &[f64]| limits.delay_ps(sizes) * limits.energy_fj(sizes);
        for (stage, factor) in (0..best.len()).flat_map(|stage| [(stage, 0.99), (stage, 1.01)]) {
            let mut nudged = best.clone();
            nudged[stage] = (best[stage] * factor).clamp(limits.stages[stage].least, limits.stages[stage].most);
            prop_assert!(product(&nudged) >= product(&best) * (1.0 - 1e-9));
        }
    }
}

//! LE and ULE sizes against independent answers, published ones, and the laws they must obey.

use crate::common::paths::{
    bare_stage, log_uniform, path, paths_of, seeded, stage, wire, {self},
};
use crate::common::{assert_close, number, oracle, reference, size};
use proptest::prelude::*;
use serde_json::{Value, json};

/// The public `Sizing` has no ending, so this asks the solver behind it.
fn converges(design: &Value) -> bool {
    ule_core::model::Design::from_json(&design.to_string()).unwrap().size().ending.has_converged()
}

#[test]
fn every_reference_chain_is_matched() {
    for case in reference("chains") {
        let (sizing, name, expected) = (size(&case["design"]), &case["name"], &case["expected"]);
        assert!(converges(&case["design"]), "{name}");
        assert_close(
            sizing.le_predicted_delay_ps,
            number(&expected["le"]["predicted_delay_ps"]),
            1e-6,
            name,
        );
        for (found, expected) in [(&sizing.le, &expected["le"]), (&sizing.ule, &expected["ule"])] {
            assert_close(found.delay_ps, number(&expected["delay_ps"]), 1e-6, name);
            assert_eq!(found.stages.len(), expected["cin_ff"].as_array().unwrap().len());
            for (index, stage) in found.stages.iter().enumerate() {
                assert_close(stage.cin_ff, number(&expected["cin_ff"][index]), 1e-6, name);
            }
        }
    }
}

/// The sources round, or cut, to two or three digits.
#[test]
fn the_sources_published_answers_are_matched() {
    let mut checked = 0;
    for case in reference("chains") {
        let (published, sizing) =
            (case["published"].as_str().unwrap_or_default(), size(&case["design"]));
        let numbers = |word: &str| -> Vec<f64> {
            let rest = published.split_once(word).map_or("", |(_, rest)| rest);
            rest.split([' ', ',']).map_while(|number| number.parse().ok()).collect()
        };
        let cins = sizing.ule.stages.iter().map(|stage| (stage.cin_ff, 0.035));
        let pairs = [(sizing.ule.delay_ps, 0.005)]
            .into_iter()
            .zip(numbers("delay "))
            .chain(cins.zip(numbers("sizes ")));
        for ((found, tolerance), expected) in pairs {
            assert_close(found, expected, tolerance, published);
            checked += 1;
        }
    }
    assert_eq!(checked, 30);
}

#[test]
fn the_sketch_has_its_published_delays() {
    let sizing = size(&paths::sketch());
    for (found, expected) in [
        (sizing.le.delay_ps, 680.62),
        (sizing.le_predicted_delay_ps, 112.58),
        (sizing.ule.delay_ps, 269.34),
    ] {
        assert!((found - expected).abs() < 0.005, "{found}");
    }
}

/// The case in which relaxation stalls: sizes must be an exact geometric series.
#[test]
fn ten_thousand_gates_with_a_trace_of_wire_taper_evenly() {
    let stages = vec![json!({"gate": "inv", "wire": {"r_ohm": 0, "c_ff": 1e-16}}); 10_000];
    for (index, stage) in size(&path("textbook", stages, 1.0, 1e6)).ule.stages.iter().enumerate() {
        assert_close(stage.size, 1e6f64.powf(index as f64 / 1e4), 1e-6, index);
    }
}

#[test]
fn long_paths_against_their_limits_reach_the_optimum() {
    let gates = ["inv", "nor4", "nand2", "xor2", "inv", "nand3", "mux4"];
    let shapes: [fn(usize, &str) -> Value; 5] = [
        |_, _| json!({"gate": "inv", "max_size": 500, "wire": {"r_ohm": 0, "c_ff": 1e-3}}),
        |i, gate| json!({"gate": gate, "min_size": 1 + i % 3, "max_size": 40 + i % 11}),
        |i, gate| json!({"gate": gate, "min_size": 1, "near_load_ff": if i % 997 == 0 { 1e4 } else { 0.0 }}),
        |i, _| json!({"gate": if i < 5000 { "nor4" } else { "inv" }}),
        |i, _| json!({"gate": if i < 5000 { "inv" } else { "nor4" }, "wire": {"r_ohm": 1e-3, "c_ff": 1e-3}}),
    ];
    for (index, shape) in shapes.iter().enumerate() {
        let stages = (0..10_000).map(|i| shape(i, gates[(i * i / 7 + i / 300) % 7])).collect();
        let sizing = size(&path("textbook", stages, 2.0, 50.0));
        assert!(sizing.imbalance < 1e-9, "shape {index}: {}", sizing.imbalance);
        assert!(
            sizing.le.delay_ps.is_finite()
                && sizing.ule.delay_ps <= sizing.le.delay_ps * (1.0 + 1e-12),
            "shape {index}"
        );
    }
}

fn assert_no_nudge_helps(design: &Value, sized: &ule::SizedPath) {
    let oracle = oracle::Path::new(design);
    let sizes: Vec<f64> = sized.stages.iter().map(|stage| stage.size).collect();
    assert_close(sized.delay_ps, oracle.delay_ps(&sizes), 1e-12, "delay");
    for (index, stage) in oracle.stages.iter().enumerate() {
        assert!(
            (stage.least..=stage.most).contains(&sizes[index]),
            "stage {index} is outside its limits"
        );
        let local = |sizes: &[f64]| {
            (index.saturating_sub(1)..=index).map(|i| oracle.stage_delay_ps(sizes, i)).sum::<f64>()
        };
        for factor in [0.9, 0.9999, 1.0001, 1.1] {
            let mut nudged = sizes.clone();
            nudged[index] = (sizes[index] * factor).clamp(stage.least, stage.most);
            assert!(
                local(&nudged) >= local(&sizes) * (1.0 - 1e-14),
                "stage {index} gains at ×{factor}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn ule_is_never_slower_than_le_and_no_nudge_helps(design in paths_of(stage(3000.0, 50.0), 30, (0.5, 500.0))) {
        let sizing = size(&design);
        let le_sizes: Vec<f64> = sizing.le.stages.iter().map(|stage| stage.size).collect();
        prop_assert!(sizing.ule.delay_ps <= oracle::Path::new(&design).delay_ps(&le_sizes) * (1.0 + 1e-12));
        prop_assert!(sizing.le_predicted_delay_ps <= sizing.le.delay_ps && sizing.imbalance < 1e-10);
        prop_assert!(converges(&design));
        assert_no_nudge_helps(&design, &sizing.ule);
    }

    #[test]
    fn without_wires_they_agree(design in paths_of(bare_stage(), 40, (0.5, 5000.0))) {
        let sizing = size(&design);
        prop_assert_eq!(&sizing.le, &sizing.ule);
        assert_close(sizing.le_predicted_delay_ps, sizing.le.delay_ps, 1e-12, "prediction");
        assert_no_nudge_helps(&design, &sizing.le);
    }

    #[test]
    fn long_wires_give_equation_21(gate in paths::gate(), global: bool, first in log_uniform(1.0, 100.0)) {
        let (layer, r, c) = if global { ("global", 0.04, 0.23) } else { ("intermediate", 1.0, 0.15) };
        let design = path("ule-65nm", vec![json!({"gate": gate, "wire": wire(1e5, layer)}); 11], first, 20.0);
        let g = oracle::Path::new(&design).stages[0].g;
        assert_close(size(&design).ule.stages[5].size, (8800.0 * c / (r * 0.74 * g)).sqrt(), 1e-6, gate);
    }

    #[test]
    fn sizes_stay_finite_from_1_af_to_1_nf_and_up_to_100_mm(
        mut design in paths_of(stage(1e5, 1e6), 30, (1e-3, 1e6)),
        no_least_size: bool,
    ) {
        for stage in design["stages"].as_array_mut().unwrap().iter_mut().filter(|_| no_least_size) {
            stage["min_size"] = 0.into();
        }
        let sizing = size(&design);
        for stage in sizing.le.stages.iter().chain(&sizing.ule.stages) {
            prop_assert!(stage.size.is_finite() && stage.size > 0.0 && stage.delay_ps.is_finite());
        }
        prop_assert!(sizing.imbalance < 1e-9, "imbalance {}", sizing.imbalance);
        prop_assert!(converges(&design));
        assert_no_nudge_helps(&design, &sizing.ule);
    }

    #[test]
    fn the_ends_of_every_range_give_finite_results(
        picks in prop::collection::vec(prop::array::uniform8(0..3usize), 2..12),
        ends in prop::array::uniform4(0..3usize),
    ) {
        let (positive, free) = ([1e-9, 1.0, 1e12], [0.0, 1.0, 1e12]);
        let stages = picks.iter().map(|pick| json!({
            "gate": {"g": ([1e-3, 1.0, 1e3][pick[0]]), "p": free[pick[1]]},
            "wire": {"r_ohm": free[pick[2]], "c_ff": free[pick[3]]},
            "near_load_ff": free[pick[4]],
            "far_load_ff": free[pick[5]],
            "branching": ([1.0, 1.0, 1e6][pick[6]]),
            "min_size": free[pick[7]],
        }));
        let mut design = path("", stages.collect(), [1e-100, 1.0, 1e100][ends[0]], positive[ends[1]]);
        design["technology"] = json!({"r0_ohm": positive[ends[2]], "c0_ff": positive[ends[3]]});
        let sizing = size(&design);
        prop_assert!(sizing.le.delay_ps.is_finite() && sizing.ule.delay_ps.is_finite() && sizing.imbalance.is_finite());
    }

    #[test]
    fn a_written_design_reads_back_the_same(design in paths_of(stage(3000.0, 50.0), 8, (0.5, 500.0))) {
        let design = ule::Design::from_json(&design.to_string()).unwrap();
        prop_assert_eq!(ule::Design::from_json(&design.to_json()).unwrap(), design);
    }
}

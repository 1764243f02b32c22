//! Decks, calibration and the fitted models, against ngspice.

use crate::common::judge::case;
use crate::common::paths::{path, sketch};
use crate::common::ptm::{
    GENERIC, PROCESSES, at_supply, errors, random_path, site_cards, verify, verify_in, verify_with,
};
use crate::common::{assert_close, data, number, refusal, scratch, ule, ule_json, ule_text};
use serde_json::{Value, json};

fn card() -> String {
    data("spice/ptm_65nm_bulk.pm")
}

/// Square-law transistors of our own, so that calibration is tested without anyone's card.
fn square_law_card(folder: &str) -> String {
    let model = |name, vto, kp| {
        format!(".model {name} {name} level=1 vto={vto} kp={kp} cgso=1.5n cgdo=0.2n cj=8m mj=0\n")
    };
    std::fs::write(
        format!("{folder}/my card.pm"),
        model("nmos", "0.3", "200u") + &model("pmos", "-0.3", "100u"),
    )
    .unwrap();
    format!("{folder}/my card.pm")
}

#[test]
#[ignore = "needs ngspice"]
fn every_standard_gate_switches_in_ngspice_near_its_ule_delay() {
    let gates = "inv nand2 nand5 nor3 xor2 xnor2 mux3 aoi21 aoi221 oai22 oai31";
    let mut stages: Vec<_> = gates
        .split(' ')
        .map(|gate| json!({"gate": gate, "near_load_ff": 5, "branching": 1.5}))
        .collect();
    (stages[2]["pin"], stages[3]["wire"]) = (5.into(), json!({"r_ohm": 500, "c_ff": 0}));
    let run = ule_json(&["verify", "-"], &path("ule-65nm", stages, 4.0, 30.0));
    // Plain ULE knows no slew, and reads 16.0% low here.
    let (_, worst) = errors(&[run], "ule");
    assert!(worst < 17.0, "{worst}%");
}

#[test]
#[ignore = "needs ngspice"]
fn the_built_in_model_has_the_technologys_fan_out_of_four_delay() {
    let stages = (0..5).map(|stage| json!({"gate": "inv", "size": 4f64.powi(stage)})).collect();
    let design = path("ule-65nm", stages, 1.0, 0.74 * 1024.0);
    assert!(ule_text(&["spice", "-"], design.to_string()).contains("built-in device model"));
    assert_close(
        number(&ule_json(&["verify", "-"], &design)["ngspice"]["stages"][2]["rise_ps"]),
        5.0 * 6.512,
        0.03,
        "FO4",
    );
}

#[test]
fn a_name_cannot_add_a_line_and_a_custom_gate_is_refused() {
    let mut design = sketch();
    let plain = ule_text(&["spice", "-"], design.to_string());
    design["name"] = "x\n.control\r\nshell touch y\u{2028}.endc\\\\".into();
    let named = ule_text(&["spice", "-"], design.to_string());
    assert!(named.lines().skip(1).eq(plain.lines().skip(1)) && !named.contains('\\'));
    design["stages"][2]["gate"] = json!({"name": "latch", "g": 2, "p": 2});
    assert!(
        refusal(&["spice", "-"], design.to_string())
            .contains("stage 3: \"latch\" has no transistor form")
    );
}

#[test]
#[ignore = "needs ngspice"]
fn calibration_recovers_a_square_law_and_predicts_a_path_it_has_not_seen() {
    let folder = scratch("calibration");
    let (card, out) = (square_law_card(&folder), format!("{folder}/fitted.json"));
    let run = ule(&["calibrate", "--card", &card, "--gates", "nand2", "--out", &out], "");
    // α is held to 2 at most, so only a warning would show that the currents ask for more.
    let messages = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success() && !messages.contains("Warning"), "{messages}");
    let technology: Value = serde_json::from_slice(&std::fs::read(&out).unwrap()).unwrap();
    let nmos = &technology["fit"]["transistors"]["rise"];
    assert_close(number(&nmos["vt_v"]), 0.3, 0.01, "Vt");
    assert_close(number(&nmos["alpha"]), 2.0, 0.01, "α");
    let mut design = sketch();
    (design["stages"][2]["gate"], design["stages"][4]["gate"]) = ("nand2".into(), "inv".into());
    assert!(
        errors(
            &[ule_json(&["verify", "-", "--card", &card, "--technology", &out], &design)],
            "xle"
        )
        .1 < 5.0
    );
    assert!(
        refusal(&["time", "-", "--model", "xle", "--technology", &out], sketch().to_string())
            .contains("stage 3: the technology has no fit for \"NOR2\"")
    );
}

#[test]
#[ignore = "needs ngspice"]
fn a_failed_calibration_is_named_and_writes_nothing() {
    let folder = scratch("failed-calibration");
    let (card, out) = (square_law_card(&folder), format!("{folder}/fitted.json"));
    let calibrate = ["calibrate", "--card", &card, "--out", &out];
    assert!(
        refusal(&[&calibrate[..], &["--nmos", "nch"]].concat(), "")
            .contains("no NMOS model called \"nch\"; choose from \"nmos\"")
    );
    let without_ngspice = std::process::Command::new(env!("CARGO_BIN_EXE_ule"))
        .args(calibrate)
        .env("PATH", &folder)
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&without_ngspice.stderr).contains("ngspice is not installed"));
    std::fs::write(&card, ".include /no/such/models.lib\n").unwrap();
    assert!(refusal(&calibrate, "").contains("ngspice failed"));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

/// The mean of both edges' simulated delays, for two inverters.
fn simulated_ps(flags: &[&str]) -> f64 {
    let run = ule_json(&[&["verify", &case("spice/path.json")], flags].concat(), &Value::Null);
    (number(&run["ngspice"]["rise_ps"]) + number(&run["ngspice"]["fall_ps"])) / 2.0
}

#[test]
#[ignore = "needs ngspice"]
fn a_card_gives_the_same_delay_however_it_is_laid_out() {
    const BY_NGSPICE_PS: f64 = 20.82;
    for name in ["plain", "own_inv", "sections", "relative", "relative_lib"] {
        assert_close(
            simulated_ps(&["--card", &case(&format!("spice/{name}.sp"))]),
            BY_NGSPICE_PS,
            1e-3,
            name,
        );
    }
    let folder = scratch("cards with a space");
    let read = |name: &str| std::fs::read_to_string(case(&format!("spice/{name}.sp"))).unwrap();
    let scaled = read("subckt")
        .replace(" l=1u w=1u ad=0 as=0 pd=0 ps=0", "\n.param l=1 w=1")
        .replace(" ad={ad} as={as} pd={pd} ps={ps}", "");
    let nested = format!(
        ".LIB Typical\n.lib 'own.sp' inner\n.ENDL\n.lib inner\n.option scale=1.0u\n{scaled}.endl\n.lib fast\n.endl\n"
    );
    let utf16: Vec<_> = read("subckt").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let microns = scaled.replace("{l}", "{l*1u}").replace("{w}", "{w * 1u}");
    let bench = "vdd vdd 0 5\nc1 out 0\n+ 50f\n.tran 1p 2p\n.control\nrun\n.endc\n";
    for (form, bytes) in [
        ("subcircuits", read("subckt").into_bytes()),
        ("nested and scaled", nested.into_bytes()),
        ("UTF-16", utf16),
        ("an m that does nothing", read("subckt").replace(" l=1u", " m=1 l=1u").into_bytes()),
        ("in microns", microns.into_bytes()),
        ("gate first", read("subckt").replace("fet d g", "fet g d").into_bytes()),
        ("with a test bench", (bench.to_owned() + &read("subckt")).into_bytes()),
    ] {
        let card = format!("{folder}/own.sp");
        std::fs::write(&card, bytes).unwrap();
        assert_close(
            simulated_ps(&["--card", &card, "--nmos", "nfet", "--pmos", "pfet"]),
            BY_NGSPICE_PS,
            1e-3,
            form,
        );
    }
}

#[test]
#[ignore = "needs ngspice"]
fn a_section_is_chosen_or_asked_for() {
    let (design, card) = (case("spice/path.json"), case("spice/sections.sp"));
    let slow = format!("{}/slow.sp", scratch("sections"));
    let text = std::fs::read_to_string(&card).unwrap();
    std::fs::write(&slow, &text[text.find(".lib ss").unwrap() + 8..text.find(".endl ss").unwrap()])
        .unwrap();
    assert_eq!(
        simulated_ps(&["--card", &card, "--section", "SS"]),
        simulated_ps(&["--card", &slow])
    );
    assert!(
        refusal(&["spice", &design, "--card", &card, "--section", "ff"], "")
            .contains("choose from \"tt\", \"ss\"")
    );
    std::fs::write(&slow, text.replace("tt", "ff")).unwrap();
    assert!(refusal(&["spice", &design, "--card", &slow], "").contains("with --section"));
    assert!(
        refusal(&["spice", &design, "--card", &case("spice/subckt.sp")], "")
            .contains("choose from \"nfet\"")
    );
}

#[test]
fn xle_warns_of_short_paths_and_of_sizes_far_from_the_best() {
    let warnings =
        |design: &Value| ule_json(&["time", "-", "--model", "xle"], design)["warnings"].to_string();
    let inverters = |count: usize| path("ptm-65nm", vec![json!({"gate": "inv"}); count], 2.0, 50.0);
    assert!(warnings(&inverters(2)).contains("A path of 2 stages is outside the fitted range"));
    let mut design = inverters(4);
    assert_eq!(warnings(&design), "[]");
    design["stages"][2]["size"] = 100.into();
    assert!(warnings(&design).contains("Stage 3 is outside the fitted range"));
}

#[test]
fn a_model_without_its_data_names_a_technology_that_has_it() {
    assert!(
        refusal(&["time", "-", "--model", "physical"], sketch().to_string()).contains("ptm-65nm")
    );
    assert_close(
        number(&ule_json(&["time", "-"], &sketch())["fall_ps"]),
        269.34,
        1e-5,
        "plain ULE",
    );
    let far_out = path("ptm-65nm", vec![json!({"gate": "inv"})], 1.0, 5000.0);
    assert!(
        ule_json(&["time", "-", "--model", "xle"], &far_out)["warnings"][0]
            .as_str()
            .unwrap()
            .contains("outside the fitted range")
    );
}

#[test]
fn no_nudge_improves_on_a_models_own_sizes() {
    for (seed, model) in (0..4).flat_map(|seed| [(seed, "xle"), (seed, "physical")]) {
        let mut design = random_path(seed);
        for stage in &mut design["stages"].as_array_mut().unwrap()[1..] {
            stage.as_object_mut().unwrap().remove("size");
        }
        let slower = |run: &Value| number(&run["rise_ps"]).max(number(&run["fall_ps"]));
        let best = ule_json(&["time", "-", "--model", model, "--size"], &design);
        for (stage, factor) in (1..best["stages"].as_array().unwrap().len())
            .flat_map(|stage| [(stage, 0.85), (stage, 1.15)])
        {
            let mut nudged = best["design"].clone();
            nudged["stages"][stage]["size"] =
                (number(&nudged["stages"][stage]["size"]) * factor).max(1.0).into();
            assert!(
                slower(&ule_json(&["time", "-", "--model", model], &nudged))
                    > slower(&best) * 0.9988,
                "{model}, seed {seed}"
            );
        }
    }
}

/// For the first 20 of the paths in docs/accuracy.md. On those the mean is 1.52% for PTM 180, 1.30%
/// for PTM 130, and from 0.90% to 1.19% for the others.
#[track_caller]
fn assert_xle_holds(preset: &str, runs: &[Value]) {
    let most_mean = match preset {
        "ptm-180nm" => 1.6,
        "ptm-130nm" => 1.4,
        _ => 1.3,
    };
    let most_worst = if preset == "ptm-65nm" { 5.0 } else { 6.0 };
    let (mean, worst) = errors(runs, "xle");
    assert!(mean < most_mean && worst < most_worst, "{preset}: mean {mean}%, worst {worst}%");
}

#[test]
#[ignore = "needs the data folder"]
fn each_preset_predicts_its_own_card() {
    for (preset, card) in [
        ("ptm-180nm", "180nm_bulk"),
        ("ptm-130nm", "130nm_bulk"),
        ("ptm-65nm", "65nm_bulk"),
        ("ptm-45nm", "45nm_hp"),
    ] {
        let card = data(&format!("spice/ptm_{card}.pm"));
        assert_xle_holds(preset, &verify_with((preset, GENERIC), 0..20, &card));
    }
}

/// On these 8 paths the mean is 4.2% and 5.6%, and the worst 10.8% and 15.3%.
#[test]
#[ignore = "needs the data folder"]
fn the_physical_model_follows_the_supply() {
    for vdd_v in [0.9, 1.3] {
        let run = |seed: u64| verify(&at_supply(random_path(seed), vdd_v), &card());
        let (mean, worst) = errors(&(0..8).map(run).collect::<Vec<_>>(), "physical");
        assert!(mean < 6.0 && worst < 16.0, "mean {mean}%, worst {worst}% at {vdd_v} V");
    }
}

#[test]
fn the_physical_model_warns_beyond_the_supplies_that_were_checked() {
    for (vdd_v, is_warned) in [(0.85, true), (0.9, false), (1.3, false), (1.35, true)] {
        let design = at_supply(random_path(0), vdd_v);
        let warnings = &ule_json(&["time", "-", "--model", "physical"], &design)["warnings"];
        assert_eq!(warnings.to_string().contains("The supply is outside"), is_warned, "{vdd_v} V");
    }
}

#[test]
#[ignore = "needs the npm packages"]
fn xle_holds_in_each_process_on_paths_that_its_fit_never_saw() {
    let cards = site_cards();
    for process in PROCESSES {
        assert_xle_holds(process.0, &verify_in(process, 0..20, &cards));
    }
    // A card with bins holds only the widths that were fitted.
    let mut design = sketch();
    design["technology"] =
        serde_json::from_str(include_str!("../../crates/ule-core/presets/sky130.json")).unwrap();
    design["technology"]["pn_ratio"] = 2.5.into();
    assert!(number(&verify(&design, &format!("{cards}/sky130.sp"))["ngspice"]["rise_ps"]) > 0.0);
}

#[test]
#[ignore = "needs ngspice"]
fn a_driver_is_a_resistor_that_does_not_invert() {
    let stages = json!([{"gate": {"name": "Driver", "g": 1, "p": 0}, "size": 1}]);
    let design = json!({"version": 1, "technology": "textbook", "stages": stages, "load_ff": 100, "input_slew_ps": 0});
    let run = ule_json(&["verify", "-"], &design);
    assert_close(number(&run["ngspice"]["rise_ps"]), 100.0 * 2f64.ln(), 5e-3, "RC·ln 2");
}

//! The experiments on the installed ngspice, with square-law transistors of our own in place of
//! every card.

use super::*;
use crate::charts::Theme;
use crate::editor::settings::{ShownSizes, SimulationSettings};
use crate::studies::Lab;
use serde_json::json;
use std::time::Instant;
use ule_core::formats::units::{UnitSystem, Units};
use ule_core::formats::{presets, technology, typed_path};
use ule_core::model::Design;
use ule_core::samples::{assert_close, gzipped, path};
use ule_report::plans::PlanSettings;
use ule_spice::{Log, Program, Simulator};

struct TestLab(Instant);

fn square_law(gain: f64) -> String {
    let model = |name, vto, kp| {
        format!(".model {name} {name} level=1 vto={vto} kp={kp}u cgso=1.5n cgdo=0.2n cj=8m mj=0\n")
    };
    model("nmos", 0.3, gain) + &model("pmos", -0.3, gain / 2.0)
}

impl Simulator for TestLab {
    fn run(&self, deck: &str) -> Result<Log> {
        Program.run(deck)
    }
}

impl Lab for TestLab {
    fn card_of(&self, _: &str) -> Result<String> {
        Ok(square_law(200.0))
    }

    fn now_ms(&self) -> f64 {
        self.0.elapsed().as_secs_f64() * 1e3
    }
}

fn run_with(
    design: Design,
    settings: SimulationSettings,
    files: &[(String, Vec<u8>)],
) -> Result<SimulationReply> {
    let card = OwnCard::open(files).transpose()?.map(|card| card.choice);
    let task = SimulationTask {
        settings,
        stage: 1,
        plan: PlanSettings::default(),
        card,
        card_files: Vec::new(),
    };
    let lab = TestLab(Instant::now());
    let inputs =
        JobInputs { library: None, lab: Some(&lab), files, progress: &|_| {}, preview: &|_| {} };
    run(
        &Job { task, design: design.into(), units: UnitSystem::Absolute, theme: Theme::Light },
        inputs,
    )
}

fn sheet_with(design: Design, settings: SimulationSettings, files: &[(String, Vec<u8>)]) -> Sheet {
    Sheet::clone(run_with(design, settings, files).unwrap().sheet())
}

fn delays_ps(reply: &SimulationReply) -> Edges<f64> {
    let SimulationReply::Waveforms { delays_ps, .. } = reply else { panic!("{reply:?}") };
    *delays_ps
}

fn of(experiment: Experiment) -> SimulationSettings {
    SimulationSettings { experiment, ..SimulationSettings::default() }
}

fn typed(text: &str) -> Design {
    typed_path::read(&format!("{text}, ptm-65nm"), None).unwrap()
}

fn file(name: &str, text: &str) -> (String, Vec<u8>) {
    (name.into(), text.into())
}

#[test]
#[ignore = "needs ngspice"]
fn a_resistor_and_a_capacitor_give_an_exponential() {
    let design = Design { input_slew_ps: Some(0.0), ..typed("driver 1k, load 100 fF") };
    let settings =
        SimulationSettings { edge: ule_core::model::Edge::Fall, ..of(Experiment::Waveforms) };
    let reply = run_with(design, settings, &[]).unwrap();
    let sheet = reply.sheet();
    assert_close(delays_ps(&reply).fall, 100.0 * 2f64.ln(), 5e-3);
    let output = sheet.charts[0].named_series().last().unwrap();
    assert!(output.points.len() > 100 && output.points.last().unwrap().0 > 300.0);
    for &(time_ps, volts) in &output.points {
        assert!((volts - 1.1 * (-time_ps / 100.0).exp()).abs() < 5e-3, "{volts} V at {time_ps} ps");
    }
}

#[test]
#[ignore = "needs ngspice"]
fn a_large_load_draws_c_v_squared_as_it_rises_and_nothing_as_it_falls() {
    let design = typed("inv x1, load 1000 fF");
    let process = ule_spice::deck::Process::new(&design.technology, None);
    let energy_fj = ule_spice::waveforms(&Program, &design, &[1.0], &process).unwrap().energy_fj;
    assert_close(energy_fj.fall, 1000.0 * 1.1 * 1.1, 0.01);
    assert!(energy_fj.rise.abs() < 5.0);
}

#[test]
#[ignore = "needs ngspice"]
fn every_experiment_gives_a_sheet_that_can_be_sent() {
    for experiment in
        Experiment::ALL.into_iter().filter(|&experiment| experiment != Experiment::FullFit)
    {
        let settings = SimulationSettings { sizes: ShownSizes::Both, ..of(experiment) };
        let sheet = sheet_with(typed("inv x4 wire 500 um, nand2, load 20 fF"), settings, &[]);
        assert!(sheet.charts.len() + sheet.tables.len() > 0, "{experiment:?}");
        // A value that is not finite would not come back.
        let sent: Sheet = serde_json::from_str(&serde_json::to_string(&sheet).unwrap()).unwrap();
        assert_eq!((sent.charts, sent.tables), (sheet.charts, sheet.tables), "{experiment:?}");
    }
}

/// With a square law, the current goes as (V − Vt)² and the charge as V.
#[test]
#[ignore = "needs ngspice"]
fn a_cards_corners_and_supplies_have_a_square_laws_delays() {
    let card = format!(
        "* 65 nm\n.lib res\n.endl\n.lib ff\n{}.endl\n.lib tt\n.include 'models/own.sp'\n.endl\n",
        square_law(400.0)
    );
    let files =
        [("own.sp.gz".into(), gzipped(square_law(200.0).as_bytes())), file("corners.lib", &card)];
    assert_eq!(OwnCard::open(&files).unwrap().unwrap().sections, ["tt", "ff"]);
    let design = Design { input_slew_ps: Some(1.0), ..typed("inv x1, load 100 fF") };
    let sheet = sheet_with(design, of(Experiment::Conditions), &files);
    let line = |name: &str| {
        &sheet.charts[0].series.iter().find(|series| series.name == name).unwrap().points
    };
    let (typical, fast) = (line("tt, 27 °C"), line("ff, 27 °C"));
    assert_close(typical[2].1 / fast[2].1, 2.0, 0.01);
    let law = |vdd_v: f64| vdd_v / (vdd_v - 0.3).powi(2);
    assert_close(typical[0].1 / typical[4].1, law(typical[0].0) / law(typical[4].0), 0.05);
}

#[test]
#[ignore = "needs ngspice"]
fn a_quick_calibration_holds_no_part_of_the_card() {
    let files = [file("secret_180nm.sp", &square_law(200.0))];
    let reply = run_with(typed("inv"), of(Experiment::Lines), &files).unwrap();
    let SimulationReply::Calibration { technology: fitted, .. } = reply else {
        panic!("{reply:?}")
    };
    assert!(!fitted.to_string().contains("level"));
    // The gate's overlap capacitance alone, for 360 nm and 720 nm of width, is 1.8 fF.
    let technology = technology::read(&fitted).unwrap();
    assert!(technology.vdd_v == 1.8 && (1.6..2.6).contains(&technology.c0_ff), "{technology:?}");
}

#[test]
#[ignore = "needs ngspice"]
fn what_cannot_be_simulated_is_refused_with_its_reason() {
    let waveforms = |design, files: &[_]| {
        run_with(design, of(Experiment::Waveforms), files).unwrap_err().to_string()
    };
    let broken = square_law(200.0).replace("vto=0.3", "vto={gone}");
    for (found, cause) in [
        (waveforms(typed("101 inv"), &[]), "at most 100 gates, and this path has 101"),
        (waveforms(typed("20 nand40"), &[]), "at most 1000 transistors"),
        (waveforms(typed("inv g 2 p 2"), &[]), "no transistor form"),
        (
            waveforms(path("ule-65nm", json!([{"gate": "inv", "size": 1}]), 1.0), &[]),
            "no transistors",
        ),
        (waveforms(typed("inv"), &[file("a.sp", ".include b.sp")]), "it includes \"b.sp\"; drop"),
        (waveforms(typed("inv"), &[file("a.sp", ".model d d")]), "defines no NMOS"),
        (
            waveforms(typed("inv"), &[file("a.sp", &broken), file("b.sp", &broken)]),
            "do not include each other",
        ),
        (
            waveforms(typed("inv"), &[file("a.sp", &broken)]),
            "a parameter that it does not define, which",
        ),
    ] {
        assert!(found.contains(cause), "{found}");
    }
}

#[test]
fn the_offer_is_a_real_process_and_keeps_what_the_design_means() {
    let offered = |text: &str, system| {
        let design = typed_path::read(text, None).unwrap();
        let Readiness::Offer(label, edit) =
            Readiness::of(&design, &Units::new(system, &design.technology), false)
        else {
            panic!("no offer for {text}");
        };
        (label, edit.apply(&design).unwrap())
    };
    let (label, moved) = offered("inv x2 wire 1mm, nand2, load 30 fF", UnitSystem::Absolute);
    assert_eq!(
        (label, moved.load_ff, &moved.technology),
        ("PTM 65", 30.0, &presets::by_name("ptm-65nm").unwrap())
    );
    let (_, moved) = offered("nand2 inv, cin 8, load 45", UnitSystem::Tau);
    assert_close(moved.load_ff / moved.input_ff(), 45.0 / 8.0, 1e-12);
    assert_close(
        offered("driver 2k, load 5 fF", UnitSystem::Absolute).1.size().ule.delay_ps,
        10.0,
        1e-12,
    );
    assert_eq!(offered("inv, fo4 110 ps", UnitSystem::Tau).0, "gf180");
    for (preset, technology, _) in presets::fitted() {
        assert_eq!(offer::source_of(technology).map(|preset| preset.name), Some(preset.name));
    }
}

#[test]
fn a_gate_that_is_only_two_numbers_is_refused_before_any_process_is_offered() {
    let design = path(
        "textbook",
        json!([{"gate": "inv", "size": 1}, {"gate": {"name": "own", "g": 2, "p": 3}}]),
        10.0,
    );
    let readiness =
        Readiness::of(&design, &Units::new(UnitSystem::Absolute, &design.technology), false);
    assert!(readiness.words(&design.technology).unwrap().starts_with("Gate 2 is only a g and a p"));
}

#[test]
fn a_fitted_model_times_a_resistance_at_the_start_as_an_rc() {
    let design = typed("driver 1k, inv x4, load 20 fF");
    let steps = ule_core::timing::Graph::of_path(
        &design,
        ule_core::delay::Model::XLE,
        &design.size().ule.sizes(),
    );
    assert_close(steps.unwrap().timed_arcs().rise[0].delay_ps, 4.0 * design.technology.c0_ff, 1e-9);
}

#[test]
fn a_typed_supply_stays_behind_when_the_process_changes() {
    use crate::editor::{Document, Edit, Editor};
    let mut editor = Editor::new(Document::new(typed("inv x1, load 20 fF")));
    editor.set_view(|view| view.simulation.vdd_v = Some(0.9));
    editor.apply(&Edit::SetTechnology(presets::by_name("gf180").unwrap().into())).unwrap();
    assert_eq!(editor.document().view.simulation.vdd_v, None);
}

#[test]
fn a_guess_follows_the_transistor_and_a_fitted_card_opens_as_it_was_fitted() {
    let models = ["45", "90"].map(|node| {
        square_law(200.0)
            .replace("model nmos", &format!("model n{node}"))
            .replace("model pmos", &format!("model p{node}"))
    });
    let files = [file("two.sp", &format!("* 45 NM, Vdd = 0.9V\n{}", models.concat()))];
    let card = OwnCard::open(&files).unwrap().unwrap();
    let summary = |choice: &CardChoice| (choice.pmos.clone(), choice.length_nm, choice.vdd_v);
    assert_eq!(summary(&card.choice), ("p45".into(), 45.0, 0.9));
    assert_eq!(summary(&card.with_nmos("n90".into())), ("p90".into(), 90.0, 1.2));

    let mut technology = presets::by_name("ptm-65nm").unwrap();
    let mut fit = technology.fit.as_deref().unwrap().clone();
    (fit.command, fit.devices.section) = ("ule calibrate --card two.sp".into(), Some("ss".into()));
    technology.fit = Some(fit.into());
    assert_eq!(card.set_as_fitted_in(&technology).choice.section.as_deref(), Some("ss"));
}

#[test]
#[ignore = "needs ngspice"]
fn a_file_of_parameters_serves_the_card_that_it_is_dropped_with() {
    let card = file("a.sp", &square_law(200.0).replace("vto=0.3", "vto={given}"));
    let delays = |files: &[_]| {
        delays_ps(&run_with(typed("inv x1, load 20 fF"), of(Experiment::Waveforms), files).unwrap())
    };
    assert_eq!(
        delays(&[file("switches.sp", ".param given=0.3\n"), card]),
        delays(&[file("a.sp", &square_law(200.0))])
    );
}

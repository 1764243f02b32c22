//! Advice does no harm that it could have known of, and says what it could not see. OpenSTA is the
//! judge.

use crate::common::judge::{Block, case};
use crate::common::library::{
    BUFFERING, INVERTING, PLAIN, cell, cells, wrap, {self},
};
use crate::common::{assert_close, number, refusal, scratch, ule_json, ule_text};
use serde_json::Value;

const FULL: &str =
    "report_checks -digits 4 -fields {input cap slew net} -format full_clock_expanded";

fn report(name: &str) -> String {
    std::fs::read_to_string(case(&format!("{name}/path.rpt"))).unwrap()
}

fn changed(tcl: &str) -> Vec<&str> {
    tcl.lines().filter_map(|line| line.strip_prefix("replace_cell {")?.split('}').next()).collect()
}

/// Both the result and the script's comments say it.
#[track_caller]
fn assert_says((result, tcl): &(Value, String), words: &str) {
    assert!(
        format!("{}{}", result["warnings"], result["notes"]).contains(words),
        "{words}: {}",
        result["warnings"]
    );
    assert!(tcl.replace("\n#   ", " ").contains(words), "{words}: {tcl}");
}

/// Our own library, with flip-flops of two sizes and for the falling edge, and a delay cell.
fn library_with_flip_flops() -> String {
    let flip_flop = |name: &str, edge: &str, clock: &str, size: f64| {
        let storage = format!(
            "ff (IQ, IQN) {{ clocked_on : \"{clock}\"; next_state : \"D\"; }}\n pin (D) {{ direction : input; capacitance : 3;\n\
             timing () {{ related_pin : CK; timing_type : setup_{edge}; rise_constraint (scalar) {{ values (\"0\"); }} }}\n\
             timing () {{ related_pin : CK; timing_type : hold_{edge}; rise_constraint (scalar) {{ values (\"0\"); }} }} }}\n area"
        );
        cell(
            PLAIN,
            name,
            ("IQ", &["CK"], &format!("timing_type : {edge}_edge;"), 1.0 / size, 10.0),
            size,
        )
        .replace("area", &storage)
    };
    let more = [
        flip_flop("ff_1", "rising", "CK", 1.0),
        flip_flop("ff_4", "rising", "CK", 4.0),
        flip_flop("ffn_1", "falling", "!CK", 1.0),
        cell(PLAIN, "dly_1", ("A", &["A"], BUFFERING, 0.25, 40.0), 1.0),
    ];
    let plain = cells(PLAIN);
    wrap(PLAIN, &(plain[..plain.find("  cell (dff_1)").unwrap()].to_owned() + &more.concat()))
}

fn block(name: &str, library: &str, body: &str, sdc: &str) -> Block {
    let folder = scratch(name);
    let write = |file: &str, text: &str| {
        std::fs::write(format!("{folder}/{file}"), text).unwrap();
        format!("{folder}/{file}")
    };
    let netlist = write(
        "top.v",
        &format!("module top (k, a, y, z); input k, a; output y, z;\n{body}\nendmodule\n"),
    );
    let constraints = "set_input_delay 0 -clock k a\nset_output_delay 0 -clock k [all_outputs]";
    let (period, rest) = sdc.split_once(';').unwrap();
    let sdc = write(
        "top.sdc",
        &format!("create_clock -name k -period {period} k\n{constraints}\n{rest}\n"),
    );
    Block {
        libraries: vec![write("cells.lib", library)],
        netlist,
        top: "top".into(),
        sdc,
        spef: None,
        folder,
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_delay_cell_a_slew_limit_and_a_vt_are_kept() {
    for name in ["delay_cell_swapped", "slew", "vt"] {
        let block = Block::of_case(name);
        let advice = block.path_advice(&report(name), &[]);
        let (before, after) = (block.slacks(""), block.slacks(&advice.1));
        assert!(
            changed(&advice.1).is_empty()
                && after.worst_hold == before.worst_hold
                && after.slew_violations == 0,
            "{name}"
        );
        assert!(advice.0["warnings"][0].as_str().unwrap().contains("already meets timing"));
    }
    let slew = Block::of_case("slew").path_advice(&report("slew"), &[]).0;
    assert_eq!(slew["methods"][3]["breaks_limit"], false);
    assert_says(
        &Block::of_case("delay_cell_swapped").path_advice(&report("delay_cell_swapped"), &[]),
        "u2 (DL1)",
    );
}

#[test]
fn a_vt_changes_only_when_asked_and_its_leakage_is_shown() {
    let block = Block::of_case("vt");
    assert!(changed(&block.circuit_advice(&["--load-ff", "10"]).1).is_empty());
    assert_says(
        &block.path_advice(&report("vt"), &["--allow", "flavour"]),
        "Leakage goes from 2.00 to 101.0 nW",
    );
    assert_says(
        &block.circuit_advice(&["--load-ff", "10", "--allow", "flavour"]),
        "Leakage goes from 2.00 to 200 nW",
    );
    // Most libraries tell a Vt only by a name.
    let text = std::fs::read_to_string(&block.libraries[0])
        .unwrap()
        .replace("threshold_voltage_group", "unread");
    let unmarked = Block { libraries: vec![library::written("unmarked", text)], ..block };
    assert!(changed(&unmarked.circuit_advice(&["--load-ff", "10"]).1).is_empty());
}

#[test]
fn a_circuit_shrinks_a_cell_only_within_its_limits() {
    let mut block = Block::of_case("max_cap");
    let flags = ["--load-ff", "20", "--driver-size", "0.1"];
    let text = std::fs::read_to_string(&block.libraries[0]).unwrap();
    for (limit, shrinks) in [
        ("max_capacitance : 15", false),
        ("max_transition : 100", false),
        ("max_capacitance : 25", true),
    ] {
        block.libraries =
            vec![library::written("limits", text.replace("max_capacitance : 15", limit))];
        assert_eq!(block.circuit_advice(&flags).1.contains("{u1} {INV1}"), shrinks, "{limit}");
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_sinks_slew_limit_holds_on_a_path() {
    let body = "inv_1 u1 (.A(a), .Y(n)); inv_4 u2 (.A(n), .Y(m)); ff_1 r (.CK(k), .D(m), .Y(y));";
    for (limit, shrinks) in [("", true), ("max_transition : 7;", false)] {
        let library =
            library_with_flip_flops().replace("pin (D) {", &format!("pin (D) {{ {limit}"));
        let block = block("sink-limit", &library, body, "10;");
        let tcl = block.path_advice(&block.run("", &format!("{FULL} -to r/D")), &[]).1;
        assert_eq!(changed(&tcl) == ["u2"], shrinks, "{tcl}");
        assert_eq!(block.slacks(&tcl).slew_violations, 0);
    }
}

#[test]
fn the_clock_network_is_found_by_where_it_leads_and_stays() {
    let body = "inv_1 x1 (.A(k), .Y(c1)); nand_8 x2 (.A(c1), .B(a), .Y(c2)); ff_1 x3 (.CK(c2), .D(a), .Y(c3)); buf_1 x4 (.A(c3), .Y(z));
        ff_1 r (.CK(z), .D(a), .Y(q)); inv_1 clkbuf1 (.A(q), .Y(y));";
    let block =
        block("clock", &library_with_flip_flops(), body, "1000; set_load 100 [all_outputs]");
    let advice = block.circuit_advice(&["--load-ff", "100"]);
    assert!(changed(&advice.1).iter().all(|name| !name.starts_with('x')), "{}", advice.1);
    assert_says(&advice, "the clock network (4 cells)");
    assert_says(&advice, "x4 (buf_1)");
    assert_says(&advice, "that no constraints describe");
    assert!(
        changed(&block.circuit_advice(&["--load-ff", "100", "--allow", "clock"]).1).contains(&"x4")
    );
    assert!(
        changed(&block.circuit_advice(&["--load-ff", "100", "--allow", "clock"]).1)
            .contains(&"clkbuf1")
    );
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_reported_path_leaves_the_cells_that_carry_a_clock() {
    let body = "inv_1 x1 (.A(k), .Y(c)); inv_1 x2 (.A(c), .Y(z)); ff_1 r (.CK(z), .D(a), .Y(y));";
    let block = block(
        "clock-path",
        &library_with_flip_flops(),
        body,
        "1000; set_load 60 z; set_propagated_clock k",
    );
    let to_port = block.run("", &format!("{FULL} -to z"));
    let advice = block.path_advice(&to_port, &[]);
    assert!(changed(&advice.1).is_empty(), "{to_port}");
    assert_says(&advice, "the clock network");
    assert_eq!(changed(&block.path_advice(&to_port, &["--allow", "clock"]).1), ["x2"]);
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_path_from_the_falling_edge_has_half_a_cycle() {
    let slow = "ff_1 r2 (.CK(k), .D(a), .Y(p)); dly_1 d (.A(p), .Y(m)); buf_1 u2 (.A(m), .Y(z));";
    for launch in ["ffn_1 r1 (.CK(k)", "inv_1 flip (.A(k), .Y(kn)); ff_1 r1 (.CK(kn)"] {
        let body = format!("{launch}, .D(a), .Y(q)); buf_1 u1 (.A(q), .Y(y)); {slow}");
        let block =
            block("half", &library_with_flip_flops(), &body, "2000; set_load 60 [all_outputs]");
        let advice = block.circuit_advice(&["--load-ff", "60", "--driver-size", "1e9"]);
        let (before, after) = (block.slacks(""), block.slacks(&advice.1));
        assert_close(
            number(&advice.0["with_slew"]["given_period_ps"]),
            2.0 * (1000.0 - before.ends["y"]),
            0.005,
            launch,
        );
        assert!(after.ends["y"] >= before.ends["y"] && after.ends["z"] > before.ends["z"]);
        assert_says(&advice, "half a cycle");
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn the_launching_flip_flop_is_resized_and_hold_cells_wait_to_be_asked() {
    let body = "ff_1 r (.CK(k), .D(a), .Y(q)); buf_1 hold7 (.A(q), .Y(n)); dly_1 d (.A(n), .Y(m)); buf_1 threshold (.A(m), .Y(y));";
    let block = block(
        "launch",
        &library_with_flip_flops(),
        body,
        "500; set_load 80 [get_nets q]; set_load 30 [get_nets n]; set_load 40 y",
    );
    let report = block.run("", &format!("{FULL} -to y"));
    let advice = block.path_advice(&report, &[]);
    assert_eq!(changed(&advice.1), ["r", "threshold"]);
    for words in ["hold7 (buf_1)", "d (dly_1)", "Hold times are not checked", "Area"] {
        assert_says(&advice, words);
    }
    assert_close(
        block.slacks(&advice.1).ends["y"],
        500.0 - number(&advice.0["delay_ps"]),
        1e-3,
        "as promised",
    );

    let design = block.import(&report, &[])["design"].to_string();
    assert!(
        refusal(&["cells", "-", "--allow", "hold"], design).contains("needs its Liberty library")
    );
    let freed = block.path_advice(&report, &["--allow", "hold", "--liberty", &block.libraries[0]]);
    assert_eq!(changed(&freed.1), ["r", "hold7", "d", "threshold"]);
    assert!(
        !changed(&block.circuit_advice(&[]).1).contains(&"d")
            && changed(&block.circuit_advice(&["--allow", "hold"]).1).contains(&"d")
    );
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_hold_path_in_the_report_is_not_made_faster() {
    let body = "ff_1 r (.CK(k), .D(a), .Y(q)); inv_1 u1 (.A(q), .Y(n)); inv_1 u2 (.A(n), .Y(m)); ff_1 s (.CK(k), .D(m), .Y(y));";
    let block = block(
        "hold-path",
        &library_with_flip_flops(),
        body,
        "2000; set_load 60 [get_nets m]; set_clock_uncertainty -hold 440 k",
    );
    let [setup, hold] =
        ["max", "min"].map(|side| block.run("", &format!("{FULL} -to s/D -path_delay {side}")));
    assert!(!changed(&block.path_advice(&setup, &[]).1).is_empty());
    for report in [hold.clone(), setup + &hold] {
        let advice = block.path_advice(&report, &[]);
        assert!(changed(&advice.1).is_empty());
        assert_says(&advice, "hold path");
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_shared_net_is_named_weighed_or_spared() {
    let body = "inv_1 drv (.A(a), .Y(n1)); inv_1 u1 (.A(n1), .Y(y)); inv_1 side (.A(n1), .Y(z));";
    let block =
        block("shared", &library_with_flip_flops(), body, "100; set_load 100 y; set_load 1 z");
    let report = block.run("", &format!("{FULL} -to y"));
    let [weighed, spared, alone] =
        ["weigh", "spare", "ignore"].map(|how| block.path_advice(&report, &["--shared-nets", how]));
    assert_says(&weighed, "n1 after drv");
    assert_says(&spared, "If you ignore those");
    let at_z = |advice: &(Value, String)| block.slacks(&advice.1).ends["z"];
    assert!(
        at_z(&spared) == block.slacks("").ends["z"]
            && at_z(&spared) > at_z(&weighed)
            && at_z(&weighed) > at_z(&alone)
    );
    let without_fanouts = block.run("", "report_checks -digits 4 -to y");
    assert_says(&block.path_advice(&without_fanouts, &[]), "may have other sinks");
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_reports_wire_delay_is_kept_as_resistance() {
    let library = wrap(
        PLAIN,
        &(cells(PLAIN) + &cell(PLAIN, "inv_32", ("!A", &["A"], INVERTING, 1.0, 1.0), 32.0)),
    );
    let mut block = block(
        "wire",
        &library,
        "buf_8 drv (.A(a), .Y(n1)); inv_2 u1 (.A(n1), .Y(y));",
        "100; set_load 60 y",
    );
    let spef = std::fs::read_to_string(case("wire/design.spef")).unwrap().replace("drv:X", "drv:Y");
    block.spef = Some(format!("{}/top.spef", block.folder));
    std::fs::write(block.spef.as_ref().unwrap(), spef).unwrap();
    for fields in ["input cap slew net", "input", "cap slew"] {
        let report = block.run("", &format!("report_checks -digits 3 -fields {{{fields}}}"));
        let imported = block.import(&report, &[]);
        assert_close(number(&imported["delay_ps"]), 100.0 - block.slacks("").worst, 0.03, fields);
        assert!(number(&imported["design"]["stages"][0]["wire"]["r_ohm"]) > 2000.0, "{fields}");
        // With no capacitances the load is fitted to the delay, and is not the SPEF's 40 fF.
        if fields.contains("cap") {
            assert_eq!(imported["design"]["stages"][0]["wire"]["c_ff"], 40, "{fields}");
        } else {
            assert!(imported["notes"].to_string().contains("is then no check"), "{fields}");
        }
        assert!(
            block.slacks(&block.path_advice(&report, &[]).1).worst >= block.slacks("").worst,
            "{fields}"
        );
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn names_reach_opensta_whole() {
    let block = Block::of_case("tcl_names");
    assert_close(
        block.slacks(&block.circuit_advice(&["--load-ff", "40"]).1).worst,
        931.4,
        1e-4,
        "from the netlist",
    );
    assert!(block.slacks(&block.path_advice(&block.run("", FULL), &[]).1).worst > 900.0);
}

#[test]
fn a_met_path_says_so_first() {
    let block = Block::of_case("vt");
    let text =
        ule_text(&[&["import", &case("vt/path.rpt")], &block.liberty_flags()[..]].concat(), "");
    let design = block.import(&report("vt"), &[])["design"].clone();
    for text in [text, ule_text(&["cells", "-"], design.to_string())] {
        assert!(
            text.starts_with("The report shows that this path already meets timing, with 948 ps"),
            "{text}"
        );
    }
    assert_eq!(ule_json(&["cells", "-"], &design)["meets_timing"], true);
    assert_eq!(
        block.import(
            &report("vt").replace("947.8400   slack (MET)", "  -0.0000   slack (VIOLATED)"),
            &[]
        )["meets_timing"],
        false
    );
}

#[test]
#[ignore = "needs the data folder"]
fn the_sky130_paths_get_their_right_advice() {
    let judged = |name: &str| {
        let block = Block::of_case(name);
        let advice = block.path_advice(&report(name), &[]);
        (block.import(&report(name), &[]), block.slacks(""), block.slacks(&advice.1), advice)
    };
    let (_, before, after, _) = judged("shared_driver");
    assert!(after.worst >= before.worst, "{} to {}", before.worst, after.worst);
    let alone = Block::of_case("shared_driver")
        .path_advice(&report("shared_driver"), &["--shared-nets", "ignore"]);
    assert_says(&alone, "n1 after drv");
    let (imported, before, after, _) = judged("wire");
    assert_close(number(&imported["delay_ps"]), 493.9, 0.02, "wire");
    assert!(after.worst >= before.worst);
    assert!(judged("weak_flop").2.worst >= 367.0);
    assert!(judged("hold_buf").2.worst_hold > 60.0);
    assert_says(&judged("delay_cell").3, "u1 (dlygate4sd3_1)");
    let block = Block::of_case("delay_cell");
    let freed = block
        .path_advice(&report("delay_cell"), &["--allow", "hold", "--liberty", &block.libraries[0]]);
    assert!(block.slacks(&freed.1).worst.round() >= 224.0);
    let imported = judged("latch").0;
    assert_close(number(&imported["reported_delay_ps"]), 389.1, 1e-6, "latch");
    assert_close(number(&imported["delay_ps"]), 389.1, 0.02, "latch");
}

const LAUNCHED: &str =
    "wire q; ff_1 f (.CK(k), .D(a), .Y(q)); ff_1 g (.CK(k), .D(q), .Y(y)); inv_1 u (.A(a), .Y(z));";

#[test]
#[ignore = "needs OpenSTA"]
fn a_flip_flop_is_not_given_a_setup_time_that_costs_more_than_it_gains() {
    let library = library_with_flip_flops();
    let (before, after) = library.split_at(library.find("cell (ff_4)").unwrap());
    let slow_setup = before.to_owned() + &after.replacen("values (\"0\")", "values (\"400\")", 1);
    for (library, is_changed) in [(&library, true), (&slow_setup, false)] {
        let block = block("setup", library, LAUNCHED, "400; set_load 40 y");
        let advice = block.circuit_advice(&["--load-ff", "40"]);
        assert!(block.slacks(&advice.1).worst >= block.slacks("").worst);
        let path = block.path_advice(&block.run("", &format!("{FULL} -to y")), &[]);
        for tcl in [&advice.1, &path.1] {
            assert_eq!(changed(tcl).contains(&"g"), is_changed, "{tcl}");
        }
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_report_with_no_loads_or_input_pins_is_said_to_hide_its_wires() {
    let body = "wire n; inv_1 u1 (.A(a), .Y(n)); inv_1 u2 (.A(n), .Y(y)); assign z = a;";
    let block = block("bare_report", &library_with_flip_flops(), body, "50; set_load 40 y");
    let advice = block.path_advice(&block.run("", "report_checks -to y"), &[]);
    assert_says(&advice, "the loads are guessed");
    assert_eq!(changed(&advice.1), ["u2"]);
    let full = block.path_advice(&block.run("", &format!("{FULL} -to y")), &[]);
    assert!(!full.1.contains("guessed"));
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_cell_marked_dont_touch_stays_and_so_does_a_vt_with_an_unknown_name() {
    let inverter = |name: &str, p: f64, more: &str| {
        cell(PLAIN, name, ("!A", &["A"], INVERTING, 1.0, p), 1.0)
            .replace("area", &format!("{more} area"))
    };
    let body = "wire n; slow u1 (.A(a), .Y(n)); slow u2 (.A(n), .Y(y)); assign z = a;";
    for (slow, fast, is_changed) in [
        ("cell_leakage_power : 1;", "cell_leakage_power : 2;", true),
        ("cell_leakage_power : 1;", "cell_leakage_power : 20;", false),
        ("dont_touch : true;", "", false),
    ] {
        let cells = format!(
            "leakage_power_unit : \"1nW\";\n{}{}",
            inverter("slow", 2.0, slow),
            inverter("fast", 1.0, fast)
        );
        let block = block("unmarked", &wrap(PLAIN, &cells), body, "10; set_load 10 y");
        let tcl = block.path_advice(&block.run("", &format!("{FULL} -to y")), &[]).1;
        assert_eq!(!changed(&tcl).is_empty(), is_changed, "{slow} {fast}");
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_slew_that_another_input_sets_counts_against_the_limit() {
    let block = Block::of_case("side_slew");
    let tcl = block.path_advice(&report("side_slew"), &[]).1;
    assert_eq!(block.slacks(&tcl).slew_violations, 0, "{tcl}");
}

#[test]
#[ignore = "needs the data folder"]
fn the_sky130_circuits_lose_nothing() {
    for (name, load_ff, kept) in [("clock_tree", "50", "root"), ("other_edge", "40", "u1")] {
        let block = Block::of_case(name);
        let tcl = block.circuit_advice(&["--load-ff", load_ff]).1;
        let (before, after) = (block.slacks(""), block.slacks(&tcl));
        assert!(!changed(&tcl).contains(&kept) && after.slew_violations == 0, "{tcl}");
        assert!(before.ends.iter().all(|(end, slack)| after.ends[end] >= *slack), "{name}");
    }
}

#[test]
#[ignore = "needs the data folder"]
fn no_routed_design_ends_worse() {
    for (name, block) in Block::routed("advice") {
        let (before, after) = (block.slacks(""), block.slacks(&block.circuit_advice(&[]).1));
        assert!(
            after.worst >= before.worst && after.slew_violations <= before.slew_violations,
            "{name}: {}",
            after.worst
        );
        assert!(after.total >= before.total, "{name}: TNS {} to {}", before.total, after.total);
        assert!(
            after.worst_hold >= before.worst_hold.min(0.0),
            "{name}: hold {} to {}",
            before.worst_hold,
            after.worst_hold
        );
        if name == "gcd_sky130" {
            let worst = block.with_ideal_clock().repeated_advice(8, &[]);
            assert!(worst.is_sorted() && worst[8] > worst[0] + 100.0, "{worst:?}");
        }
    }
}

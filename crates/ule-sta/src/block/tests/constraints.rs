use super::*;

const BASE: &str = "create_clock -name a -period 1000 clk_a
create_clock -name b -period 1500 -waveform {200 700} clk_b
set_input_delay 100 -clock a {in* sel rst_n}
set_output_delay 150 -clock a [all_outputs]
set_load 4 [all_outputs]
";
const DIVIDED: &str =
    "create_generated_clock -name half -source clk_a -divide_by 2 [get_pins divider/Q]\n";
const REAL: &str = "set_propagated_clock [all_clocks]\nset_timing_derate -early 0.9\nset_timing_derate -late 1.1\n";

const CASES: [&[&str]; 37] = [
    &[""],
    &[REAL],
    &[DIVIDED],
    &[DIVIDED, REAL],
    &["create_generated_clock -name half -source clk_a -edges {3 5 7} divider/Q\n", REAL],
    &["create_generated_clock -name half -source clk_a -divide_by 2 -invert divider/Q\n", REAL],
    &["create_generated_clock -name quick -source clk_a -multiply_by 3 -duty_cycle 40 divider/Q\n"],
    &[
        DIVIDED,
        REAL,
        "set_output_delay 30 -clock half -add_delay {out[0]}; set_input_delay 900 -clock half -add_delay {in[1]}",
    ],
    &[
        "set_clock_latency 80 a; set_clock_latency -source 40 b; set_clock_transition 90 [all_clocks]",
    ],
    &["set_clock_latency -source -early 20 a; set_clock_latency -source -late 70 a\n", REAL],
    &["set_clock_latency 55 [get_pins right/Y]"],
    &[
        "set_clock_uncertainty -setup 30 a; set_clock_uncertainty -hold 11 a; set_clock_uncertainty -from a -to b 70",
    ],
    &["set_clock_groups -asynchronous -group a -group b"],
    &[DIVIDED, "set_clock_groups -logically_exclusive -group {a half} -group b"],
    &[
        "create_clock -name outside -period 800; set_input_delay -clock outside -clock_fall -max 50 -add_delay {in[0]}",
    ],
    &[
        "set_input_delay -clock a -min -rise -40 {in[0]}; set_output_delay -clock b -min -25 -add_delay [get_ports out*]",
    ],
    &["set_driving_cell -lib_cell INV_X1 -input_transition_rise 80 [all_inputs]\n", REAL],
    &["set_input_transition 200 [all_inputs]; set_drive 3 sel; set_load 25 [get_nets q0]"],
    &["set_false_path -from [get_ports in*]; set_false_path -to [get_clocks b] -setup"],
    &["set_false_path -from r0/CK -through mix/Y -to [get_cells r2]"],
    &["set_false_path -through [get_pins unit/first/A] -through [get_nets mixed]"],
    &[
        "set_false_path -fall_through mix/Y; set_false_path -rise_to r3/D; set_false_path -fall_from [get_clocks a]",
    ],
    &["set_false_path -through [get_pins unit/y]"],
    &["set_multicycle_path 3 -from [get_cells r0]"],
    &["set_multicycle_path 3 -setup -to r2/D; set_multicycle_path 2 -hold -to r2/D"],
    &["set_multicycle_path 2 -start -from a -to b; set_multicycle_path 1 -hold -end -from a -to b"],
    &[
        "set_multicycle_path 4 -from a; set_multicycle_path 2 -through mix/Y; set_false_path -hold -from r1/CK",
    ],
    &[
        "set_max_delay 300 -from r0/CK -to r3/D; set_min_delay 120 -to {out[1]}; set_max_delay 90 -from free -to {out[1]}\n",
        REAL,
    ],
    &["set_case_analysis 0 sel"],
    &[
        "set_timing_derate -late 1.5 [get_cells mix]; set_timing_derate -early -clock 0.5 [get_cells left]\n",
        REAL,
    ],
    &["set_clock_gating_check -setup 45 [all_clocks]\n", REAL],
    &["set_input_delay 700 -clock a {in[0]}"],
    &["set_input_delay 1200 -clock a {in[0]}\n", REAL],
    &["set_case_analysis 1 sel; set_case_analysis 1 r1/Q\n", REAL],
    &[
        "set_disable_timing -from A -to Y [get_cells mix]; set_disable_timing [get_pins unit/first/B]",
    ],
    &["set_clock_gating_check -setup 45 -hold 15\n", REAL],
    &[
        "set_propagated_clock [get_clocks a]; set_timing_derate -late -clock 1.2; set_timing_derate -early -data -cell_delay 0.8",
    ],
];

#[test]
#[ignore = "needs OpenSTA"]
fn each_kind_of_constraint_gives_the_slacks_that_opensta_gives() {
    let library = library();
    let mut faults = Vec::new();
    for case in CASES.map(|parts| parts.concat()) {
        let files = Files::of_clocks(&format!("{BASE}{case}\n"));
        let open = files.open(&library).unwrap();
        assert_eq!(open.skipped, [], "{case}");
        // Between a master and its generated clock, we credit the lesser of the two edges' gaps.
        let most_ps = if case.contains("generated") { 2.0 } else { 0.5 };
        let found = differences(&slacks(&open), &files.in_opensta("clocks", ""), most_ps);
        if !found.is_empty() {
            faults.push(format!("{case}\n  {}", found.join("\n  ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_routed_block_has_opensta_s_slacks() {
    let files = Files::example(3);
    let found = differences(
        &slacks(&files.open(&library()).unwrap()),
        &files.in_opensta(example::NAME, ""),
        0.5,
    );
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn what_is_not_applied_is_listed_with_its_line() {
    let sdc = "create_clock -period 1000 [get_ports clk_a]
set_ideal_network [get_nets q0]
set_false_path -from [get_pins gone/CK] -to r2/D
foreach port {sel nowhere} {
  set_input_delay 10 -clock clk_a $port
}
set_max_delay 5 -datapath_only -from sel
set_load -1 [all_outputs]
source other.sdc";
    let open = Files::of_clocks(sdc).open(&library()).unwrap();
    let expected = [
        (2, "not understood"),
        (3, "nothing matches"),
        (3, "left out"),
        (5, "nowhere"),
        (5, "left out"),
        (7, "-datapath_only"),
        (8, "below zero"),
        (9, "files"),
    ];
    assert_eq!(open.skipped.len(), expected.len(), "{:#?}", open.skipped);
    for (skipped, (line, words)) in open.skipped.iter().zip(expected) {
        assert!(skipped.line == line && skipped.cause.contains(words), "{skipped:?}");
    }
    assert!(open.timer.graph.constraints.exceptions.is_empty());
    assert!(
        open.warnings().iter().any(|warning| warning.text.starts_with("No clock reaches these")
            && warning.text.contains("r3"))
    );
}

#[test]
fn a_latch_that_borrows_is_named() {
    let open = Files::of_clocks(&format!("{BASE}set_input_delay 600 -clock a {{in[0]}}"))
        .open(&library())
        .unwrap();
    assert!(
        open.warnings()
            .iter()
            .any(|warning| warning.text.contains("borrow") && warning.text.contains("latch/D by"))
    );
}

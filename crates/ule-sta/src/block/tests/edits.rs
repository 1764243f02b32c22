use super::*;
use crate::block::changes::Change;
use crate::block::export;
use crate::block::ids::InstanceId;
use crate::block::repair::{RepairOptions, best_buffer, repair};
use crate::block::summary::Figures;
use ule_core::samples::dice;

const BUFFERS: RepairOptions = RepairOptions { adds_buffers: true, recovers_area: false };
const CLOCKS_SDC: &str =
    "create_clock -name a -period 600 clk_a\ncreate_clock -name b -period 600 clk_b\nset_propagated_clock [all_clocks]
set_input_delay 100 -clock a {in* sel rst_n}\nset_output_delay 150 -clock a [all_outputs]\nset_load 60 [all_outputs]\n";

/// Swaps cells, adds buffers and takes some out again.
fn shake(open: &mut OpenBlock, seed: u64, count: usize) {
    let (timer, mut roll) = (&mut open.timer, dice(seed));
    for _ in 0..count {
        let ids: Vec<InstanceId> = timer.block().instance_ids().collect();
        let id = ids[roll(ids.len())];
        let sizes = timer.block().kind(id).sizes.clone();
        match roll(3) {
            0 if timer.block().buffer(id).is_some() => timer.remove_buffer(id),
            1 if !sizes.is_empty() => timer.set_cell(id, sizes[roll(sizes.len())]),
            _ => drop(best_buffer(timer, id)),
        }
        timer.update();
    }
}

#[test]
fn a_block_that_is_edited_has_the_slacks_of_one_that_is_read_with_those_edits() {
    let library = library();
    for (seed, files) in
        [Files::example(2), Files::of_clocks(CLOCKS_SDC)].into_iter().cycle().take(6).enumerate()
    {
        let mut open = files.open(&library).unwrap();
        let given = slacks(&open);
        shake(&mut open, seed as u64, 80);
        let block = open.timer.block();
        assert!(block.buffered.values().any(|buffered| buffered.buffers.len() > 1));
        let spef = files.spef.as_ref().map(|_| export::spef(block));
        let exported =
            Files { netlist: open.verilog(&library, &[]).unwrap(), spef, ..files.clone() };
        assert_eq!(
            differences(&slacks(&open), &slacks(&exported.open(&library).unwrap()), 0.3),
            [""; 0]
        );

        let mut again = files.open(&library).unwrap();
        assert_eq!(again.timer.set_changes(&block.changes()), []);
        assert_eq!(differences(&slacks(&open), &slacks(&again), 0.05), [""; 0]);
        open.timer.set_changes(&[]);
        assert_eq!(slacks(&open), given);
    }
}

#[test]
#[ignore = "needs OpenSTA"]
fn opensta_agrees_with_a_repair_from_its_verilog_and_from_its_tcl() {
    let (library, files) = (library(), Files::example(2));
    let given = files.in_opensta(example::NAME, "");
    let mut open = files.open(&library).unwrap();
    let clock_cells = |open: &OpenBlock| {
        let block = open.timer.block();
        let drivers = block
            .pin_ids()
            .filter(|&pin| open.timer.carries_clock(pin) && block.pins[pin].is_driver);
        drivers
            .map(|pin| {
                (
                    block.pins[pin].instance.map(|id| block.instances[id].cell),
                    block.sinks_of(pin).len(),
                )
            })
            .collect::<Vec<_>>()
    };
    let clocks = clock_cells(&open);
    repair(&mut open.timer, BUFFERS, &|_| {});
    let block = open.timer.block();
    assert!(
        !block.buffered.is_empty()
            && clock_cells(&open) == clocks
            && Figures::of(&open.timer).violations == [0; 3]
    );

    let rewired = Files { spef: Some(export::spef(block)), ..files };
    let by_tcl = rewired.in_opensta(example::NAME, &export::tcl(block, &[]));
    let by_verilog = Files { netlist: open.verilog(&library, &[]).unwrap(), ..rewired }
        .in_opensta(example::NAME, "");
    assert_eq!(differences(&by_tcl, &by_verilog, 0.1), [""; 0]);
    assert!(
        given.values().any(|slack_ps| *slack_ps < -100.0) && given.keys().eq(by_verilog.keys())
    );
    assert!(by_verilog.iter().all(|(name, slack_ps)| *slack_ps
        >= if name.starts_with("max") { 0.0 } else { given[name].min(0.0) - 0.1 }));
}

#[test]
fn a_repair_leaves_what_the_constraints_keep_and_recovers_area_only_when_asked() {
    let library = library();
    let mut files = Files::example(1);
    files.sdc += "set_dont_touch [get_cells u_carry*]\nset_dont_touch [get_nets sum*]\nset_dont_use [get_lib_cells */*_X4]\n";
    let mut open = files.open(&library).unwrap();
    repair(&mut open.timer, BUFFERS, &|_| {});
    let changes = open.timer.block().changes();
    // The first bit has no carry, and so no such net.
    let is_on_a_sum = |change: &Change| matches!(change, Change::Buffer { sinks, .. } if sinks.iter().any(|pin| pin.starts_with("u_far") && pin != "u_far0/D"));
    let is_barred = |change: &Change| {
        change.cell().ends_with("_X4")
            || change.instance().starts_with("u_carry")
            || is_on_a_sum(change)
    };
    assert!(changes.len() > 5 && !changes.iter().any(is_barred), "{changes:?}");

    let wasteful = Files {
        netlist: files.netlist.replace("OR2_X1", "OR2_X4"),
        sdc: Files::example(1).sdc.replace("1900", "9000"),
        spef: None,
    };
    let mut open = wasteful.open(&library).unwrap();
    repair(&mut open.timer, BUFFERS, &|_| {});
    assert_eq!(open.timer.block().changes(), []);
    repair(&mut open.timer, RepairOptions { recovers_area: true, ..BUFFERS }, &|_| {});
    let smallest = files.open(&library).unwrap().timer.block().area();
    assert!(open.timer.block().area() <= smallest + 1e-6 && open.timer.summary().failing.late == 0);
}

#[test]
fn a_repair_fixes_a_net_with_two_ports_or_with_an_exception_and_names_one_that_it_may_not() {
    let netlist = "module m (a, y, z); input a; output y, z; wire n; NOR2_X1 g (.A(a), .B(a), .Y(n));
        INV_X8 h (.A(n), .Y(y)); INV_X8 i (.A(n)); INV_X8 j (.A(n)); INV_X8 k (.A(n)); assign z = y; endmodule";
    let sdc =
        "create_clock -name c -period 9000; set_input_delay 0 -clock c a; set_output_delay 0 -clock c [all_outputs]
        set_max_transition 150 [current_design]; set_dont_touch [get_cells *]; set_load 50 [all_outputs]\n";
    for (more, is_fixed) in
        [("set_max_delay 5000 -through [get_nets n]", true), ("set_dont_touch [get_nets n]", false)]
    {
        let library = library();
        let mut open = Files { netlist: netlist.into(), sdc: format!("{sdc}{more}"), spef: None }
            .open(&library)
            .unwrap();
        assert_eq!(Figures::of(&open.timer).violations[0], 8);
        repair(&mut open.timer, BUFFERS, &|_| {});
        assert_eq!(Figures::of(&open.timer).violations[0] == 0, is_fixed, "{more}");
        assert_eq!(
            open.warnings()
                .iter()
                .any(|words| words.text.contains("no buffer") && words.text.ends_with(": n.")),
            !is_fixed
        );
    }
}

#[test]
fn a_violation_is_fixed_at_no_cost_in_slack_where_that_can_be_done() {
    let library = library();
    for lanes in [1, 2] {
        let files = Files::example(lanes);
        let files = Files {
            sdc: files.sdc.replace("1900", "9000") + "set_max_transition 250 [current_design]",
            ..files
        };
        let mut open = files.open(&library).unwrap();
        let before = Figures::of(&open.timer);
        repair(&mut open.timer, BUFFERS, &|_| {});
        let after = Figures::of(&open.timer);
        assert!(
            before.violations[0] > 0 && after.violations[0] < before.violations[0],
            "{before:?} {after:?}"
        );
        assert!(
            Some(0.0) < before.summary.wns_ps.late
                && before.summary.wns_ps.late <= after.summary.wns_ps.late
        );
    }
}

/// Whether Yosys proves that two netlists give the same outputs and the same next states.
fn are_equivalent(files: &Files, top: &str, other: &str) -> bool {
    let folder = files.written();
    std::fs::write(folder.join("b.v"), other).unwrap();
    let read = |file: &str, name: &str| {
        format!(
            "read_liberty a.lib; read_verilog {file}; hierarchy -top {top}; flatten; rename {top} {name}; design -stash {name}; "
        )
    };
    let script = read("a.v", "gold")
        + &read("b.v", "gate")
        + "design -copy-from gold gold; design -copy-from gate gate; async2sync; rename -hide w:* w:*.IQ %d x:* %d; \
           equiv_make gold gate both; hierarchy -top both; equiv_simple; equiv_induct; equiv_status";
    let log = run(&folder, "yosys", &["-p", &script]);
    std::fs::remove_dir_all(folder).unwrap();
    log.contains("Equivalence successfully proven!")
}

#[test]
#[ignore = "needs OpenSTA and Yosys"]
fn yosys_proves_an_exported_netlist_equivalent_and_opensta_times_it_with_its_hierarchy() {
    let library = library();
    for (files, top) in
        [(Files::example(1), example::NAME), (Files::of_clocks(CLOCKS_SDC), "clocks")]
    {
        let mut open = files.open(&library).unwrap();
        repair(&mut open.timer, BUFFERS, &|_| {});
        shake(&mut open, 7, 40);
        let netlist = open.verilog(&library, &[]).unwrap();
        assert!(are_equivalent(&files, top, &netlist), "{netlist}");
        assert!(!are_equivalent(&files, top, &netlist.replacen("NAND2_X", "NOR2_X", 2)));
        let exported = Files {
            netlist,
            spef: files.spef.as_ref().map(|_| export::spef(open.timer.block())),
            ..files
        };
        assert_eq!(differences(&slacks(&open), &exported.in_opensta(top, ""), 0.5), [""; 0]);
    }
}

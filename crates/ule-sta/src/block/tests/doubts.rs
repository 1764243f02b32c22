//! The warnings that a delay or a slack may be wrong.

use super::*;
use crate::block::changes::Change;
use ule_core::warning::WarningKind;

fn warned(open: &OpenBlock, kind: WarningKind) -> Vec<String> {
    let warnings = open.warnings().into_iter().filter(|warning| warning.kind == kind);
    warnings.map(|warning| warning.text).collect()
}

/// A cell that drives an inverter through one resistor, with a capacitor at its far end.
fn driving(cell: &str, ohm: f64, load_ff: f64) -> Files {
    Files {
        netlist: format!(
            "module t (a, y); input a; output y; wire n;
             {cell} u (.A(a), .Y(n)); INV_X1 v (.A(n), .Y(y)); endmodule"
        ),
        sdc: "create_clock -name k -period 1000
              set_input_delay 0 -clock k a; set_output_delay 0 -clock k y"
            .into(),
        spef: Some(format!(
            "*SPEF \"1481\"\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*D_NET n {load_ff}\n*CONN\n*I u:Y O\n\
             *I v:A I\n*CAP\n1 v:A {load_ff}\n*RES\n1 u:Y v:A {ohm}\n*END\n"
        )),
    }
}

#[test]
fn a_driver_is_named_while_it_is_past_the_end_of_its_table() {
    // The smallest inverter's tables end at 90 fF.
    let library = library();
    let within = driving("INV_X1", 10.0, 60.0).open(&library).unwrap();
    assert_eq!(warned(&within, WarningKind::OutOfRange), [""; 0]);

    let mut open = driving("INV_X1", 10.0, 95.0).open(&library).unwrap();
    let found = warned(&open, WarningKind::OutOfRange);
    assert!(
        found.len() == 1 && found[0].contains("beyond the end") && found[0].contains("u/Y"),
        "{found:?}"
    );
    let swap = Change::Swap { instance: "u".into(), was: "INV_X1".into(), cell: "INV_X2".into() };
    assert_eq!(open.timer.set_changes(&[swap]), []);
    assert_eq!(warned(&open, WarningKind::OutOfRange), [""; 0]);
}

#[test]
fn a_driver_of_a_slow_wire_is_named() {
    // Its ramp is about 150 ps, and the wire's Elmore delay is 20 ps or 100 ps.
    for (ohm, count) in [(400.0, 0), (2000.0, 1)] {
        let open = driving("INV_X8", ohm, 50.0).open(&library()).unwrap();
        let found = warned(&open, WarningKind::OutOfRange);
        assert_eq!(found.len(), count, "{found:?}");
        assert!(found.iter().all(|text| text.contains("is slow") && text.ends_with(": u/Y.")));
    }
}

#[test]
fn a_driver_whose_ceff_does_not_converge_is_named() {
    // 10 kΩ into 50 fF cannot give a slew of 20 ps, however sharp the ramp behind it.
    let tables = ["rise", "fall"].map(|edge| {
        format!(
            "cell_{edge} (delay) {{ index_1 (\"0, 900\"); index_2 (\"0, 90\"); values (\"9, 909\", \"9, 909\"); }}
             {edge}_transition (scalar) {{ values (\"20\"); }}"
        )
    });
    let text = format!(
        "{} cell (SHARP) {{ pin (A) {{ direction : input; capacitance : 1; }}
         pin (Y) {{ direction : output; function : \"!A\";
         timing () {{ related_pin : \"A\"; timing_sense : negative_unate; {} }} }} }} }}",
        liberty_text().trim_end().strip_suffix('}').unwrap(),
        tables.concat()
    );
    let liberty = liberty::read(text.as_bytes(), Location::nowhere(), &|_| {}).unwrap();
    let library = Library::new(liberty).unwrap();
    let open = driving("SHARP", 100.0, 50.0).open(&library).unwrap();
    let found = warned(&open, WarningKind::NotConverged);
    assert!(
        found.len() == 1 && found[0].contains("Ceff") && found[0].ends_with(": u/Y."),
        "{found:?}"
    );
    let usual = driving("INV_X1", 100.0, 50.0).open(&library).unwrap();
    assert_eq!(warned(&usual, WarningKind::NotConverged), [""; 0]);
}

#[test]
fn a_loop_of_latches_that_is_1_ps_too_slow_is_named() {
    // With the derate, data takes 900 ps through each of the two.
    let netlist = "module m (a, b); input a, b; wire p, q;
        LATCH one (.G(a), .D(q), .Q(p)); LATCH two (.G(b), .D(p), .Q(q)); endmodule";
    for (period_ps, count) in [(1801.0, 0), (1799.0, 1)] {
        let half_ps = period_ps / 2.0;
        let sdc = format!(
            "create_clock -period {period_ps} a; set_timing_derate -late 10
             create_clock -period {period_ps} -waveform {{{half_ps} {period_ps}}} b"
        );
        let open = Files { netlist: netlist.into(), sdc, spef: None }.open(&library()).unwrap();
        let found = warned(&open, WarningKind::NotConverged);
        assert_eq!(found.len(), count, "{found:?}");
        assert!(found.iter().all(|text| text.contains("loop of latches") && text.contains("/D")));
    }
}

#[test]
fn a_slack_that_is_not_a_number_agrees_with_none() {
    let [ours, theirs] = [f64::NAN, 0.0].map(|slack_ps| BTreeMap::from([("y".into(), slack_ps)]));
    assert_eq!(differences(&ours, &theirs, 1.0).len(), 1);
}

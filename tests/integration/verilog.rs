//! Verilog in the forms that people and tools write it.

use crate::common::judge::{Block, case};
use crate::common::logic::{list, name};
use crate::common::{assert_close, data, number, refusal, scratch, ule_json, ule_text};
use serde_json::Value;
use std::collections::BTreeSet;

/// Two inverters into 20 fF, by OpenSTA.
const TWO_INVERTERS_PS: f64 = 64.16;

fn read(text: &str, more: &[&str]) -> Value {
    let library = case("verilog/tiny.lib");
    let flags = [
        "circuit",
        "-",
        "--json",
        "--liberty",
        &library,
        "--load-ff",
        "20",
        "--driver-size",
        "1e9",
    ];
    serde_json::from_str(&ule_text(&[&flags, more].concat(), text)).unwrap()
}

fn delay_ps(result: &Value) -> f64 {
    number(&result["with_slew"]["given_delay_ps"])
}

fn top(body: &str) -> String {
    format!("module top (a, y);\ninput a; output y;\n{body}\nendmodule\n")
}

fn instances(result: &Value) -> Vec<&str> {
    list(&result["circuit"], "gates")
        .iter()
        .map(|gate| gate["gate"]["instance"].as_str().unwrap())
        .collect()
}

#[test]
fn each_small_case_gives_opensta_s_delay_and_reads_back() {
    for file in
        ["flat", "ifdef", "positional", "hierarchy", "black_box", "tri_state", "parameter", "array"]
    {
        let result =
            read(&std::fs::read_to_string(case(&format!("verilog/{file}.v"))).unwrap(), &[]);
        let expected_ps = if file == "tri_state" { 60.0 } else { TWO_INVERTERS_PS };
        assert_close(delay_ps(&result), expected_ps, 1e-6, file);
        assert_close(
            delay_ps(&ule_json(&["circuit", "-"], &result["mapped_circuit"])),
            number(&result["with_slew"]["delay_ps"]),
            1e-9,
            file,
        );
    }
}

#[test]
fn two_inverters_are_two_inverters_however_they_are_written() {
    let pair = "INV u1 (.A(a), .Y(n)); INV u2 (.A(n), .Y(y));";
    let row = "module row #(parameter N = 1, localparam M = N - 1) (input [M:0] i, output [M:0] o); INV u [M:0] (i, o); endmodule\n";
    for text in [
        format!(
            "`timescale 1 ns / 1 ps `default_nettype none\n`celldefine {}`endcelldefine",
            top(pair)
        ),
        format!(
            "`define A\n{}",
            top(&format!(
                "`ifdef B tran t (a, y); `elsif A `ifndef C {pair} `else x `endif `else x `endif"
            ))
        ),
        format!(
            "`define GATE(name, i, o) \\\n  INV name (.A(i), .Y(o)) // one\n{}",
            top("`GATE(u1, a, n); `GATE(u2, n, y);")
        ),
        format!(
            "`define W 2\n{}",
            top("wire [`W-1:0] n; INV u1 (a, n[`W/2]); INV u2 (n[1 -: 1], y);")
        ),
        format!("{row}{}", top("wire n; row #(2) r (.i({n, a}), .o({y, n}));")),
        format!("{row}{}", top("wire n; row r (.i({n, a}), .o({y, n})); defparam r.N = 1 << 1;")),
        format!("{}{row}", top("wire n; row #(.N(1)) r [0:1] ({a, n}, {n, y});")),
        format!(
            "module INV (Y, A); output Y; input A; not (Y, A); specify (A => Y) = 1; endspecify endmodule\n{}",
            top("INV u1 (n, a), u2 (y, n);")
        ),
        format!(
            "module pass (.p({{i, o}})); input i; output o; assign o = i; endmodule\n{}",
            top("INV u1 (a, m); pass w (.p({m, n})); INV u2 (n, y);")
        ),
        format!(
            "module half (a, n); input a; output n; INV u (a, n); endmodule : half\n{}",
            top("wire n; half h (.*); INV u2 (n, y);")
        ),
        top(
            "wire #1 n; parameter S = \"a;b\", R = 1.5; INV #(1, 2) u1 (.A(a), .Y(m)); assign (strong0, strong1) #0.5 m = n; INV #3 u2 (.A((n)), .Y(y));",
        ),
        top(&format!("{pair} wire [3:0] k = 4 'b 01_xz; supply0 gnd;")),
    ] {
        assert_close(delay_ps(&read(&text, &[])), TWO_INVERTERS_PS, 1e-6, &text);
    }
}

#[test]
fn choices_are_noted_and_can_be_made() {
    let ifdef = std::fs::read_to_string(case("verilog/ifdef.v")).unwrap();
    assert!(read(&ifdef, &[])["notes"].to_string().contains("not defined: STRONG"));
    assert_eq!(
        read(&ifdef, &["--define", "STRONG"])["circuit"]["gates"][1]["gate"]["cell"],
        "INV4"
    );
    let two = top("INV u1 (a, n); INV u2 (n, y);")
        + "module other (a, y); input a; output y; INV v (a, y); endmodule";
    assert!(
        ["not used by it: other", "library's order"]
            .iter()
            .all(|words| read(&two, &[])["notes"].to_string().contains(words))
    );
    assert_eq!(instances(&read(&two, &["--top", "other"])), ["v"]);
    let boxed = read(&std::fs::read_to_string(case("verilog/black_box.v")).unwrap(), &[]);
    assert!(
        boxed["notes"].to_string().contains("black boxes")
            && list(&boxed["circuit"], "outputs").iter().any(|end| end["port"] == "m/i")
    );
}

#[test]
fn inner_names_carry_their_path_and_never_collide() {
    let sub = "module sub (i, o); input i; output o; INV u (i, n); INV v [1:1] (n, o); endmodule\n";
    let result = read(&(sub.to_owned() + &top("sub s (a, \\s/n ); INV w (\\s/n , y);")), &[]);
    assert_eq!(instances(&result), ["s/u", "s/v[1]", "w"]);
    let mut nets: Vec<_> = list(&result["circuit"], "gates").iter().map(name).collect();
    nets.sort_unstable();
    assert_eq!(nets, ["s/n", "s/n~2", "y"]);
}

#[test]
#[ignore = "needs OpenSTA"]
fn a_bus_of_unlike_drivers_and_a_pad_agree_with_opensta() {
    let folder = scratch("bus");
    let text = std::fs::read_to_string(case("three_state/tiny.lib"))
        .unwrap()
        .replace("three_state : \"!EN\";", "three_state : \"!EN\"; capacitance : 3;");
    let second = &text[text.find("  cell (TBUF)").unwrap()..text.rfind('}').unwrap()];
    let library = text.replacen(
        "  cell (INV)",
        &(second.replace("TBUF", "SLOW").replace("94, 294", "194, 394") + "  cell (INV)"),
        1,
    );
    let bus = "module top (a, b, y); input a, b; output y; INV u (.A(b), .Y(e));
        TBUF t1 (.A(a), .EN(b), .Y(n)); SLOW t2 (.A(a), .EN(e), .Y(n)); INV v (.A(n), .Y(y)); endmodule";
    std::fs::write(format!("{folder}/bus.v"), bus).unwrap();
    let bus = Block {
        netlist: format!("{folder}/bus.v"),
        libraries: vec![crate::common::library::written("bus-library", library)],
        ..Block::of_case("three_state")
    };
    let report = bus.run("", "set_input_transition 0 [all_inputs]\nreport_checks -digits 4");
    let theirs_ps = number(&bus.import(&report, &[])["reported_delay_ps"]);
    assert_close(
        delay_ps(&bus.circuit_advice(&["--load-ff", "20", "--driver-size", "1e9"]).0),
        theirs_ps,
        1e-5,
        "bus",
    );

    let pad = Block::of_case("inout_pad");
    let result = pad.circuit_advice(&["--load-ff", "20", "--driver-size", "1e9"]).0;
    // From A to PAD, the table gives 203 ps at a slew of 10 and 1 fF; each ps of slew adds 0.2, and
    // each fF adds 1.
    assert_close(delay_ps(&result), 203.0 - 0.2 * 10.0 + 19.0, 1e-6, "pad");
    let inward = list(&result["circuit"], "gates").iter().find(|gate| name(gate) == "n1").unwrap();
    assert!(
        list(&result["circuit"], "inputs").iter().any(|input| input["name"] == inward["inputs"][0])
    );
}

#[test]
fn what_is_refused_is_named_with_its_line() {
    let library = case("verilog/tiny.lib");
    let doubling: String = (0..40)
        .map(|level| format!("module m{level}; m{} a (), b (); endmodule\n", level + 1))
        .collect();
    for (text, message) in [
        (top("tran t (a, y);"), "line 3 has a `tran`"),
        (top("nand (y, a, a);"), "line 3 has a `nand`"),
        (top("always @(*) y = a;"), "line 3 has an `always`"),
        (top("genvar i;"), "line 3 has a `genvar`"),
        (top("wire [1:0] m [0:3];"), "line 3 has an array of nets"),
        (top("y = a;"), "line 3 has \"y =\", which is not a declaration"),
        (top("INV (a, y);"), "line 3 has an instance of \"INV\" with no name"),
        (top("INV u (.A(~a), .Y(y));"), "line 3: a connection can only join nets, but has \"~\""),
        (top("INV u (a, y, a);"), "more connections than the 2 ports"),
        (top("INV u (y, a);"), "taken in the library's order"),
        (top("INV u [2:0] (.A({a, a}), .Y(y));"), "2 bits do not fit 3 instances"),
        (top("INV u (a, y), v (a, y);"), "two drivers: \"y\", among them \"u\" and \"v\""),
        (top("wire [N:0] n; INV u (a, y);"), "line 3: \"N\" is not a whole number"),
        (top("`CELL u (a, y);"), "line 3: the macro \"`CELL\" is not defined"),
        (top("`ifdef A INV u (a, y);"), "line 3: this `ifdef has no `endif"),
        (format!("`include \"cells.v\"\n{}", top("")), "line 1 has an `include`"),
        (format!("`define A `A `A\n{}", top("`A")), "limit"),
        (top("top again (a, y);"), "contain itself"),
        (
            format!(
                "module rtl (i, o); input i; output o;\nassign o = !i; endmodule\n{}",
                top("rtl r (a, y);")
            ),
            "line 2: an assign",
        ),
        (
            format!("module s (i); input i; INV u (i, ); endmodule\n{}", top("s r (.j(a));")),
            "\"s\" has no port \"j\"",
        ),
        (
            format!(
                "module s (i, o); input i; output o; INV u (i, o); endmodule\n{}",
                top("initial $stop; s r (a, y);")
            ),
            "an `initial`",
        ),
        (doubling + "module m40; endmodule", "limit"),
    ] {
        let refusal = refusal(&["circuit", "-", "--liberty", &library], &text);
        assert!(refusal.contains(message) && !refusal.contains("expected"), "{message}: {refusal}");
    }
}

#[test]
#[ignore = "needs the data folder"]
fn every_real_netlist_has_the_cells_that_opensta_finds_in_it() {
    // These are no gates. A `clkload` is a buffer that only loads the clock, and drives nothing.
    const NO_GATES: [&str; 7] =
        ["__tap", "TAPCELL", "__fill", "__decap", "__diode", "__conb", "TIELO"];
    const LEAVES: &str = r#"foreach cell [get_cells -hierarchical *] {
        if {[$cell is_leaf]} { puts "CELL [get_property $cell ref_name] [get_full_name $cell]" } }"#;
    let blocks = Block::routed("cells");
    assert_eq!(blocks.len(), 5);
    for (name, block) in blocks {
        let theirs: BTreeSet<_> = block
            .run("", LEAVES)
            .lines()
            .filter_map(|line| line.strip_prefix("CELL ")?.split_once(' '))
            .filter(|(cell, _)| !NO_GATES.iter().any(|mark| cell.contains(mark)))
            .filter(|(_, instance)| !instance.starts_with("clkload"))
            .map(|(_, instance)| instance.replace('\\', ""))
            .collect();
        let result = block.circuit_advice(&[]).0;
        let ours = instances(&result).iter().map(|instance| instance.replace('\\', "")).collect();
        let differences: Vec<_> = theirs.symmetric_difference(&ours).collect();
        assert!(!theirs.is_empty() && differences.is_empty(), "{name}: {differences:?}");
    }
    let ibex = ule_text(
        &[
            "circuit",
            &data("designs/synthesised/ibex_sky130hd.v.gz"),
            "--liberty",
            &data("liberty/sky130hd_tt.lib.gz"),
        ],
        "",
    );
    assert!(ibex.contains("The netlist has clocks (from clk_i)"), "{ibex}");
}

#[test]
fn what_is_not_for_synthesis_is_left_out_and_a_parameter_keeps_its_width() {
    let pair = "INV u1 (.A(a), .Y(n)); INV u2 (.A(n), .Y(y));";
    let off = "// synopsys translate_off\nINV4 probe (.A(n), .Y(p)); initial $stop;\n/* synthesis translate_on */";
    let result = read(&top(&format!("{pair}\n{off}")), &[]);
    assert_close(delay_ps(&result), TWO_INVERTERS_PS, 1e-6, "translate_off");
    assert!(result["circuit"]["notes"].to_string().contains("first at line 4"));
    let primitive =
        "primitive udp (q, d); output q; input d; table 0:1; 1:0; endtable endprimitive\n";
    assert_close(
        delay_ps(&read(&(primitive.to_owned() + &top(pair)), &[])),
        TWO_INVERTERS_PS,
        1e-6,
        "primitive",
    );
    let cut = "module top (a, y); parameter [1:0] N = 7; input a; output [N:0] y; INV u [N:0] (.A(a), .Y(y)); endmodule";
    assert_eq!(instances(&read(cut, &[])).len(), 4);
}

#[test]
fn a_constant_blocks_a_path_unless_its_level_is_unknown() {
    const BY_OPENSTA_PS: f64 = 60.0;
    let with_enable = |level: &str| {
        let slow =
            format!("INV u1 (.A(a), .Y(n)); INV u2 (.A(n), .Y(m)); INV e (.A({level}), .Y(on));");
        delay_ps(&read(
            &top(&format!(
                "{slow} TBUF t1 (.A(m), .EN(on), .Y(y)); TBUF t2 (.A(a), .EN(1'b1), .Y(y));"
            )),
            &[],
        ))
    };
    assert_close(with_enable("1'b1"), BY_OPENSTA_PS, 1e-6, "tied off");
    assert!(with_enable("1'b0") > 90.0 && with_enable("1'bx") > 90.0);
}

#[test]
fn a_fault_in_the_wiring_names_its_line() {
    let library = case("verilog/tiny.lib");
    for (body, message) in [
        ("wire [1:0] n;\nINV u (.A(n[2]), .Y(y));", "line 4, instance \"u\": \"n\" has no bit 2"),
        ("INV u (.A(a), .Y(y));\nINV v (.A(a), .Y(y));", "line 4: these nets have two drivers"),
        ("INV u (.A(a), .Y(n));\nINV v (.A(m), .Y(y));", "line 4: nothing drives these nets"),
        (
            "INV u (.A(a), .Y(y));\n// synopsys translate_off",
            "line 4: this translate_off has no translate_on",
        ),
    ] {
        let error = refusal(&["circuit", "-", "--liberty", &library], top(body));
        assert!(error.contains(message), "{error}");
    }
}

//! Two unrouted designs, sized and buffered by ABC and by `ule repair` from one and the same
//! mapping. OpenSTA judges both.

use crate::common::judge::{Block, plain};
use crate::common::{data, number, scratch};
use crate::{timed, verdict};
use std::process::Command;

/// Each with its top module and its clock.
const DESIGNS: [[&str; 3]; 2] = [["aes", "aes_cipher_top", "clk"], ["ibex", "ibex_core", "clk_i"]];
const MAPPING: &str = "strash; dch; map -G 300; topo";
const SIZING: &str = "buffer -c; upsize -c; dnsize -c";
/// `ule repair` is asked for this share of ABC's delay, and to spend no more area than that needs.
/// The 2% is a margin, so that it is still ahead when OpenSTA times it.
const SHARE_OF_DELAY: f64 = 0.98;

/// The block after Yosys has put its logic through a script of ABC's. Its registers stay.
fn through_abc(given: &Block, script: &str, name: &str) -> Block {
    let (folder, library) = (&given.folder, &given.libraries[0]);
    std::fs::write(format!("{folder}/abc.script"), script).expect("a writable folder");
    std::fs::write(
        format!("{folder}/abc.constr"),
        "set_driving_cell sky130_fd_sc_hd__buf_1\nset_load 2\n",
    )
    .expect("a writable folder");
    let netlist = format!("{folder}/{name}.v");
    let commands = format!(
        "read_liberty -ignore_miss_func {library}; read_verilog {}; hierarchy -top {};\
         setattr -mod -set keep_hierarchy 1 sky130*__df* sky130*__edf* sky130*__dl* sky130*__conb*; flatten; blackbox sky130*; opt_clean;\
         abc -liberty {library} -constr {folder}/abc.constr -script {folder}/abc.script;\
         splitnets; opt_clean -purge; write_verilog -noattr -noexpr -simple-lhs {netlist}",
        given.netlist, given.top
    );
    assert!(
        Command::new("yosys")
            .args(["-q", "-p", &commands.replace(';', "; ")])
            .output()
            .expect("yosys")
            .status
            .success()
    );
    Block { netlist, ..given.clone() }
}

/// Every copy of the block shares this file.
fn set_period(block: &Block, clock: &str, period_ps: f64) {
    let sdc = format!(
        "create_clock -name clock -period {} {clock}\nset_output_delay 0 -clock clock [all_outputs]\n\
         foreach port [all_inputs] {{ if {{[get_full_name $port] ne {{{clock}}}}} {{ set_input_delay 0 -clock clock $port }} }}\n",
        period_ps / 1e3
    );
    std::fs::write(&block.sdc, sdc).expect("a writable folder");
}

pub fn run() {
    println!("\nThe least period in ps, and the area in µm²");
    println!(
        "| Design | Mapped | ABC's sizes | `ule repair --recover-area` | Its time | Faster, and no larger |"
    );
    for [name, top, clock] in DESIGNS {
        let folder = scratch(&format!("abc-{name}"));
        let given = Block {
            top: top.into(),
            netlist: plain(&data(&format!("designs/synthesised/{name}_sky130hd.v.gz")), &folder),
            libraries: vec![plain(&data("liberty/sky130hd_tt.lib.gz"), &folder)],
            sdc: format!("{folder}/clock.sdc"),
            spef: None,
            folder,
        };
        let (mapped, theirs) = (
            through_abc(&given, MAPPING, "mapped"),
            through_abc(&given, &format!("{MAPPING}; {SIZING}"), "sized"),
        );
        set_period(&given, clock, 1000.0);
        let [(mapped_ps, mapped_area), (their_ps, their_area)] = [&mapped, &theirs].map(|block| {
            (1000.0 - block.slacks("").worst, number(&block.ule("slack", &[])["area"]))
        });
        let period_ps = SHARE_OF_DELAY * their_ps;
        set_period(&given, clock, period_ps);
        let ((result, after), seconds) = timed(1, || mapped.repaired(&["--recover-area"]));
        let (our_ps, our_area) = (period_ps - after.worst, number(&result["after"]["area"]));
        println!(
            "| {name} | {mapped_ps:.0}, {mapped_area:.0} | {their_ps:.0}, {their_area:.0} | {our_ps:.0}, {our_area:.0} | {seconds:.0} s | {} |",
            verdict(our_ps < their_ps && our_area <= their_area)
        );
    }
}

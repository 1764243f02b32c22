//! OpenSTA's delays for paths of cells from the real libraries.

use super::{data, number, scratch, ule_json};
use serde_json::{Value, json};

pub struct RealLibrary {
    pub name: &'static str,
    files: &'static [&'static str],
    ps_per_unit: f64,
    /// A typical input slew; and a long wire's length and resistance for each length.
    slew_ps: f64,
    wire: (f64, f64),
}

pub const LIBRARIES: [RealLibrary; 3] = [
    RealLibrary {
        name: "sky130",
        files: &["sky130hd_tt.lib.gz"],
        ps_per_unit: 1e3,
        slew_ps: 60.0,
        wire: (1500.0, 1.2),
    },
    RealLibrary {
        name: "gf180",
        files: &["gf180mcu_7t_tt_5v00.lib.gz"],
        ps_per_unit: 1e3,
        slew_ps: 300.0,
        wire: (4000.0, 0.3),
    },
    RealLibrary {
        name: "ASAP7",
        files: &["asap7_INVBUF_RVT_TT.lib", "asap7_SIMPLE_RVT_TT.lib"],
        ps_per_unit: 1.0,
        slew_ps: 20.0,
        wire: (120.0, 30.0),
    },
];

/// What OpenSTA prints for a script, which must run to its end with no error.
pub fn run(folder: &str, script: &str) -> String {
    std::fs::write(format!("{folder}/run.tcl"), format!("{script}\nexit\n")).unwrap();
    let output = std::process::Command::new("sta")
        .args(["-no_splash", "-exit", "run.tcl"])
        .current_dir(folder)
        .output()
        .unwrap();
    let log = [output.stdout, output.stderr]
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        .concat();
    assert!(output.status.success() && !log.contains("Error"), "{}\n{log}", output.status);
    log
}

/// Each "data arrival time" that a script reports, in the library's unit.
pub fn arrivals(folder: &str, script: &str) -> Vec<f64> {
    let log = run(folder, script);
    let arrival = |path: &str| {
        path.split("data arrival time").next()?.split_whitespace().last()?.parse().ok()
    };
    log.split("Startpoint").skip(1).map(|path| arrival(path).unwrap()).collect()
}

/// Times an exported path for each input edge. Without `-max`, OpenSTA reduces wires with the least
/// of each pin's capacitances.
pub fn path_script(name: &str, slew: f64, before_timing: &str) -> String {
    format!(
        "read_verilog {name}.v\nlink_design path\nset_operating_conditions -analysis_type on_chip_variation\n{before_timing}\nread_spef -max {name}.spef\n\
         set_input_transition {slew} [all_inputs]\nreport_checks -unconstrained -digits 5 -rise_from path_in\nreport_checks -unconstrained -digits 5 -fall_from path_in\n"
    )
}

impl RealLibrary {
    /// Unpacked into a folder, since OpenSTA may not read gzip.
    pub fn unpacked(&self, folder: &str) -> Vec<String> {
        self.files
            .iter()
            .map(|file| super::judge::plain(&data(&format!("liberty/{file}")), folder))
            .collect()
    }

    /// Our error against OpenSTA in per cent, for both edges of seeded chains of 2 to 6 cells; and
    /// whether we warned of that chain. `wires` scales the longest wire, and zero gives capacitors.
    pub fn chain_errors(&self, count: u64, wires: f64) -> Vec<(f64, bool)> {
        let folder = scratch(&format!("chains-{}-{wires}", self.name));
        let files = self.unpacked(&folder);
        let (names, flags): (Vec<_>, Vec<_>) = (
            files.iter().map(String::as_str).collect(),
            files.iter().flat_map(|file| ["--liberty", file]).collect(),
        );
        let library = ule_json(&[&["library"], &names[..]].concat(), &Value::Null);
        let mut script: String =
            files.iter().map(|file| format!("read_liberty {{{file}}}\n")).collect();
        let mut ours = Vec::new();
        for seed in 0..count {
            let (design, [verilog, spef]) = (
                self.random_chain(&library, seed, wires),
                ["v", "spef"].map(|kind| format!("{folder}/{seed}.{kind}")),
            );
            let chosen = ule_json(
                &[&["cells", "-", "--verilog", &verilog, "--spef", &spef], &flags[..]].concat(),
                &design,
            );
            let timed = ule_json(&["time", "-"], &chosen["design"]);
            let is_warned = ["wire model", "beyond the end"]
                .iter()
                .any(|words| timed["warnings"].to_string().contains(words));
            ours.extend(["rise_ps", "fall_ps"].map(|key| (number(&timed[key]), is_warned)));
            script += &path_script(
                &seed.to_string(),
                number(&design["input_slew_ps"]) / self.ps_per_unit,
                "",
            );
        }
        let theirs = arrivals(&folder, &script);
        assert_eq!(theirs.len(), ours.len());
        let error =
            |ours: f64, theirs: f64| 100.0 * (ours / (theirs * self.ps_per_unit) - 1.0).abs();
        ours.into_iter()
            .zip(theirs)
            .map(|((ours, is_warned), theirs)| (error(ours, theirs), is_warned))
            .collect()
    }

    fn random_chain(&self, library: &Value, seed: u64, wires: f64) -> Value {
        let is_simple = |cell: &&Value| {
            let name = cell["name"].as_str().unwrap().rsplit("__").next().unwrap().to_lowercase();
            let kinds = [
                "inv", "buf", "nand2", "nand3", "nor2", "nor3", "and2", "or2", "a21oi", "aoi21",
                "xor2",
            ];
            cell["offered"] == true
                && kinds.iter().any(|kind| {
                    name.strip_prefix(kind).is_some_and(|size| size.starts_with(['_', 'x']))
                })
        };
        let (cells, c0_ff): (Vec<_>, _) = (
            library["cells"].as_array().unwrap().iter().filter(is_simple).collect(),
            number(&library["technology"]["c0_ff"]),
        );
        let random = &mut fastrand::Rng::with_seed(0xC4A1_0000 + seed);
        let mut stages = Vec::new();
        for _ in 0..random.u8(2..=6) {
            let cell = random.choice(&cells).unwrap();
            let pin = random.choice(cell["pins"].as_array().unwrap()).unwrap();
            let (length_um, ohm_per_um) = (
                wires * self.wire.0 * 0.03f64.powf(random.f64()),
                self.wire.1 * 0.3 * 5f64.powf(random.f64()),
            );
            let wire = if wires > 0.0 {
                [length_um * ohm_per_um, length_um * 0.17]
            } else {
                [0.0, c0_ff * 0.5 * 24f64.powf(random.f64())]
            };
            stages.push(json!({"gate": {"cell": cell["name"], "pin": pin["pin"]}, "size": pin["size"], "wire": {"r_ohm": wire[0], "c_ff": wire[1]}}));
        }
        json!({"version": 1, "stages": stages, "load_ff": c0_ff * 10f64.powf(random.f64()), "input_slew_ps": self.slew_ps * 0.5 * 4f64.powf(random.f64())})
    }
}

/// Our longest path in the Yosys netlist and OpenSTA's, in ps: no wires, ideal inputs and clock, 10
/// fF on each output.
pub fn netlist_delays_ps() -> (f64, f64) {
    let (folder, netlist) = (scratch("netlist"), data("netlists/gcd_sky130hd_yosys.v"));
    let library = LIBRARIES[0].unpacked(&folder).remove(0);
    let text = std::fs::read_to_string(&library).unwrap();
    std::fs::write(
        &library,
        text.lines()
            .filter(|line| !line.contains("default_wire_load"))
            .collect::<Vec<_>>()
            .join("\n"),
    )
    .unwrap();
    let ours = ule_json(
        &["circuit", &netlist, "--liberty", &library, "--driver-size", "1e9", "--load-ff", "10"],
        &Value::Null,
    );
    let script = format!(
        "read_liberty {{{library}}}\nread_verilog {{{netlist}}}\nlink_design gcd\ncreate_clock -name clk -period 10 clk\nset_input_delay 0 -clock clk {{req_val reset resp_rdy req_msg*}}\n\
         set_output_delay 0 -clock clk [all_outputs]\nset_load 0.01 [all_outputs]\nreport_checks -group_count 100 -digits 5"
    );
    (
        number(&ours["with_slew"]["given_delay_ps"]),
        1e3 * arrivals(&folder, &script).into_iter().fold(0.0, f64::max),
    )
}

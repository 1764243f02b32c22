//! `ule slack` and `ule repair` on a block that OpenSTA can judge.

use super::judge::{Block, Slacks};
use super::ule_json;
use serde_json::Value;

impl Block {
    pub fn arguments<'a>(&'a self, command: &'a str) -> Vec<&'a str> {
        let wires = self.spef.iter().flat_map(|spef| ["--spef", spef]);
        [command, &self.netlist, "--top", &self.top, "--sdc", &self.sdc]
            .into_iter()
            .chain(wires)
            .chain(self.liberty_flags())
            .collect()
    }

    pub fn ule(&self, command: &str, flags: &[&str]) -> Value {
        ule_json(&[&self.arguments(command), flags].concat(), &Value::Null)
    }

    /// What `ule repair` prints, and what OpenSTA makes of its Tcl; or with buffers, of its Verilog
    /// and its SPEF.
    pub fn repaired(&self, flags: &[&str]) -> (Value, Slacks) {
        let [tcl, netlist, spef] =
            ["tcl", "v", "spef"].map(|extension| format!("{}/repaired.{extension}", self.folder));
        let spef = self.spef.as_ref().map(|_| spef);
        let outputs = ["--tcl", &tcl, "--verilog", &netlist]
            .into_iter()
            .chain(spef.iter().flat_map(|spef| ["--spef-out", spef]));
        let result = self.ule("repair", &outputs.chain(flags.iter().copied()).collect::<Vec<_>>());
        match flags.contains(&"--no-buffers") {
            true => (result, self.slacks(&format!("source {{{tcl}}}"))),
            false => (result, Self { netlist, spef, ..self.clone() }.slacks("")),
        }
    }
}

//! The names in a path's own Verilog and SPEF, which must agree, and must all differ.

use std::collections::BTreeSet;
use ule_core::timing::CellPath;

pub(super) const INPUT: &str = "path_in";
pub(super) const OUTPUT: &str = "path_out";

/// With nothing in it that would end a name.
pub(super) fn unbroken(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_graphic() && c != '\\' { c } else { '_' }).collect()
}

pub(super) struct Names {
    /// For each stage.
    pub instances: Vec<String>,
    /// The net into each stage, and then the one out of the last.
    pub nets: Vec<String>,
    taken: BTreeSet<String>,
}

impl Names {
    pub fn new(path: &CellPath) -> Self {
        let taken = [INPUT, OUTPUT].map(String::from).into();
        let mut names = Self { instances: Vec::new(), nets: vec![INPUT.into()], taken };
        for (index, gate) in path.gates.iter().enumerate() {
            let given = gate.instance.as_deref().filter(|name| !name.is_empty()).map(unbroken);
            // In SPEF, a digit starts a number and a star starts a keyword.
            let name = match given {
                Some(name) if name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => {
                    name
                }
                Some(name) => format!("u_{name}"),
                None => format!("u{}", index + 1),
            };
            let name = names.unused(name);
            names.instances.push(name);
        }
        for stage in 1..path.gates.len() {
            let name = names.unused(format!("path_net{stage}"));
            names.nets.push(name);
        }
        names.nets.push(OUTPUT.into());
        names
    }

    /// The name, with as many underscores after it as make it new.
    pub fn unused(&mut self, mut name: String) -> String {
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

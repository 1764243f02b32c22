//! Cell changes as `replace_cell` commands.

use super::names::Names;
use ule_core::formats::text::one_line;
use ule_core::model::Circuit;
use ule_core::timing::CellPath;

const COMMENT_WIDTH: usize = 110;

/// One Tcl word that nothing is substituted in.
pub fn word(text: &str) -> String {
    let text = one_line(text);
    let escapes_brace = text.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1;
    match text.contains(['{', '}']) || escapes_brace {
        false => format!("{{{text}}}"),
        true => text
            .chars()
            .flat_map(|c| (!c.is_alphanumeric()).then_some('\\').into_iter().chain([c]))
            .collect(),
    }
}

/// Lines of comment that cannot join the next line to them, or upset the braces of a script that
/// holds them.
pub fn comment(text: &str) -> String {
    let text = one_line(text).replace('\\', "").replace('{', "(").replace('}', ")");
    let text = text.replace('−', "-").replace('’', "'").replace('µ', "u");
    let mut lines = vec![String::from("#")];
    for word in text.split_whitespace() {
        if lines
            .last()
            .is_some_and(|line| line.len() > 3 && line.len() + word.len() >= COMMENT_WIDTH)
        {
            lines.push("#  ".into());
        }
        if let Some(line) = lines.last_mut() {
            *line += &format!(" {word}");
        }
    }
    lines.join("\n") + "\n"
}

fn heading(remarks: &[String]) -> String {
    let title = comment("Cell changes from ULE Workbench, for OpenSTA or OpenROAD.");
    remarks.iter().fold(title, |text, remark| text + &comment(remark))
}

/// A timing tool takes a backslash as an escape, so one that is part of a netlist's name is
/// doubled. A name from a report is already as the tool writes it.
fn replacement(instance: &str, is_from_report: bool, cell: &str) -> String {
    let instance = if is_from_report { instance.to_owned() } else { instance.replace('\\', r"\\") };
    format!("replace_cell {} {}\n", word(&instance), word(cell))
}

/// From the cells as imported, or else as `drawn` has them. `drawn` has no stage for a buffer that
/// is only advised.
pub fn tcl(drawn: &CellPath, chosen: &CellPath, is_added: &[bool], remarks: &[String]) -> String {
    let mut text = heading(remarks);
    let mut before = drawn.gates.iter().zip(Names::new(drawn).instances).enumerate();
    let mut driver = String::new();
    for (gate, &is_added) in chosen.gates.iter().zip(is_added) {
        let cell = &gate.cell().name;
        match (!is_added)
            .then(|| before.next())
            .flatten()
            .filter(|(stage, _)| !drawn.is_added(*stage))
        {
            None => text += &comment(&format!("Also buffer the wire after {driver} with {cell}.")),
            Some((_, (old, name))) => {
                driver = old.instance.clone().unwrap_or(name);
                if old.was.as_ref().unwrap_or(&old.cell().name) != cell {
                    text += &replacement(&driver, drawn.design.origin.is_some(), cell);
                }
            }
        }
    }
    text
}

/// From the cells that a netlist had when it was read.
pub fn circuit_tcl(circuit: &Circuit, remarks: &[String]) -> String {
    let changed = circuit.instances().filter(|gate| gate.is_changed());
    let lines = changed
        .filter_map(|gate| Some(replacement(gate.instance.as_ref()?, false, &gate.cell().name)));
    heading(remarks) + &lines.collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_one_word_and_a_comment_stays_one() {
        assert_eq!(word("a/b$c[0]"), "{a/b$c[0]}");
        assert_eq!(word("x} [exit]\n{"), r"x\}\ \[exit\]\ \{");
        assert_eq!((word(r"u\\[0\\]"), word(r"a\")), (r"{u\\[0\\]}".into(), r"a\\".into()));
        assert_eq!(comment("a}\nexit\\"), "# a) exit\n");
    }
}

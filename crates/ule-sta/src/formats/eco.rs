//! An engineering change order (ECO), as a Tcl script for OpenSTA or OpenROAD.

use super::escape;
use ule_core::formats::text::one_line;

/// Only for looks: Tcl has no limit on a line.
const COMMENT_WIDTH: usize = 110;

/// Each tool escapes a name's brackets and slashes in its own way, so names are compared without
/// their backslashes.
const PROCEDURES: &str = r#"
proc ule_instance {name} {
  global ule_instances
  if {![info exists ule_instances($name)]} {
    foreach instance [get_cells -hierarchical *] {
      set ule_instances([string map {\\ {}} [get_full_name $instance]]) $instance
    }
  }
  return $ule_instances($name)
}
array unset ule_instances
"#;

const BUFFER_PROCEDURES: &str = r#"
proc ule_pin {instance pin} {
  return [[ule_instance $instance] find_pin $pin]
}
proc ule_buffer {name cell} {
  make_instance $name $cell
  set ::ule_instances($name) [get_cells $name]
}
proc ule_join {net instance pin} {
  set pin [ule_pin $instance $pin]
  if {$pin ne "NULL" && [$pin net] ne "NULL"} { disconnect_pin [$pin net] $pin }
  connect_pin $net $pin
}
"#;

/// How a script names an instance.
pub(crate) enum Instance<'a> {
    /// From a report, so already as the tool writes it.
    Reported(&'a str),
    /// From a netlist. The tool takes a backslash as an escape, so each is doubled.
    InNetlist(&'a str),
    /// Found among the design's instances, after [`Script::define_procedures`].
    LookedUp(&'a str),
}

/// An instance's name, and its pin's.
pub(crate) type Pin<'a> = (&'a str, &'a str);

pub(crate) struct Script {
    pub text: String,
}

fn lookup_key(instance: &str) -> String {
    escape::tcl(&instance.replace('\\', ""))
}

fn pin_words((instance, pin): Pin) -> String {
    format!("{} {}", lookup_key(instance), escape::tcl(pin))
}

impl Script {
    pub fn new(subject: &str, remarks: &[String]) -> Self {
        let mut text = comment(&format!("{subject} from ULE Workbench, for OpenSTA or OpenROAD."));
        text.extend(remarks.iter().map(|remark| comment(remark)));
        Self { text }
    }

    pub fn comment(&mut self, text: &str) {
        self.text += &comment(text);
    }

    pub fn define_procedures(&mut self, adds_buffers: bool) {
        self.text += PROCEDURES;
        self.text += if adds_buffers { BUFFER_PROCEDURES } else { "" };
        self.text += "\n";
    }

    pub fn replace_cell(&mut self, instance: Instance, cell: &str) {
        let instance = match instance {
            Instance::Reported(name) => escape::tcl(name),
            Instance::InNetlist(name) => escape::tcl(&name.replace('\\', r"\\")),
            Instance::LookedUp(name) => format!("[ule_instance {}]", lookup_key(name)),
        };
        self.text += &format!("replace_cell {instance} {}\n", escape::tcl(cell));
    }

    /// Starts on the net that a pin is on.
    pub fn choose_net(&mut self, pin: Pin) {
        self.text += &format!("\nset ule_net [[ule_pin {}] net]\n", pin_words(pin));
    }

    pub fn make_buffer(&mut self, instance: &str, cell: &str) {
        self.text += &format!("ule_buffer {} {}\n", lookup_key(instance), escape::tcl(cell));
    }

    /// Moves some pins to a new net of this name, or else to the chosen net.
    pub fn connect<'a>(&mut self, new_net: Option<&str>, pins: impl Iterator<Item = Pin<'a>>) {
        let net = new_net.map_or("$ule_net".into(), escape::tcl);
        if new_net.is_some() {
            self.text += &format!("make_net {net}\n");
        }
        for pin in pins {
            self.text += &format!("ule_join {net} {}\n", pin_words(pin));
        }
    }
}

/// Lines of comment that cannot join the next line to them, or upset the braces of a script that
/// holds them.
fn comment(text: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::comment;
    use crate::formats::escape::tcl as word;

    #[test]
    fn a_name_stays_one_word_and_a_comment_stays_one() {
        assert_eq!(word("a/b$c[0]"), "{a/b$c[0]}");
        assert_eq!(word("x} [exit]\n{"), r"x\}\ \[exit\]\ \{");
        assert_eq!((word(r"u\\[0\\]"), word(r"a\")), (r"{u\\[0\\]}".into(), r"a\\".into()));
        assert_eq!(comment("a}\nexit\\"), "# a) exit\n");
    }
}

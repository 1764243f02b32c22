//! A block's changes as commands for OpenSTA or OpenROAD.

use crate::block::design::Block;
use crate::block::ids::PinId;
use crate::formats::cell_export::{comment, word};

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

fn instance_word(name: &str) -> String {
    word(&name.replace('\\', ""))
}

fn pin_words(block: &Block, pin: PinId) -> Option<String> {
    let instance = &block.instances[block.pins[pin].instance?];
    Some(format!("{} {}", instance_word(&instance.name), word(&block.library_pin(pin)?.name)))
}

pub fn tcl(block: &Block, remarks: &[String]) -> String {
    let mut text =
        comment(&format!("Changes to {} from ULE Workbench, for OpenSTA or OpenROAD.", block.name));
    text.extend(remarks.iter().map(|remark| comment(remark)));
    if !block.buffered.is_empty() {
        text += &comment(
            "The SPEF that was given does not have the new buffers: read the one that is saved with this script.",
        );
        if !block.modules.is_empty() {
            text += &comment(
                "Buffers can be added only to a flat design, as OpenROAD makes it. OpenSTA keeps modules, so give it the saved Verilog.",
            );
        }
    }
    text += PROCEDURES;
    text += if block.buffered.is_empty() { "" } else { BUFFER_PROCEDURES };
    text += "\n";
    for id in block.swapped() {
        let instance = &block.instances[id];
        text += &format!(
            "replace_cell [ule_instance {}] {}\n",
            instance_word(&instance.name),
            word(block.cell_name(instance.cell))
        );
    }
    for (&whole, buffered) in &block.buffered {
        let Some(given) = buffered
            .given
            .drivers
            .iter()
            .chain(&buffered.given.sinks)
            .find_map(|tap| pin_words(block, tap.pin))
        else {
            continue;
        };
        text += &format!("\nset ule_net [[ule_pin {given}] net]\n");
        for instance in buffered.buffers.iter().map(|buffer| &block.instances[buffer.instance]) {
            text += &format!(
                "ule_buffer {} {}\n",
                instance_word(&instance.name),
                word(block.cell_name(instance.cell))
            );
        }
        let is_added = |pin: &PinId| {
            block.pins[*pin].instance.is_some_and(|own| block.instances[own].given.is_none())
        };
        for pin in block
            .taps(block.named_part(whole))
            .map(|tap| tap.pin)
            .filter(is_added)
            .filter_map(|pin| pin_words(block, pin))
        {
            text += &format!("ule_join $ule_net {pin}\n");
        }
        for wire in block.new_wires(whole) {
            text += &format!("make_net {}\n", word(&wire.name));
            for pin in block.taps(wire.net).filter_map(|tap| pin_words(block, tap.pin)) {
                text += &format!("ule_join {} {pin}\n", word(&wire.name));
            }
        }
    }
    text
}

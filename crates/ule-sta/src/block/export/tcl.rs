//! A block's ECO, which replaces cells and adds buffers.

use crate::block::design::{Block, Tap};
use crate::formats::eco::{Instance, Pin, Script};

/// None for a port.
fn pin_at<'a>(block: &'a Block, tap: &Tap) -> Option<Pin<'a>> {
    let instance = &block.instances[block.pins[tap.pin].instance?];
    Some((&instance.name, &block.library_pin(tap.pin)?.name))
}

pub fn tcl(block: &Block, remarks: &[String]) -> String {
    let mut script = Script::new(&format!("Changes to {}", block.name), remarks);
    let adds_buffers = !block.buffered.is_empty();
    if adds_buffers {
        script.comment(
            "The SPEF that was given does not have the new buffers: read the one that is saved \
             with this script.",
        );
    }
    if adds_buffers && !block.modules.is_empty() {
        script.comment(
            "Buffers can be added only to a flat design, as OpenROAD makes it. OpenSTA keeps \
             modules, so give it the saved Verilog.",
        );
    }
    script.define_procedures(adds_buffers);
    for instance in block.swapped().map(|id| &block.instances[id]) {
        script.replace_cell(Instance::LookedUp(&instance.name), block.cell_name(instance.cell));
    }
    let pin = |tap: &Tap| pin_at(block, tap);
    let is_added = |tap: &&Tap| {
        block.pins[tap.pin].instance.is_some_and(|id| block.instances[id].given.is_none())
    };
    for (&whole, buffered) in &block.buffered {
        let mut given = buffered.given.drivers.iter().chain(&buffered.given.sinks);
        let Some(given) = given.find_map(pin) else { continue };
        script.choose_net(given);
        for instance in buffered.buffers.iter().map(|buffer| &block.instances[buffer.instance]) {
            script.make_buffer(&instance.name, block.cell_name(instance.cell));
        }
        script.connect(None, block.taps(block.named_part(whole)).filter(is_added).filter_map(pin));
        for wire in block.new_wires(whole) {
            script.connect(Some(&wire.name), block.taps(wire.net).filter_map(pin));
        }
    }
    script.text
}

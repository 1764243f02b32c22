//! The example block: an accumulator whose sum goes down a long bus, with every cell at its
//! smallest.

mod layout;
mod library;

use crate::formats::liberty;
use crate::library::Library;
use layout::{Layout, Point};
use std::rc::Rc;
use ule_core::error::Result;
use ule_core::formats::source::Location;

pub const NAME: &str = "accumulator";
/// Made up. With these sizes the carry chain and the bus both fail, and a repair can fix both.
const BITS: usize = 12;
const BIT_PITCH_UM: f64 = 22.0;
const LANE_PITCH_UM: f64 = 40.0;
const BUS_UM: f64 = 620.0;

const SDC: &str = "# Times are in ps, and capacitances in fF.
set period 1900
create_clock -name clock -period $period [get_ports clock]
set_propagated_clock [all_clocks]
set_clock_uncertainty -setup 30 [all_clocks]

set inputs [get_ports {enable clear in*}]
set_input_delay -clock clock [expr {0.3 * $period}] $inputs
set_driving_cell -lib_cell BUF_X2 $inputs
set_output_delay -clock clock [expr {0.2 * $period}] [all_outputs]
set_load 8 [all_outputs]

set_timing_derate -early 0.97
set_timing_derate -late 1.03
";

/// Each of `lanes` accumulators adds up what the one before it sends. Gives the Liberty, the
/// Verilog, the SDC and the SPEF, each with its file's name.
pub fn files(lanes: usize) -> [(String, Vec<u8>); 4] {
    let mut layout = Layout::default();
    let mut data: Vec<_> = (0..BITS).map(|bit| format!("in{bit}")).collect();
    for (bit, name) in data.iter().enumerate() {
        layout.port(name, true, (bit as f64 * BIT_PITCH_UM, -20.0));
    }
    let [clocks, enables, clears] = ["clock", "enable", "clear"].map(|name| {
        layout.port(name, true, (-20.0, 0.0));
        spread(&mut layout, name, lanes)
    });
    for lane in 0..lanes {
        let suffix = if lanes == 1 { String::new() } else { format!("_{lane}") };
        data = add_lane(
            &mut layout,
            &suffix,
            lane as f64 * LANE_PITCH_UM,
            &data,
            [&clocks[lane], &enables[lane], &clears[lane]],
        );
    }
    for (bit, net) in data.iter().enumerate() {
        let at = (bit as f64 * BIT_PITCH_UM, lanes as f64 * LANE_PITCH_UM + BUS_UM);
        let name = layout.gate("BUF_X1", format!("out{bit}"), &[net], at);
        layout.port(&name, false, (at.0, at.1 + 20.0));
    }
    let texts = [
        ("lib", library::liberty()),
        ("v", layout.verilog(NAME)),
        ("sdc", SDC.into()),
        ("spef", layout.spef(NAME)),
    ];
    texts.map(|(extension, text)| (format!("{NAME}.{extension}"), text.into()))
}

/// It is read once, since each edit of one of the example's paths asks for it.
pub fn library() -> Result<Rc<Library>> {
    thread_local! {
        static LIBRARY: Result<Rc<Library>> =
            liberty::read(library::liberty().as_bytes(), Location::nowhere(), &|_| {}).and_then(Library::new).map(Rc::new);
    }
    LIBRARY.with(Clone::clone)
}

/// A tree of buffers from a port. Gives the net for each lane.
fn spread(layout: &mut Layout, port: &str, lanes: usize) -> Vec<String> {
    /// Lanes for each buffer: a load that a `BUF_X8` drives well within its tables.
    const FAN: usize = 8;
    let (mut nets, mut span) =
        (vec![port.to_owned()], FAN.pow((lanes as f64).log(FAN as f64).ceil() as u32));
    while span > 1 {
        span /= FAN;
        let buffer = |first: usize| {
            let at = (-20.0, (first + span / 2) as f64 * LANE_PITCH_UM);
            layout.gate(
                "BUF_X8",
                format!("{port}_{span}_{first}"),
                &[&nets[first / (span * FAN)]],
                at,
            )
        };
        nets = (0..lanes).step_by(span).map(buffer).collect();
    }
    nets
}

/// Gives the nets of the registers at its bus's far end.
fn add_lane(
    layout: &mut Layout,
    suffix: &str,
    y: f64,
    data: &[String],
    [clock, enable, clear]: [&str; 3],
) -> Vec<String> {
    let mut gate = |cell: &str, name: &str, inputs: &[&str], at: Point| {
        layout.gate(cell, format!("{name}{suffix}"), inputs, at)
    };
    let middle = BITS as f64 * BIT_PITCH_UM / 2.0;
    let trunk = gate("BUF_X8", "trunk", &[clock], (middle, y));
    let near_clocks = [0, 1].map(|half| {
        gate("BUF_X4", &format!("tick{half}"), &[&trunk], ((0.5 + f64::from(half)) * middle, y))
    });
    let far_clock = gate("BUF_X4", "far_tick", &[&trunk], (middle, y + BUS_UM));
    let adding = gate("DFF_X1", "adding", &[enable, &near_clocks[0]], (0.0, y));
    let keep = gate("INV_X1", "keep", &[clear], (0.0, y));
    let mut carry = None::<String>;
    let mut received = Vec::new();
    for (bit, input) in data.iter().enumerate() {
        let x = bit as f64 * BIT_PITCH_UM;
        let mut gate = |cell: &str, name: &str, inputs: &[&str], dy: f64| {
            gate(cell, &format!("{name}{bit}"), inputs, (x + dy % 13.0, y + dy))
        };
        let (total, clock) = (format!("total{bit}{suffix}"), &near_clocks[2 * bit / BITS]);
        let term = gate("DFF_X1", "term", &[input, clock], 0.0);
        let differs = gate("XOR2_X1", "differs", &[&term, &total], 6.0);
        let sum = carry
            .as_ref()
            .map_or(differs.clone(), |carry| gate("XOR2_X1", "sum", &[carry, &differs], 18.0));
        if bit + 1 < BITS {
            let makes = gate("NAND2_X1", "makes", &[&term, &total], 8.0);
            let passes =
                carry.as_ref().map(|carry| gate("NAND2_X1", "passes", &[carry, &differs], 11.0));
            carry = Some(match passes {
                Some(passes) => gate("NAND2_X1", "carry", &[&passes, &makes], 14.0),
                None => gate("INV_X1", "carry", &[&makes], 14.0),
            });
        }
        let chosen = gate("MUX2_X1", "chosen", &[&total, &sum, &adding], 22.0);
        let lacks = gate("NAND2_X1", "lacks", &[&chosen, &keep], 25.0);
        let next = gate("INV_X1", "next", &[&lacks], 28.0);
        gate("DFF_X1", "total", &[&next, clock], 32.0);
        received.push(gate("DFF_X1", "far", &[&sum, &far_clock], BUS_UM));
    }
    received
}

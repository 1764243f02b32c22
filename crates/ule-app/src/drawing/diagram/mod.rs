//! A circuit as symbols and wires. A worker lays it out, and the page draws only the part that is
//! in view.

mod camera;
mod measures;
mod paint;
mod placement;
mod routing;

use super::symbols::Look;
use crate::editor::circuit::CircuitEdit;
pub use camera::Camera;
use measures::{GATE_ZONE, HALF, ROW, Spot, TO_HANDLE, pin_offset, row_y};
use serde::{Deserialize, Serialize};
use ule_core::delay::{Network, Route};
use ule_core::formats::number;
use ule_core::formats::text::shortened;
use ule_core::formats::units::{Quantity, SizeStyle, Units};
use ule_core::model::{Circuit, Drive, Gate, NetId};
use ule_core::timing::Slacks;

/// Steps of colour from no slack to half of the period. Each is one SVG path, and more could not be
/// told apart.
const BANDS: u8 = 8;
/// A larger circuit has neither wires nor words: they would take too long to send to the page. The
/// count is a judgement.
const MOST_PINS: usize = 60_000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Emphasis {
    None,
    /// On the worst path through the selected net.
    Chosen,
    Critical,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct DrawnPin {
    net: usize,
    wire: Vec<Spot>,
    emphasis: Emphasis,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct DrawnNet {
    name: String,
    /// A side input's is beside its pin.
    centre: Spot,
    is_side: bool,
    /// None for an input.
    look: Option<Look>,
    /// By its slack, from 0 for none. None if it reaches no output.
    band: Option<u8>,
    pins: Vec<DrawnPin>,
    /// Its type, its size, its arrival, and its output load and side loads together.
    words: [String; 4],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Diagram {
    pub size: (f64, f64),
    nets: Vec<DrawnNet>,
    /// The x of each column's gates.
    centres: Vec<i32>,
    dots: Vec<Spot>,
}

/// What a pointer has taken hold of.
#[derive(Debug, Clone, PartialEq)]
pub struct Grip {
    pub net: String,
    /// Its output, to join it to a gate. Otherwise the gate itself, to move it.
    pub is_handle: bool,
    pub from: (f64, f64),
}

fn words(
    circuit: &Circuit,
    network: &Network,
    net: NetId,
    size: f64,
    arrival_ps: f64,
    units: &Units,
) -> [String; 4] {
    let side_ff =
        circuit.gate(net).map_or(0.0, |gate| gate.stage.near_load_ff + gate.stage.far_load_ff);
    let has_load = network.ends.binary_search(&net).is_ok() || side_ff > 0.0;
    let load = if has_load { units.load(network.output_ff[net] + side_ff) } else { String::new() };
    let Some(gate) = circuit.gate(net) else {
        let drive = match circuit.inputs[net].drive {
            _ if circuit.is_constant(net) => "constant".into(),
            Drive::Inverter(size) => format!("driver {}", number::size(size)),
            Drive::Ideal => "ideal".into(),
            Drive::Budgeted => format!("at most {}", units.load(circuit.budget_ff.unwrap_or(0.0))),
        };
        return [String::new(), String::new(), drive, load];
    };
    let x = number::size(size);
    let cin = units.figure(Quantity::Capacitance, size * network.links[net].unit_cin_ff);
    let size = if units.sizes == SizeStyle::Drive { x } else { format!("{cin}, {x}") };
    let arrival = if arrival_ps.is_finite() {
        format!("at {}", units.delay(arrival_ps))
    } else {
        String::new()
    };
    [shortened(&gate.stage.gate.label(), 12), size, arrival, load]
}

impl Diagram {
    /// `chosen` is the path through the selected gate.
    pub fn new(
        circuit: &Circuit,
        network: &Network,
        slacks: &Slacks,
        chosen: Option<&Route>,
        units: &Units,
    ) -> Self {
        let is_detailed = network.pins.len() <= MOST_PINS;
        let cells = placement::cells(circuit, network);
        let mut routes = routing::route(network, &cells, is_detailed);
        let sizes = circuit.sizes();
        let mut nets: Vec<DrawnNet> = Vec::with_capacity(network.net_count());
        for net in network.nets() {
            let centre =
                cells[net].map_or((0, 0), |cell| (routes.centres[cell.column], row_y(cell.row)));
            let mut pins = Vec::new();
            for (place, (pin, wire)) in network
                .pins_of(net)
                .iter()
                .zip(&mut routes.wires[network.pin_range(net)])
                .enumerate()
            {
                if nets[pin.net].is_side {
                    nets[pin.net].centre =
                        (centre.0 - 38, centre.1 + pin_offset(place, network.pins_of(net).len()));
                }
                pins.push(DrawnPin {
                    net: pin.net.number(),
                    wire: std::mem::take(wire),
                    emphasis: Emphasis::None,
                });
            }
            let share = slacks.slack_ps(net) / slacks.times.period_ps.max(1e-30);
            nets.push(DrawnNet {
                name: circuit.net_name(net).into(),
                centre,
                is_side: cells[net].is_none(),
                look: circuit.gate(net).map(|gate| Look::of_gate(&gate.stage.gate)),
                band: share
                    .is_finite()
                    .then(|| ((2.0 * share * f64::from(BANDS)).round() as u8).min(BANDS)),
                pins,
                words: if is_detailed {
                    words(circuit, network, net, sizes[net], slacks.timed.arrival_ps(net), units)
                } else {
                    Default::default()
                },
            });
        }
        let critical = slacks.timed.critical_route();
        for (route, emphasis) in chosen
            .map(|route| (route, Emphasis::Chosen))
            .into_iter()
            .chain([(&critical, Emphasis::Critical)])
        {
            for &(net, pin) in route {
                if let Some(pin) = pin.and_then(|pin| nets[net].pins.get_mut(pin)) {
                    pin.emphasis = emphasis;
                }
            }
        }
        let rows = cells.iter().flatten().map(|cell| cell.row + 1).max().unwrap_or(1);
        Self {
            size: (routes.width.into(), f64::from(ROW) * rows as f64 + 8.0),
            nets,
            centres: routes.centres,
            dots: routes.dots,
        }
    }

    fn centre(net: &DrawnNet) -> (f64, f64) {
        (net.centre.0.into(), net.centre.1.into())
    }

    pub fn centre_of(&self, name: &str) -> Option<(f64, f64)> {
        self.nets.iter().find(|net| net.name == name).map(Self::centre)
    }

    /// The next net after this one, or the one before; from none, the first.
    pub fn beside(&self, name: Option<&str>, is_forward: bool) -> Option<&str> {
        let place = self.nets.iter().position(|net| Some(&*net.name) == name);
        let count = self.nets.len();
        Some(
            &self
                .nets
                .get(
                    place.map_or(0, |place| {
                        (place + if is_forward { 1 } else { count - 1 }) % count
                    }),
                )?
                .name,
        )
    }

    /// What is at a point, or within `reach` of it.
    pub fn grip(&self, (x, y): (f64, f64), reach: f64) -> Option<Grip> {
        let places =
            self.nets.iter().flat_map(|net| {
                let (net_x, net_y) = Self::centre(net);
                let radius = if net.is_side { 9.0 } else { HALF + 5.0 };
                [(net, false, (net_x, net_y), radius)]
                    .into_iter()
                    .chain((!net.is_side).then_some((net, true, (net_x + TO_HANDLE, net_y), 11.0)))
            });
        let gaps = places.map(|(net, is_handle, from, radius)| {
            (((from.0 - x).hypot(from.1 - y) - radius), net, is_handle, from)
        });
        let (_, net, is_handle, from) =
            gaps.filter(|gap| gap.0 <= reach).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Grip { net: net.name.clone(), is_handle, from })
    }

    /// The cell nearest a point, with its middle. There is always one more column and one more row.
    fn cell_at(&self, (x, y): (f64, f64)) -> ([u16; 2], (f64, f64)) {
        let centres = self
            .centres
            .iter()
            .copied()
            .chain(self.centres.last().map(|last| last + GATE_ZONE + 24));
        let (column, centre) = centres
            .enumerate()
            .min_by_key(|(_, centre)| (centre - x as i32).abs())
            .unwrap_or_default();
        let row = (y / f64::from(ROW)).min(self.size.1 / f64::from(ROW)) as u16;
        ([column.min(u16::MAX.into()) as u16, row], (centre.into(), row_y(row.into()).into()))
    }

    /// What letting go at a point does, and where to show that. An output that is dropped on
    /// nothing gets a new sink.
    pub fn drop(&self, grip: &Grip, at: (f64, f64)) -> (CircuitEdit, (f64, f64)) {
        if !grip.is_handle {
            let (place, centre) = self.cell_at(at);
            return (CircuitEdit::Move(place), centre);
        }
        let is_near = |net: &&DrawnNet| {
            !net.pins.is_empty()
                && (Self::centre(net).0 - 10.0 - at.0).abs() < 48.0
                && (Self::centre(net).1 - at.1).abs() < 40.0
        };
        let Some(gate) = self.nets.iter().find(is_near) else {
            return (CircuitEdit::AddBeside(Gate::INVERTER), at);
        };
        let (x, y) = Self::centre(gate);
        let pin_y = |pin: usize| y + f64::from(pin_offset(pin, gate.pins.len()));
        // On the gate's body, a side input is taken before a wire is replaced.
        let is_kept = |pin: usize| at.0 > x - HALF && !self.nets[gate.pins[pin].net].is_side;
        let pin = (0..gate.pins.len())
            .min_by_key(|&pin| (is_kept(pin), (pin_y(pin) - at.1).abs() as u32))
            .unwrap_or(0);
        (CircuitEdit::Join { gate: gate.name.clone(), pin }, (x - HALF, pin_y(pin)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charts::Theme;
    use ule_core::model::Technology;
    use ule_report::timing::OpenCircuit;
    use ule_sta::netlist::generators::Generator;

    fn diagram(generator: Generator, bits: usize) -> Diagram {
        let technology = Technology::ule_65nm();
        let open = OpenCircuit::new(generator.make(bits, &technology, Default::default()).unwrap());
        Diagram::new(
            &open.circuit,
            &open.network,
            &Slacks::new(&open.timed),
            None,
            &Units::natural(&technology),
        )
    }

    #[test]
    fn every_wire_has_square_corners_and_passes_no_other_gate() {
        for diagram in Generator::ALL.map(|generator| diagram(generator, 4)) {
            for (gate, pin) in
                diagram.nets.iter().flat_map(|gate| gate.pins.iter().map(move |pin| (gate, pin)))
            {
                let driver = &diagram.nets[pin.net];
                assert_eq!(pin.wire[0], driver.centre);
                for pair in pin.wire.windows(2) {
                    let (xs, ys) = ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1]);
                    assert!(xs[0] == xs[1] || ys[0] == ys[1]);
                    let spans = |[a, b]: [i32; 2], centre: i32| {
                        a.min(b) < centre + 22 && a.max(b) > centre - 22
                    };
                    let mut others = diagram
                        .nets
                        .iter()
                        .filter(|net| net.name != gate.name && net.name != driver.name);
                    assert!(
                        others.all(|net| !(spans(xs, net.centre.0) && spans(ys, net.centre.1))),
                        "{}",
                        gate.name
                    );
                }
            }
        }
    }

    #[test]
    fn only_what_is_in_view_is_drawn() {
        let diagram = diagram(Generator::Ripple, 1024);
        let window = (1000.0, 400.0);
        let near =
            Camera::WHOLE.on(diagram.size, window).closer_to(diagram.centre_of("a200").unwrap());
        let svg = diagram.tile(&near.on(diagram.size, window).tile(), None, Theme::Light);
        assert!(
            diagram.nets.len() > 4000 && svg.contains("a200") && svg.len() < 60_000,
            "{}",
            svg.len()
        );
    }
}

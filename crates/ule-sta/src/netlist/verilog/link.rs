//! A flat netlist of cells as a circuit: a gate for each net that cells drive, and an endpoint at
//! each register's input.

use super::clocks::ClockPin;
use super::constants::Wiring;
use super::drivers::{CellPin, Drivers};
use super::flatten::{Flat, PlacedCell};
use super::scope::{CONSTANTS, FlatNet, HIGH};
use super::{clocks, constants, drivers};
use crate::constant_propagation::{Constants, Effect};
use crate::formats::escape::bare;
use crate::formats::liberty::{Cell, Pin};
use crate::formats::verilog::module::Direction;
use crate::library::Library;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;
use ule_core::error::{Error, ErrorKind, Result, listed, quoted};
use ule_core::formats::text::line_at;
use ule_core::model::{
    CellGate, Circuit, Draft, Edge, Gate, IDEAL_DRIVER, Input, Node, Output, PinnedSize, Stage,
    Wire, check_gate_count,
};

/// What a netlist does not say.
#[derive(Clone, Copy)]
pub(super) struct Assumed {
    pub wire: Option<Wire>,
    pub driver_size: f64,
    pub load_ff: f64,
}

/// What the notes tell.
#[derive(Default)]
pub(super) struct Found {
    pub registers: usize,
    pub set_aside: usize,
    pub shared_nets: Vec<String>,
    pub open_pins: BTreeSet<String>,
    /// Instances with an arc that a constant on another pin blocks.
    pub blocked: BTreeSet<String>,
    /// Ports and black boxes' pins.
    pub idle_outputs: Vec<String>,
    /// Cells with an output that no delay table leads to, though it has a function of their inputs.
    pub untimed: BTreeSet<String>,
}

struct Linker<'a> {
    library: &'a Library,
    flat: &'a Flat<'a>,
    roots: &'a [FlatNet],
    drivers: Vec<Drivers>,
    wiring: Wiring<'a>,
    constants: Constants<Wiring<'a>>,
    open: HashSet<FlatNet>,
    assumed: Assumed,
    draft: Draft,
    /// Pins that load a net but start no arc, by the net's name.
    idle_loads_ff: HashMap<String, f64>,
    clock_pins: Vec<ClockPin>,
    found: Found,
}

fn is_register(cell: &Cell) -> bool {
    !cell.state.is_empty() || cell.arcs.iter().any(|arc| arc.clock_edge.is_some())
}

/// An output that another output of its cell follows needs a net, even if nothing else reads it.
fn connect_inner_outputs(flat: &mut Flat) {
    for PlacedCell { name, cell, nets, .. } in
        flat.cells.iter_mut().filter(|placed| !is_register(placed.cell))
    {
        for arc in &cell.arcs {
            let from = &cell.pins[arc.from];
            if from.is_output
                && !from.is_inout
                && nets[arc.from].is_none()
                && nets[arc.to].is_some()
            {
                nets[arc.from] = Some(flat.nets.add(format!("{name}/{}", from.name)));
            }
        }
    }
}

pub(super) fn link(
    name: &str,
    flat: &mut Flat,
    library: &Library,
    assumed: Assumed,
) -> Result<(Circuit, Found)> {
    connect_inner_outputs(flat);
    let roots = flat.nets.roots();
    let drivers = drivers::find(flat, &roots)?;
    check_gate_count(drivers.iter().filter(|net| !net.cells.is_empty()).count())?;
    let (wiring, constants) = constants::propagate(flat, &roots, &drivers);
    let mut linker = Linker {
        library,
        flat,
        open: flat.open_inputs.iter().map(|&net| roots[net]).collect(),
        wiring,
        constants,
        roots: &roots,
        drivers,
        assumed,
        draft: Draft::new(name, library.technology.clone()),
        idle_loads_ff: HashMap::new(),
        clock_pins: Vec::new(),
        found: Found { set_aside: flat.set_aside, ..Found::default() },
    };
    for index in 0..flat.cells.len() {
        linker.add_cell(index)?;
    }
    linker.add_ports();
    if linker.draft.outputs.is_empty() && !linker.found.idle_outputs.is_empty() {
        return Err(Error::new(format!(
            "nothing drives these nets: {}",
            listed(linker.found.idle_outputs.iter().map(|name| quoted(name)))
        )));
    }
    let undriven = linker.first_to_read_an_undriven_net();
    let Linker { mut draft, idle_loads_ff, clock_pins, found, .. } = linker;
    for gate in &mut draft.gates {
        gate.stage.far_load_ff = idle_loads_ff.get(gate.name()).copied().unwrap_or(0.0);
    }
    let mut circuit = draft.link().map_err(|error| match undriven {
        Some(offset) if error.kind() == ErrorKind::UndrivenNet => {
            error.within(line_at(flat.text, offset))
        }
        _ => error,
    })?;
    clocks::mark(&mut circuit, &clock_pins);
    Ok((circuit, found))
}

impl<'a> Linker<'a> {
    fn drivers_of(&self, net: FlatNet) -> &Drivers {
        &self.drivers[self.roots[net]]
    }

    fn is_constant(&self, net: FlatNet) -> bool {
        self.constants.is_constant(self.roots[net])
    }

    /// What constants do to a cell. They block no path through a register.
    fn effect(&self, cell: usize) -> Option<Rc<Effect>> {
        let is_logic = self.flat.cells[cell].cell.state.is_empty();
        self.constants.effect(&self.wiring, cell).filter(|_| is_logic)
    }

    /// The name of the net that a sink sees. None if it is a module's input that was left open.
    fn read(&self, net: FlatNet) -> Option<String> {
        let drivers = self.drivers_of(net);
        match (drivers.cells.is_empty(), drivers.outside) {
            (false, _) => Some(drivers.name.clone()),
            (true, Some(_)) => Some(drivers.outside_name.clone()),
            (true, None) if self.open.contains(&self.roots[net]) => None,
            (true, None) => Some(self.flat.nets.names[net].clone()),
        }
    }

    /// Gives that cell's place in the file.
    fn first_to_read_an_undriven_net(&self) -> Option<usize> {
        let is_undriven = |(_, pin, net): (usize, &Pin, FlatNet)| {
            let drivers = self.drivers_of(net);
            !pin.is_output
                && drivers.cells.is_empty()
                && drivers.outside.is_none()
                && self.read(net).is_some()
        };
        let cell =
            (0..self.flat.cells.len()).find(|&cell| self.connected(cell).any(is_undriven))?;
        Some(self.flat.cells[cell].offset)
    }

    /// As `read`, for a cell's pin. A pad reads what comes from outside, and not what it drives
    /// itself.
    fn read_by(&self, pin: &Pin, net: FlatNet) -> Option<String> {
        let drivers = self.drivers_of(net);
        if pin.is_inout && pin.is_output {
            drivers.outside.map(|_| drivers.outside_name.clone())
        } else {
            self.read(net)
        }
    }

    fn connected(&self, cell: usize) -> impl Iterator<Item = (usize, &'a Pin, FlatNet)> + use<'a> {
        let placed = &self.flat.cells[cell];
        placed
            .cell
            .pins
            .iter()
            .zip(&placed.nets)
            .enumerate()
            .filter_map(|(place, (pin, net))| Some((place, pin, (*net)?)))
    }

    fn add_cell(&mut self, index: usize) -> Result<()> {
        let PlacedCell { name, cell, .. } = &self.flat.cells[index];
        let effect = self.effect(index);
        let mut timed_pins = HashSet::new();
        for (place, _, net) in
            self.connected(index).filter(|(_, pin, net)| pin.is_output && *net > HIGH)
        {
            let cell_arcs = self.arcs_to((index, place), self.drivers_of(net));
            timed_pins
                .extend(cell_arcs.into_iter().map(|(cell_arc, _)| cell_arc.family.input.clone()));
            let is_cut = |(pin, _, net): (usize, &Pin, FlatNet)| {
                effect.as_ref().is_some_and(|effect| effect.blocks(pin, place))
                    && pin != place
                    && !self.is_constant(net)
            };
            if self.connected(index).any(is_cut) {
                self.found.blocked.insert(name.clone());
            }
            if self.drivers_of(net).cells[0] == (index, place) {
                self.add_gate(self.drivers_of(net).clone())
                    .map_err(|e| e.within(format!("instance {}", quoted(name))))?;
            }
        }
        let launch = cell.arcs.iter().find_map(|arc| Some((arc.from, arc.clock_edge?)));
        let launch = launch.or(cell
            .pins
            .iter()
            .position(|pin| pin.is_clock)
            .map(|place| (place, Edge::Rise)));
        for (place, pin, net) in self.connected(index).filter(|(_, pin, _)| !pin.is_output) {
            let Some(net) = self.read(net) else {
                self.found.open_pins.insert(format!("{name}/{}", pin.name));
                continue;
            };
            if pin.is_clock {
                let edge = launch.filter(|(clock, _)| *clock == place).map(|(_, edge)| edge);
                self.clock_pins.push(ClockPin { instance: name.clone(), net: net.clone(), edge });
            }
            if is_register(cell) && !pin.is_clock {
                let end = Output::new(net, pin.cin_ff.mean(), Some(format!("{name}/{}", pin.name)));
                self.draft.outputs.push(Output { max_slew_ps: pin.max_slew_ps, ..end });
            } else if !timed_pins.contains(&pin.name) {
                *self.idle_loads_ff.entry(net).or_default() += pin.cin_ff.mean();
            }
        }
        self.found.registers += usize::from(is_register(cell));
        self.found.set_aside += usize::from(!cell.pins.iter().any(|pin| pin.is_output));
        Ok(())
    }

    fn all_arcs(&self, (cell, pin): CellPin) -> impl Iterator<Item = &'a CellGate> + use<'a> {
        let cell = self.flat.cells[cell].cell;
        let cell_arcs = self.library.arcs_of(&cell.name);
        cell_arcs.iter().filter(move |cell_arc| cell_arc.family.output == cell.pins[pin].name)
    }

    /// The arcs to an output from the pins that are connected and `is_open`, with their nets. Only
    /// its clock passes through a register.
    fn arcs_from(
        &self,
        output: CellPin,
        is_open: impl Fn(usize, FlatNet) -> bool,
    ) -> Vec<(CellGate, String)> {
        if self.all_arcs(output).any(|cell_arc| cell_arc.family.is_clocked) {
            return Vec::new();
        }
        let is_register = is_register(self.flat.cells[output.0].cell);
        let arc_from = |(_, pin, net): (usize, &Pin, FlatNet)| {
            let cell_arc =
                self.all_arcs(output).find(|cell_arc| cell_arc.family.input == pin.name)?;
            Some((cell_arc.clone(), self.read_by(pin, net)?))
        };
        self.connected(output.0)
            .filter(|&(place, pin, net)| {
                place != output.1 && (pin.is_clock || !is_register) && is_open(place, net)
            })
            .filter_map(arc_from)
            .collect()
    }

    /// The arcs that constants do not block. A cell whose net never switches stays in the circuit
    /// by its constant pins.
    fn arcs_to(&self, output: CellPin, drivers: &Drivers) -> Vec<(CellGate, String)> {
        let live = |output: CellPin| match self.effect(output.0) {
            Some(effect) => self.arcs_from(output, |place, net| {
                !self.is_constant(net) && !effect.blocks(place, output.1)
            }),
            None => self.arcs_from(output, |_, _| true),
        };
        let live_arcs = live(output);
        if !live_arcs.is_empty()
            || output != drivers.cells[0]
            || drivers.cells.iter().any(|&other| !live(other).is_empty())
        {
            return live_arcs;
        }
        self.arcs_from(output, |_, net| self.is_constant(net))
    }

    fn placed(&self, cell_arc: &CellGate, cell: usize) -> CellGate {
        let PlacedCell { name, cell, .. } = &self.flat.cells[cell];
        CellGate { instance: Some(name.clone()), was: Some(cell.name.clone()), ..cell_arc.clone() }
    }

    fn add_gate(&mut self, drivers: Drivers) -> Result<()> {
        let launch = drivers
            .cells
            .iter()
            .find_map(|&output| self.all_arcs(output).find(|cell_arc| cell_arc.family.is_clocked));
        if launch.is_some() && drivers.cells.len() > 1 {
            return Err(Error::new(format!(
                "a register's own output shares the net {}, which is not read",
                quoted(&drivers.name)
            )));
        }
        let mut timed: Vec<_> =
            drivers.cells.iter().map(|&output| (output, self.arcs_to(output, &drivers))).collect();
        timed.retain(|(_, cell_arcs)| launch.is_some() || !cell_arcs.is_empty());
        if timed.is_empty() {
            let (cell, pin) = drivers.cells[0];
            let cell = self.flat.cells[cell].cell;
            let is_constant = cell.pins[pin]
                .function
                .as_deref()
                .is_some_and(|function| ["0", "1"].contains(&function));
            if !is_constant
                && self.all_arcs(drivers.cells[0]).next().is_none()
                && cell.pins.iter().any(|pin| !pin.is_output)
            {
                self.found.untimed.insert(cell.name.clone());
            }
            self.draft.inputs.push(Input::new(drivers.name, IDEAL_DRIVER));
            return Ok(());
        }
        let ((instance, output_pin), first_arcs) = timed.remove(0);
        // The slowest pin stands for the cell.
        let slowest = first_arcs
            .iter()
            .map(|(cell_arc, _)| cell_arc)
            .max_by(|a, b| a.cell().kohm().total_cmp(&b.cell().kohm()));
        let gate = Gate::Cell(
            self.placed(launch.or(slowest).expect("a timed output has an arc"), instance),
        );
        let mut stage =
            Stage { name: Some(drivers.name.clone()), wire: self.assumed.wire, ..Stage::new(gate) };
        let others = drivers.cells.iter().filter(|&&output| output != (instance, output_pin));
        stage.near_load_ff =
            others.map(|&(cell, pin)| self.flat.cells[cell].cell.pins[pin].cin_ff.mean()).sum();
        let size = stage.cell_size(&self.library.technology);
        // The gates of one cell, and the cells of one net, cannot be changed apart.
        let is_alone = drivers.cells.len() == 1
            && self.connected(instance).filter(|(_, pin, _)| pin.is_output).count() == 1;
        stage.pinned = match (is_alone, launch) {
            (true, Some(_)) => size.map(PinnedSize::Applied),
            (true, None) if !is_register(self.flat.cells[instance].cell) => None,
            _ => size.map(PinnedSize::Size),
        };
        let (mut cell_arcs, mut inputs): (Vec<_>, Vec<_>) = first_arcs.into_iter().unzip();
        for ((cell, _), more) in timed {
            for (cell_arc, net) in more {
                cell_arcs.push(self.placed(&cell_arc, cell));
                inputs.push(net);
            }
        }
        if drivers.cells.len() > 1 {
            self.found.shared_nets.push(drivers.name);
        }
        self.draft.gates.push(Node { stage, inputs, cell_arcs, clock: None, place: None });
        Ok(())
    }

    /// The top module's ports, the black boxes' pins, and the constants that are read.
    fn add_ports(&mut self) {
        let flat = self.flat;
        let ports = flat.ports.iter().map(|port| (port, Direction::Input, self.assumed.load_ff));
        let pins = flat.black_box_pins.iter().map(|pin| (pin, Direction::Output, 0.0));
        let mut added = HashSet::new();
        for (port, driving, load_ff) in ports.chain(pins) {
            let drivers = &self.drivers[self.roots[port.net]];
            let is_source = drivers.outside == Some(port.net) && port.net > HIGH;
            if is_source && added.insert(port.net) {
                self.draft
                    .inputs
                    .push(Input::new(drivers.outside_name.clone(), self.assumed.driver_size));
            }
            let is_only_source =
                port.direction == Direction::Inout && is_source && drivers.cells.is_empty();
            if port.direction == driving || is_only_source {
                continue;
            }
            let name = bare(&port.name);
            let is_driven = drivers.outside.is_some() || !drivers.cells.is_empty();
            match self.read(port.net).filter(|_| is_driven) {
                Some(net) => self.draft.outputs.push(Output::new(
                    net.clone(),
                    load_ff,
                    (net != name).then(|| name.to_owned()),
                )),
                None => self.found.idle_outputs.push(name.to_owned()),
            }
        }
        for name in CONSTANTS.map(|constant| &flat.nets.names[constant]) {
            let mut read = self
                .draft
                .gates
                .iter()
                .flat_map(|gate| &gate.inputs)
                .chain(self.draft.outputs.iter().map(|end| &end.net));
            if read.any(|net| net == name) {
                self.draft.inputs.push(Input::new(name.clone(), IDEAL_DRIVER));
            }
        }
    }
}

//! A flat Verilog netlist of library cells, as a circuit.

mod syntax;
mod tokens;

use super::Conditions;
use crate::error::{Error, Result, quoted};
use crate::formats::liberty::Cell;
use crate::formats::number::{counted, short};
use crate::formats::text::line_at;
use crate::library::Library;
use crate::model::cells::CellGate;
use crate::model::circuit::{Circuit, Draft, IDEAL_DRIVER, Input, Node, Output};
use crate::model::{Gate, PinnedSize, Stage, Wire};
use std::collections::{BTreeSet, HashMap};
use syntax::{HIGH, Instance, LOW, Module};

pub(super) fn starts_with_module(text: &str) -> bool {
    tokens::Tokens::new(text).is_ok_and(|tokens| tokens.next == "module")
}

fn is_supply(pin: &str) -> bool {
    let pin = pin.to_ascii_uppercase();
    ["VDD", "VSS", "VCC", "GND", "VPWR", "VGND", "VPB", "VNB", "VNW", "VPW"]
        .iter()
        .any(|supply| pin.starts_with(supply))
}

/// Each assigned net's source, followed to its end.
fn sources<'a>(module: &'a Module) -> Result<HashMap<&'a str, &'a str>> {
    let mut sources = HashMap::new();
    for (net, source) in module.assigns.iter().filter(|(net, source)| net != source) {
        if sources.insert(net.as_str(), source.as_str()).is_some_and(|other| other != source) {
            return Err(Error::new(format!("these nets have two drivers: {}", quoted(net))));
        }
    }
    for (net, _) in &module.assigns {
        let chain: Vec<_> = std::iter::successors(Some(net.as_str()), |net| sources.get(net).copied())
            .take(sources.len() + 2)
            .collect();
        let (root, aliases) = chain.split_last().expect("it starts with the net");
        if aliases.len() > sources.len() {
            return Err(Error::new(format!(
                "assigns form a loop through {} and {}",
                quoted(root),
                quoted(sources[root])
            )));
        }
        sources.extend(aliases.iter().map(|&alias| (alias, *root)));
    }
    Ok(sources)
}

struct Linker<'a> {
    library: &'a Library,
    sources: HashMap<&'a str, &'a str>,
    wire: Option<Wire>,
    draft: Draft,
    set_aside: usize,
    flip_flops: usize,
}

pub(super) fn read(text: &str, library: &Library, conditions: Conditions) -> Result<Circuit> {
    let modules = syntax::parse(text)?;
    let used: BTreeSet<_> = modules.iter().flat_map(|module| &module.instances).map(|instance| instance.cell).collect();
    let top = modules.iter().filter(|module| !used.contains(module.name)).max_by_key(|module| module.instances.len());
    let module = top.ok_or_else(|| Error::new("no module is the top one"))?;
    let is_unknown = |instance: &&Instance| {
        library.cell(instance.cell).is_none() && instance.pins.iter().any(|(pin, _)| !is_supply(pin))
    };
    let unknown: BTreeSet<_> = module.instances.iter().filter(is_unknown).map(|instance| instance.cell).collect();
    if let Some(inner) = modules.iter().find(|module| unknown.contains(module.name) && !module.instances.is_empty()) {
        return Err(Error::new(format!(
            "{} is a module inside {}; flatten the netlist first",
            quoted(inner.name),
            quoted(module.name)
        )));
    } else if !unknown.is_empty() {
        return Err(Error::new(format!(
            "the library lacks these cells: {}",
            unknown.into_iter().take(40).map(quoted).collect::<Vec<_>>().join(", ")
        )));
    }
    let technology = &library.technology;
    let draft = Draft::new(module.name, technology.clone());
    let mut linker = Linker {
        library,
        sources: sources(module)?,
        wire: conditions.wire(0.0, technology)?,
        draft,
        set_aside: 0,
        flip_flops: 0,
    };
    for instance in &module.instances {
        linker
            .instance(instance)
            .map_err(|e| e.within(format!("{}, instance {}", line_at(text, instance.offset), quoted(instance.name))))?;
    }
    linker.finish(module, conditions)
}

impl Linker<'_> {
    fn net(&self, name: &str) -> String {
        self.sources.get(name).copied().unwrap_or(name).to_owned()
    }

    /// The net on each of the cell's pins. A bus's bits are matched to its pins from the highest down.
    fn connections<'i>(cell: &Cell, instance: &'i Instance) -> Result<Vec<Option<&'i str>>> {
        let mut nets = vec![None; cell.pins.len()];
        for (name, bits) in &instance.pins {
            let name = name.trim_start_matches('\\');
            let bit_of = |pin: &str| {
                if pin == name {
                    Some(0)
                } else {
                    pin.strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']')?.parse::<usize>().ok()
                }
            };
            let mut places: Vec<_> =
                cell.pins.iter().enumerate().filter_map(|(place, pin)| Some((bit_of(&pin.name)?, place))).collect();
            if places.is_empty() && !is_supply(name) && !cell.supplies.iter().any(|supply| supply == name) {
                return Err(Error::new(format!("{} has no pin {}", quoted(&cell.name), quoted(name))));
            }
            places.sort_unstable();
            places.into_iter().zip(bits.iter().rev()).for_each(|((_, place), bit)| nets[place] = Some(bit.as_str()));
        }
        Ok(nets)
    }

    fn instance(&mut self, instance: &Instance) -> Result<()> {
        let Some((cell, ways)) =
            self.library.cell(instance.cell).filter(|(cell, _)| cell.pins.iter().any(|pin| pin.is_output))
        else {
            self.set_aside += 1;
            return Ok(());
        };
        let (nets, name) = (Self::connections(cell, instance)?, instance.name.trim_start_matches('\\'));
        let connected = |is_output: bool| {
            cell.pins
                .iter()
                .zip(&nets)
                .filter(move |(pin, _)| pin.is_output == is_output)
                .filter_map(|(pin, net)| Some((pin, (*net)?)))
        };
        let is_storage = !cell.state.is_empty() || ways.iter().any(|way| way.family.is_clocked);
        for (output, net) in connected(true) {
            let to_output = || ways.iter().filter(|way| way.family.output == output.name);
            let from = |(pin, net): (&crate::formats::liberty::Pin, &str)| {
                Some((to_output().find(|way| way.family.input == pin.name)?.clone(), self.net(net)))
            };
            let (ways, inputs): (Vec<_>, Vec<_>) = connected(false).filter(|_| !is_storage).filter_map(from).unzip();
            // The slowest pin stands for the cell.
            let slowest = ways.iter().max_by(|a, b| a.cell().kohm().total_cmp(&b.cell().kohm()));
            let Some(way) = to_output().find(|way| way.family.is_clocked).or(slowest) else {
                self.draft.inputs.push(Input { name: net.into(), driver_size: IDEAL_DRIVER });
                continue;
            };
            let gate =
                Gate::Cell(CellGate { instance: Some(name.into()), was: Some(cell.name.clone()), ..way.clone() });
            let mut stage = Stage { name: Some(net.into()), wire: self.wire, ..Stage::new(gate) };
            stage.pinned = stage
                .cell_size(&self.library.technology)
                .filter(|_| is_storage || connected(true).count() > 1)
                .map(PinnedSize::Size);
            self.draft.gates.push(Node { stage, inputs, ways });
        }
        if let Some((_, net)) = connected(true).find(|(_, net)| self.sources.contains_key(net)) {
            return Err(Error::new(format!("these nets have two drivers: {}", quoted(net))));
        }
        self.flip_flops += usize::from(is_storage);
        let is_clock = |pin: &str| ways.iter().any(|way| way.family.is_clocked && way.family.input == pin);
        for (pin, net) in connected(false).filter(|(pin, _)| is_storage && !is_clock(&pin.name)) {
            self.draft.outputs.push(Output {
                net: self.net(net),
                load_ff: pin.cin_ff.mean(),
                port: Some(format!("{name}/{}", pin.name)),
            });
        }
        Ok(())
    }

    fn finish(mut self, module: &Module, conditions: Conditions) -> Result<Circuit> {
        let load_ff = conditions.load_ff.unwrap_or(4.0 * self.library.technology.c0_ff);
        let driven: BTreeSet<_> = self.draft.gates.iter().map(|gate| gate.name().to_owned()).collect();
        for (name, direction) in &module.ports {
            let net = self.net(name);
            if *direction == "input" || (*direction == "inout" && net == *name && !driven.contains(name)) {
                self.draft.inputs.push(Input { name: name.clone(), driver_size: conditions.driver() });
            } else {
                self.draft.outputs.push(Output { port: (net != *name).then(|| name.clone()), net, load_ff });
            }
        }
        let draft = &mut self.draft;
        let is_read = |name: &&str| {
            draft
                .gates
                .iter()
                .flat_map(|gate| &gate.inputs)
                .chain(draft.outputs.iter().map(|output| &output.net))
                .any(|net| net == name)
        };
        let constants: Vec<_> = [LOW, HIGH]
            .into_iter()
            .filter(is_read)
            .map(|name| Input { name: name.into(), driver_size: IDEAL_DRIVER })
            .collect();
        draft.inputs.extend(constants);
        let wires =
            self.wire.map_or("no wires".into(), |wire| format!("{} µm of wire after each gate", short(wire.extent())));
        draft.notes = [
            (
                true,
                format!(
                    "Assumed: {wires}, input drivers of size {}, and {} fF on each output.",
                    short(conditions.driver()),
                    short(load_ff)
                ),
            ),
            (
                self.flip_flops > 0,
                format!(
                    "{} or latches start and end paths, with an ideal clock and no set-up time.",
                    counted(self.flip_flops, "flip-flop")
                ),
            ),
            (
                self.set_aside > 0,
                format!("Set aside, as they hold no logic: {} such as taps and fill.", counted(self.set_aside, "cell")),
            ),
        ]
        .into_iter()
        .filter_map(|(holds, note)| holds.then_some(note))
        .collect();
        unescape(draft);
        self.draft.link()
    }
}

/// Drops the backslash of `\a[0]`, unless a bus has a bit of that name.
fn unescape(draft: &mut Draft) {
    let names: BTreeSet<_> = draft
        .inputs
        .iter()
        .map(|input| input.name.clone())
        .chain(draft.gates.iter().map(|gate| gate.name().to_owned()))
        .collect();
    let ports = draft
        .inputs
        .iter_mut()
        .map(|input| &mut input.name)
        .chain(draft.outputs.iter_mut().map(|output| &mut output.net));
    for name in ports.chain(draft.gates.iter_mut().flat_map(|gate| gate.stage.name.iter_mut().chain(&mut gate.inputs)))
    {
        if name.starts_with('\\') && !names.contains(&name[1..]) {
            name.remove(0);
        }
    }
}

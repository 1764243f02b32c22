//! A structural Verilog netlist of library cells, as a circuit.
//!
//! The top module is flattened (`flatten`), each net's `drivers` are found, `constants` are
//! propagated, the cells become gates (`link`), and the `clocks` are traced.

mod clocks;
mod constants;
mod drivers;
mod flatten;
mod link;
pub(crate) mod outline;
mod scope;

use super::Conditions;
use crate::formats::escape::bare;
use crate::formats::verilog::module::Module;
use crate::formats::verilog::syntax;
use crate::formats::verilog::tokens::Tokens;
use crate::library::Library;
pub use flatten::Flat;
use link::{Assumed, Found};
pub use scope::{HIGH, LOW};
use std::collections::{BTreeSet, HashMap};
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::formats::number::{counted, short};
use ule_core::formats::text::line_at;
use ule_core::model::{Circuit, usual_load_ff};

/// What a file leaves open.
#[derive(Debug, Clone, Default)]
pub struct VerilogOptions {
    /// The module to read. None takes the largest that no other uses.
    pub top: Option<String>,
    /// Macros, each as `NAME` or `NAME=TEXT`.
    pub define: Vec<String>,
}

pub(super) fn read(
    text: &str,
    library: &Library,
    conditions: Conditions,
    options: &VerilogOptions,
) -> Result<Circuit> {
    with_flat(text, library, options, |name, mut flat, choices| {
        let assumed = Assumed {
            wire: conditions.wire(0.0, &library.technology)?,
            driver_size: conditions.driver(),
            load_ff: conditions.load_ff.unwrap_or(usual_load_ff(&library.technology)),
        };
        let (mut circuit, found) = link::link(name, &mut flat, library, assumed).map_err(|error| {
            if flat.positional.is_empty() {
                return error;
            }
            Error::new(format!("{error}. Pins with no names were taken in the library's order; is that the netlist's?"))
        })?;
        circuit.notes = [notes(assumed, &flat, &found), choices].concat();
        Ok(circuit)
    })
}

/// `build` is given the top module's name, its cells and nets, and what was chosen in reading it,
/// in sentences.
pub(crate) fn with_flat<T>(
    text: &str,
    library: &Library,
    options: &VerilogOptions,
    build: impl FnOnce(&str, Flat, Vec<String>) -> Result<T>,
) -> Result<T> {
    let mut tokens = Tokens::new(text, &options.define)?;
    let modules = syntax::parse(&mut tokens)?;
    let (top, passed_over) = top(text, &modules, Some(library), options.top.as_deref())?;
    let mut notes = Vec::new();
    if !passed_over.is_empty() {
        let others = listed(passed_over);
        notes.push(format!(
            "The top module is taken to be {}. These are not used by it: {others}.",
            top.name
        ));
    }
    if !tokens.undefined.is_empty() {
        notes.push(format!(
            "Each `ifdef was read with these not defined: {}.",
            listed(&tokens.undefined)
        ));
    }
    if let Some(line) = tokens.untranslated() {
        notes.push(format!(
            "Text between translate_off and translate_on is left out, first at {line}."
        ));
    }
    notes.extend(library.liberty.notes.iter().cloned());
    build(top.name, flatten::flatten(text, &modules, top, library)?, notes)
}

pub fn top_name(text: &str, library: Option<&Library>) -> Result<String> {
    let modules = syntax::parse(&mut Tokens::new(text, &[])?)?;
    top(text, &modules, library, None).map(|(top, _)| bare(top.name).into())
}

/// The top module, and the names of the others that could have been.
fn top<'a>(
    text: &str,
    modules: &'a [Module],
    library: Option<&Library>,
    wanted: Option<&str>,
) -> Result<(&'a Module<'a>, Vec<&'a str>)> {
    let mut defined = HashMap::new();
    for module in modules.iter().filter(|module| {
        !module.is_black_box() && library.is_none_or(|library| library.cell(module.name).is_none())
    }) {
        if defined.insert(module.name, module).is_some() {
            let cause = format!("the module {} is defined twice", quoted(module.name));
            return Err(module
                .fault
                .clone()
                .unwrap_or(Error::at(line_at(text, module.offset), cause)));
        }
    }
    if let Some(name) = wanted {
        let known = || listed(modules.iter().map(|module| quoted(module.name)));
        let missing = || {
            Error::at(
                "--top",
                format!("there is no module {}; the file has {}", quoted(name), known()),
            )
        };
        let found =
            defined.get(name).copied().or(modules.iter().find(|module| module.name == name));
        return Ok((found.ok_or_else(missing)?, Vec::new()));
    }
    let kinds = |module: &'a Module| {
        module.instances.iter().map(|instance| instance.kind).chain(module.unread.iter().copied())
    };
    let used: BTreeSet<_> = modules
        .iter()
        .flat_map(|module| kinds(module).filter(|kind| *kind != module.name))
        .collect();
    let is_candidate = |module: &&Module| {
        defined.get(module.name).is_some_and(|known| std::ptr::eq(*known, *module))
    };
    let mut candidates: Vec<_> =
        modules.iter().filter(is_candidate).filter(|module| !used.contains(module.name)).collect();
    let has_module = candidates.iter().any(|module| !module.is_primitive);
    candidates.retain(|module| !(module.is_primitive && has_module));
    // One that could not be read may well be the top one.
    if let Some(fault) = candidates.iter().find_map(|module| module.fault.clone()) {
        return Err(fault);
    }
    let mut sizes = HashMap::new();
    let largest =
        candidates.iter().copied().max_by_key(|module| cell_count(module, &defined, &mut sizes, 0));
    let top = largest
        .or(modules.last().filter(|_| defined.is_empty()))
        .ok_or_else(|| Error::new("no module is the top one"))?;
    Ok((
        top,
        candidates.iter().map(|module| module.name).filter(|name| *name != top.name).collect(),
    ))
}

/// With those of the modules inside it. `known` keeps each module's count.
fn cell_count<'a>(
    module: &Module<'a>,
    defined: &HashMap<&str, &Module<'a>>,
    known: &mut HashMap<&'a str, usize>,
    level: usize,
) -> usize {
    if let Some(&count) = known.get(module.name) {
        return count;
    }
    // A module that contains itself is refused later.
    known.insert(module.name, 0);
    let mut count = 0usize;
    for instance in &module.instances {
        let inner = defined.get(instance.kind).filter(|_| level < flatten::MAX_LEVELS);
        count = count
            .saturating_add(inner.map_or(1, |inner| cell_count(inner, defined, known, level + 1)));
    }
    known.insert(module.name, count);
    count
}

fn notes(assumed: Assumed, flat: &Flat, found: &Found) -> Vec<String> {
    let wires = assumed.wire.map_or("no wires".into(), |wire| {
        format!("{} µm of wire after each gate", short(wire.extent()))
    });
    let mut notes = vec![format!(
        "Assumed: {wires}, input drivers of size {}, and {} fF on each output.",
        short(assumed.driver_size),
        short(assumed.load_ff)
    )];
    if found.registers > 0 {
        let registers = counted(found.registers, "flip-flop");
        notes.push(format!(
            "{registers} or latches start and end paths, with an ideal clock and no setup time."
        ));
    }
    if found.set_aside > 0 {
        notes.push(format!(
            "Set aside, as they hold no logic: {} such as taps and fill.",
            counted(found.set_aside, "cell")
        ));
    }
    let lists = [
        (
            "Paths start and end at these black boxes, whose delays, loads and clocks are unknown",
            listed(&flat.black_boxes),
        ),
        (
            "Tri-state cells share these nets, and are timed by the slowest but never changed",
            listed(&found.shared_nets),
        ),
        (
            "These pins are on a module's input that is left open, and are not timed",
            listed(&found.open_pins),
        ),
        (
            "Constants block some paths through these cells, and those are not timed",
            listed(&found.blocked),
        ),
        ("Nothing drives these outputs", listed(&found.idle_outputs)),
        (
            "No delay table leads to an output of these cells, so paths start there",
            listed(&found.untimed),
        ),
        (
            "Pins with no names were taken in the library's order, for these cells",
            listed(&flat.positional),
        ),
    ];
    for (what, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
        notes.push(format!("{what}: {names}."));
    }
    notes
}

//! A block's files, read and timed.

use super::design::Block;
use super::sdc::Skipped;
use super::timer::Timer;
use super::{export, link, sdc};
use crate::formats::detect::FileKind;
use crate::formats::spef;
use crate::library::Library;
use crate::netlist::verilog::{VerilogOptions, outline};
use ule_core::error::{Error, Result};
use ule_core::formats::{source, text};
use ule_core::warning::{Warning, WarningKind};

/// A file's name, and its bytes as they are stored.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

impl<'a> Source<'a> {
    pub fn of((name, bytes): &'a (String, Vec<u8>)) -> Self {
        Self { name, bytes }
    }

    /// Any error names the file.
    fn read<T>(
        self,
        kind: FileKind,
        limit: usize,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        let kinds = [
            (FileKind::Verilog, "a Verilog netlist"),
            (FileKind::Liberty, "a Liberty library"),
            (FileKind::Sdc, "SDC"),
            (FileKind::Spef, "SPEF"),
        ];
        let name = |wanted: FileKind| {
            kinds.into_iter().find(|(known, _)| *known == wanted).map(|(_, name)| name)
        };
        let outcome = match (FileKind::of_start(self.bytes), name(kind)) {
            (FileKind::Empty, _) => Err(Error::new("the file is empty")),
            (found, Some(wanted)) if found != kind && name(found).is_some() => Err(Error::new(
                format!("this is {}, and not {wanted}", name(found).unwrap_or_default()),
            )),
            _ => source::unpacked(self.bytes, limit).and_then(|bytes| read(&text::decode(&bytes)?)),
        };
        outcome.map_err(|error| error.in_file(text::one_line(self.name)))
    }
}

pub enum ConstraintInput<'a> {
    Sdc(Source<'a>),
    /// For every clock.
    Period {
        period_ps: f64,
    },
}

pub struct Sources<'a> {
    pub netlist: Source<'a>,
    pub options: VerilogOptions,
    pub constraint_input: ConstraintInput<'a>,
    pub spef: Option<Source<'a>>,
}

pub struct OpenBlock {
    pub timer: Timer,
    /// What was assumed or left out in reading it, in sentences.
    pub notes: Vec<Warning>,
    pub skipped: Vec<Skipped>,
    pub has_wires: bool,
    /// How many of the SPEF's nets the netlist lacks.
    pub stray_wires: usize,
    pub netlist: String,
    pub options: VerilogOptions,
}

/// A netlist whose instances have been found in a library. It has no constraints and no wires yet.
pub struct LinkedNetlist {
    block: Block,
    notes: Vec<Warning>,
    text: String,
    options: VerilogOptions,
}

impl LinkedNetlist {
    pub fn read(netlist: Source, library: &Library, options: VerilogOptions) -> Result<Self> {
        netlist.read(FileKind::Verilog, crate::netlist::MAX_BYTES, |text| {
            let (block, notes) = link::read(text, library, &options)?;
            let notes = notes.into_iter().map(|note| WarningKind::Assumed.saying(note)).collect();
            Ok(Self { block, notes, text: text.to_owned(), options })
        })
    }

    /// The name of its top module.
    pub fn top(&self) -> &str {
        &self.block.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads its constraints and its wires, and times it. `progress` is told the share that is
    /// done.
    pub fn time(
        self,
        constraint_input: ConstraintInput,
        spef: Option<Source>,
        progress: &dyn Fn(f64),
    ) -> Result<OpenBlock> {
        let Self { mut block, mut notes, text: netlist, options } = self;
        progress(0.2);
        let (constraints, skipped) = match constraint_input {
            ConstraintInput::Sdc(sdc) => {
                sdc.read(FileKind::Sdc, sdc::MAX_BYTES, |text| sdc::read(text, &block))?
            }
            ConstraintInput::Period { period_ps } => {
                let (constraints, words) = super::assumed::constraints(&block, period_ps)?;
                notes.push(WarningKind::Assumed.saying(words));
                (constraints, Vec::new())
            }
        };
        let (of_wires, stray_wires) = match spef {
            Some(spef) => spef.read(FileKind::Spef, spef::MAX_BYTES, |text| {
                block.read_wires(text, &|share| progress(0.25 + 0.35 * share))
            })?,
            None => (
                vec![WarningKind::Assumed.saying(format!(
                    "With no SPEF the wires are unknown, so {}.",
                    block.stand_in()
                ))],
                0,
            ),
        };
        notes.extend(of_wires);
        let timer = Timer::new(block, constraints, &|share| progress(0.6 + 0.4 * share))?;
        Ok(OpenBlock {
            timer,
            notes,
            skipped,
            has_wires: spef.is_some(),
            stray_wires,
            netlist,
            options,
        })
    }
}

impl OpenBlock {
    /// `progress` is told the share that is done.
    pub fn new(sources: Sources, library: &Library, progress: &dyn Fn(f64)) -> Result<Self> {
        let Sources { netlist, options, constraint_input, spef } = sources;
        LinkedNetlist::read(netlist, library, options)?.time(constraint_input, spef, progress)
    }

    pub fn verilog(&self, library: &Library, remarks: &[String]) -> Result<String> {
        Ok(export::verilog(
            self.timer.block(),
            outline::read(&self.netlist, library, &self.options)?,
            remarks,
        ))
    }
}

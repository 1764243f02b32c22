//! The card and the conditions that an experiment runs with.

use super::card_choice::CardChoice;
use super::offer::{card_name, source_of};
use super::own_card;
use crate::editor::settings::SimulationSettings;
use crate::studies::{Context, JobInputs, Lab};
use std::cell::Cell;
use ule_core::error::{Error, Result};
use ule_core::formats::number::short;
use ule_core::formats::rich::literal;
use ule_core::formats::source::Location;
use ule_core::model::{Design, Devices, Stage};
use ule_core::warning::{Warning, WarningKind};
use ule_spice::card::Card;
use ule_spice::deck::Process;
use ule_spice::{card, counted_delay_ps, simulate};

/// A path at all three limits takes about half a minute.
const MOST_STAGES: usize = 100;
const MOST_TRANSISTORS: usize = 1000;
const MOST_WIRES: usize = 300;

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// By its name.
    Preset(&'a str),
    /// By the name of its file.
    Own(&'a str),
}

pub(super) struct Setup<'a> {
    pub context: &'a Context<'a>,
    pub inputs: JobInputs<'a>,
    pub lab: &'a dyn Lab,
    pub source: Source<'a>,
    /// The process, for people; and the card's file, for a fit.
    pub label: &'a str,
    pub card_name: &'a str,
    pub vdd_v: f64,
    pub process: Process,
    /// Simulations so far, and how many are foreseen.
    runs: Cell<usize>,
    foreseen: Cell<usize>,
}

pub(super) fn check_size(design: &Design) -> Result<()> {
    let of_gate = |stage: &Stage| {
        let networks = stage.gate.built(stage.pin).map(|(gate, _)| gate.whole_networks());
        networks.map_or(0, |networks| networks.rise.count() + networks.fall.count())
    };
    let refuse = |count: usize, most: usize, what: &str| match count > most {
        true => Err(Error::new(format!(
            "the simulator takes at most {most} {what}, and this path has {count}"
        ))),
        false => Ok(()),
    };
    refuse(design.stages.len(), MOST_STAGES, "gates")?;
    refuse(design.stages.iter().map(of_gate).sum(), MOST_TRANSISTORS, "transistors")?;
    refuse(design.stages.iter().flat_map(Stage::wires).count(), MOST_WIRES, "pieces of wire")
}

impl Source<'_> {
    pub fn process(self, lab: &dyn Lab, inputs: JobInputs, devices: Devices) -> Result<Process> {
        devices.validate()?;
        let section = devices.section.clone();
        let (name, card) = match self {
            Self::Preset(name) => {
                (name, Card::copied(lab.card_of(name)?.as_bytes(), Location::nowhere(), section)?)
            }
            Self::Own(name) => {
                (name, own_card::read(inputs.files, name, section).map_err(|e| e.within(name))?)
            }
        };
        let mut process = Process::with_devices(devices, Some(name.into()));
        process.use_card(card).map_err(|_| {
            let Devices { nmos, pmos, .. } = &process.devices;
            Error::at(
                name,
                format!("this section does not have both {nmos} as an NMOS and {pmos} as a PMOS"),
            )
        })?;
        Ok(process)
    }
}

impl<'a> Setup<'a> {
    pub fn new(
        context: &'a Context,
        inputs: JobInputs<'a>,
        lab: &'a dyn Lab,
        settings: &SimulationSettings,
        card: Option<&'a CardChoice>,
    ) -> Result<Self> {
        let technology = &context.analysis.design.technology;
        let settings = settings.clone().validated()?;
        let (source, label, card_name, mut devices, vdd_v) =
            match (card, source_of(technology).zip(technology.fit.as_ref())) {
                (Some(choice), _) => (
                    Source::Own(&choice.file),
                    &*choice.file,
                    &*choice.file,
                    choice.devices(),
                    choice.vdd_v,
                ),
                (None, Some((preset, fit))) => {
                    let mut devices = fit.devices.clone();
                    let corners = card::corners(&lab.card_of(preset.name)?);
                    devices.section = settings
                        .corner
                        .filter(|corner| corners.contains(corner))
                        .or(devices.section);
                    let vdd_v = settings.vdd_v.unwrap_or(technology.vdd_v);
                    (
                        Source::Preset(preset.name),
                        preset.label,
                        card_name(fit).unwrap_or_default(),
                        devices,
                        vdd_v,
                    )
                }
                (None, None) => {
                    return Err(Error::new("this technology has no transistors to simulate"));
                }
            };
        devices.temperature_c = settings.temperature_c.unwrap_or(devices.temperature_c);
        let process = source.process(lab, inputs, devices)?;
        Ok(Self {
            context,
            inputs,
            lab,
            source,
            label,
            card_name,
            vdd_v,
            process,
            runs: 0.into(),
            foreseen: 1.into(),
        })
    }

    pub fn design(&self) -> &'a Design {
        &self.context.analysis.design
    }

    /// At the chosen supply, if it is small enough to simulate.
    pub fn supplied(&self, design: &Design) -> Result<Design> {
        check_size(design)?;
        let mut design = design.clone();
        design.technology.vdd_v = self.vdd_v;
        Ok(design)
    }

    pub fn foresee(&self, runs: usize) {
        self.foreseen.set(runs);
    }

    pub fn runs(&self) -> usize {
        self.runs.get()
    }

    /// For the edge that the design is sized for.
    pub fn delay_ps(&self, design: &Design, sizes: &[f64]) -> Result<f64> {
        self.delay_in(&self.process, &self.supplied(design)?, sizes)
    }

    /// At the design's own supply.
    pub fn delay_in(&self, process: &Process, design: &Design, sizes: &[f64]) -> Result<f64> {
        let timing = simulate(self.lab, design, sizes, process);
        self.runs.set(self.runs.get() + 1);
        (self.context.progress)(
            self.runs.get() as f64 / self.foreseen.get().max(self.runs.get() + 1) as f64,
        );
        Ok(counted_delay_ps(design, &timing?))
    }

    /// `PTM 65 at 1.1 V and 27 °C`.
    pub fn conditions(&self) -> String {
        let Devices { section, temperature_c, .. } = &self.process.devices;
        let corner = section.as_ref().map(|section| format!(" ({section})")).unwrap_or_default();
        format!(
            "{}{corner} at {} V and {} °C",
            self.label,
            short(self.vdd_v),
            degrees(*temperature_c)
        )
    }

    /// Why the models' figures are not for what is simulated, if they are not.
    pub fn mismatch(&self) -> Option<Warning> {
        let fit = self
            .design()
            .technology
            .fit
            .as_deref()
            .filter(|fit| card_name(fit) == Some(self.card_name));
        let same_corner = |devices: &Devices| *devices == self.process.devices;
        let words = match fit {
            None => Some(format!(
                "The models are not all fitted to {}, so their delays may not suit it. “Calibrate XLE too” fits them.",
                self.label
            )),
            Some(fit) if fit.vdd_v == self.vdd_v && same_corner(&fit.devices) => None,
            Some(fit) => Some(format!(
                "The models were fitted under other conditions: {} at {} nm{}, {} V and {} °C. Only the physical one follows the supply.",
                fit.devices.nmos,
                short(fit.devices.length_nm),
                fit.devices
                    .section
                    .as_ref()
                    .map(|section| format!(" ({section})"))
                    .unwrap_or_default(),
                short(fit.vdd_v),
                degrees(fit.devices.temperature_c)
            )),
        };
        words.map(|words| WarningKind::Mismatch.saying(words))
    }

    /// Which delay the figures are, in which process.
    pub fn footnote(&self) -> String {
        let design = self.design();
        let edge =
            if design.has_dynamic_gates() { "evaluation" } else { design.output_edge.label() };
        literal(&format!("Simulated in {}, for {edge}.", self.conditions()))
    }
}

pub(super) fn degrees(celsius: f64) -> String {
    short(celsius).replace('-', "−")
}

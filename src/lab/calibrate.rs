//! From a model card to a technology.

use super::lines::{self, Lines};
use super::ngspice::simulate_all;
use super::random_paths::random_paths;
use super::{slew_fit, transistors};
use crate::error::Result;
use crate::formats::number::rounded;
use crate::formats::spice::Process;
use crate::model::fit::{AlphaPower, EdgeFit, Edges, Fit, GateFit};
use crate::model::{Gate, Technology, Topology};

/// Random paths for each pin, and a number more for the terms that all pins share.
const PATHS_PER_PIN: usize = 36;
const SHARED_PATHS: usize = 100;
/// Rules of thumb: gate capacitance for a transistor's width, and τ for its length.
const ROUGH_FF_PER_NM: f64 = 0.0012;
const ROUGH_TAU_PS_PER_NM: f64 = 0.07;

pub(crate) struct Calibration {
    pub process: Process,
    pub vdd_v: f64,
    pub pn_ratio: f64,
    /// The inverter is always measured.
    pub gates: Vec<Topology>,
    pub command: String,
}

impl Calibration {
    /// `progress` is told how many simulations are done, and how many there are.
    pub fn run(&self, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Technology> {
        let process = &self.process;
        let rough = self.rough_technology()?;
        let pins = self.pins();
        let transistors = transistors::fit(&rough, process)?;

        let chains: Vec<_> = pins.iter().flat_map(|&(gate, pin)| lines::chains(&rough, gate, pin)).collect();
        let path_count = SHARED_PATHS + PATHS_PER_PIN * pins.len();
        let total = chains.len() + path_count;
        let timings = simulate_all(&chains, process, &|done| progress(done, total))?;
        let runs = chains.chunks(lines::RUNS).zip(timings.chunks(lines::RUNS));
        let lines = runs.map(|(chains, timings)| lines::fit(chains, timings)).collect::<Result<Vec<_>>>()?;
        let mut fit = self.fit_of_lines(&pins, &lines, transistors);
        let Fit { r0_ohm, c0_ff, p_inv, .. } = fit;
        let technology = Technology { r0_ohm, c0_ff, p_inv, fit: Some(fit.clone().into()), ..rough };

        let paths = random_paths(&technology, &fit, path_count);
        let timings = simulate_all(&paths, process, &|done| progress(chains.len() + done, total))?;
        slew_fit::complete(&mut fit, &technology, &paths, &timings)?;
        fit.validate()?;
        Ok(Technology { fit: Some(fit.into()), ..technology })
    }

    /// A guess from the transistors' sizes alone, which only sets the loads and the times of the first decks.
    fn rough_technology(&self) -> Result<Technology> {
        let devices = &self.process.devices;
        let c0_ff = devices.nmos_width_nm * ROUGH_FF_PER_NM * (1.0 + self.pn_ratio);
        let tau_ps = devices.length_nm * ROUGH_TAU_PS_PER_NM;
        let rough = Technology {
            r0_ohm: 1000.0 * tau_ps / c0_ff,
            c0_ff,
            vdd_v: self.vdd_v,
            pn_ratio: self.pn_ratio,
            ..Technology::ule_65nm()
        };
        rough.validate()?;
        Ok(rough)
    }

    /// Each gate's switching inputs, once. The inverter's is first.
    fn pins(&self) -> Vec<(Topology, u8)> {
        let mut pins = vec![(Topology::Inv, 0)];
        for &gate in &self.gates {
            for pin in 0..Gate::Standard(gate).stacked_pins() {
                if !pins.contains(&(gate, pin)) {
                    pins.push((gate, pin));
                }
            }
        }
        pins
    }

    /// With τ, g and p, and nothing yet of the models that know slew.
    fn fit_of_lines(&self, pins: &[(Topology, u8)], lines: &[Lines], transistors: Edges<AlphaPower>) -> Fit {
        let inverter = &lines[0];
        let gates: Vec<_> = pins.iter().zip(lines).map(|(&pin, own)| gate_fit(pin, own, inverter)).collect();
        Fit {
            command: self.command.clone(),
            devices: self.process.devices.clone(),
            vdd_v: self.vdd_v,
            pn_ratio: self.pn_ratio,
            r0_ohm: rounded(1000.0 * inverter.mean.slope / inverter.cin_ff, 4),
            c0_ff: rounded(inverter.cin_ff, 4),
            p_inv: gates[0].p,
            transistors,
            shared: Default::default(),
            range: Default::default(),
            gates,
        }
    }
}

/// The inverter's slope is τ, and its input is C0.
fn gate_fit((gate, pin): (Topology, u8), own: &Lines, inverter: &Lines) -> GateFit {
    let in_tau = |delay_ps: f64| rounded(delay_ps / inverter.mean.slope, 4);
    GateFit {
        gate,
        pin: pin + 1,
        cin: rounded(own.cin_ff / inverter.cin_ff, 4),
        g: in_tau(own.mean.slope),
        p: in_tau(own.mean.intercept).max(0.001),
        r_squared: rounded(own.mean.r_squared, 6),
        edges: Edges::new(|edge| EdgeFit {
            g: in_tau(own.edges[edge].slope),
            p: in_tau(own.edges[edge].intercept),
            ..EdgeFit::default()
        }),
    }
}

//! From a model card to a technology.

use super::ngspice::simulate_all;
use super::{lines, slew_fit, transistors};
use crate::error::Result;
use crate::formats::number::rounded;
use crate::formats::spice::Process;
use crate::model::fit::{EdgeFit, Edges, Fit, GateFit};
use crate::model::{Gate, Technology, Topology};

/// Random paths for each pin, and a number more for the terms that all pins share.
const PATHS_PER_PIN: usize = 36;
const SHARED_PATHS: usize = 100;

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
        let devices = &self.process.devices;
        let c0_ff = devices.nmos_width_nm * 0.0012 * (1.0 + self.pn_ratio);
        let tau_ps = devices.length_nm * 0.07;
        let rough = Technology {
            r0_ohm: 1000.0 * tau_ps / c0_ff,
            c0_ff,
            vdd_v: self.vdd_v,
            pn_ratio: self.pn_ratio,
            ..Technology::ule_65nm()
        };
        rough.validate()?;
        let mut pins = vec![(Topology::Inv, 0)];
        for pin in
            self.gates.iter().flat_map(|&gate| (0..Gate::Standard(gate).stacked_pins()).map(move |pin| (gate, pin)))
        {
            pins.extend((!pins.contains(&pin)).then_some(pin));
        }
        let transistors = transistors::fit(&rough, process)?;
        let chains: Vec<_> = pins.iter().flat_map(|&(gate, pin)| lines::chains(&rough, gate, pin)).collect();
        let path_count = SHARED_PATHS + PATHS_PER_PIN * pins.len();
        let timings = simulate_all(&chains, process, &|done| progress(done, chains.len() + path_count))?;
        let runs = chains.chunks(lines::RUNS).zip(timings.chunks(lines::RUNS));
        let lines = runs.map(|(chains, timings)| lines::fit(chains, timings)).collect::<Result<Vec<_>>>()?;

        let tau_ps = lines[0].mean.slope;
        let c0_ff = lines[0].cin_ff;
        let in_tau = |delay_ps: f64| rounded(delay_ps / tau_ps, 4);
        let gate_fit = |(&(gate, pin), lines): (&(Topology, u8), &lines::Lines)| GateFit {
            gate,
            pin: pin + 1,
            cin: rounded(lines.cin_ff / c0_ff, 4),
            g: in_tau(lines.mean.slope),
            p: in_tau(lines.mean.intercept).max(0.001),
            r_squared: rounded(lines.mean.r_squared, 6),
            edges: Edges::new(|edge| EdgeFit {
                g: in_tau(lines.edges[edge].slope),
                p: in_tau(lines.edges[edge].intercept),
                ..EdgeFit::default()
            }),
        };
        let gates: Vec<_> = pins.iter().zip(&lines).map(gate_fit).collect();
        let r0_ohm = rounded(1000.0 * tau_ps / c0_ff, 4);
        let c0_ff = rounded(c0_ff, 4);
        let p_inv = gates[0].p;
        let Self { vdd_v, pn_ratio, .. } = *self;
        let command = self.command.clone();
        let devices = devices.clone();
        let shared = Default::default();
        let range = Default::default();
        let mut fit =
            Fit { command, devices, vdd_v, pn_ratio, r0_ohm, c0_ff, p_inv, transistors, shared, range, gates };
        let technology = Technology { r0_ohm, c0_ff, p_inv, fit: Some(fit.clone().into()), ..rough };

        let paths = slew_fit::random_paths(&technology, &fit, path_count);
        let timings = simulate_all(&paths, process, &|done| progress(chains.len() + done, chains.len() + path_count))?;
        slew_fit::complete(&mut fit, &technology, &paths, &timings);
        fit.validate()?;
        Ok(Technology { fit: Some(fit.into()), ..technology })
    }
}

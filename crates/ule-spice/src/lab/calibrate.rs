//! From a model card to a technology.

use super::lines::Lines;
use super::log::Simulator;
use super::random_paths::random_paths;
use super::transient::simulate_all;
use super::{lines, slew_fit, transistors};
use crate::deck::Process;
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::formats::text::one_line;
use ule_core::model::{
    AlphaPower, Devices, EdgeFit, Edges, Fit, Gate, GateFit, Technology, Topology,
};

/// Random paths for each pin, and a number more for the terms that all pins share.
const PATHS_PER_PIN: usize = 36;
const SHARED_PATHS: usize = 100;
/// Rules of thumb: gate capacitance for a transistor's width, and τ for its length.
const ROUGH_FF_PER_NM: f64 = 0.0012;
const ROUGH_TAU_PS_PER_NM: f64 = 0.07;

pub struct Calibration {
    pub process: Process,
    pub vdd_v: f64,
    pub pn_ratio: f64,
    /// The inverter is always measured.
    pub gates: Vec<Topology>,
    /// Without its folder.
    pub card_name: String,
}

impl Calibration {
    /// The command that does the same, with the card in a file of this name.
    pub(crate) fn command(&self) -> String {
        let Self { card_name, vdd_v, pn_ratio, .. } = self;
        let Devices { length_nm, nmos_width_nm, nmos, pmos, temperature_c, section } =
            &self.process.devices;
        let section =
            section.as_ref().map(|section| format!(" --section {section}")).unwrap_or_default();
        let gates = self.gates.iter().map(|gate| gate.name()).collect::<Vec<_>>().join(",");
        one_line(&format!(
            "ule calibrate --card {card_name}{section} --vdd {vdd_v} --length-nm {length_nm} --width-nm {nmos_width_nm} --pn-ratio {pn_ratio} --temperature-c {temperature_c} --nmos {nmos} --pmos {pmos} --gates {gates}",
        ))
    }

    /// `progress` is told how many simulations are done, and how many there are.
    pub fn run(
        &self,
        simulator: &dyn Simulator,
        progress: &dyn Fn(usize, usize),
    ) -> Result<(Technology, Vec<Lines>)> {
        let process = &self.process;
        let rough = self.rough_technology()?;
        let pins = self.pins();
        let transistors = transistors::fit(simulator, &rough, process)?;

        let line_count = lines::RUNS * pins.len();
        let path_count = SHARED_PATHS + PATHS_PER_PIN * pins.len();
        let total = line_count + path_count;
        let lines = self.measure(simulator, &pins, &|done| progress(done, total))?;
        let mut fit = self.fit_of_lines(&lines, transistors);
        let technology =
            Technology { fit: Some(fit.clone().into()), ..self.of_inverter(&lines[0]) };

        let paths = random_paths(&technology, &fit, path_count);
        let timings =
            simulate_all(simulator, &paths, process, &|done| progress(line_count + done, total))?;
        slew_fit::complete(&mut fit, &technology, &paths, &timings)?;
        fit.validate()?;
        Ok((Technology { fit: Some(fit.into()), ..technology }, lines))
    }

    /// The straight lines alone, for each gate's first pin. The technology has the inverter's R0,
    /// C0 and p, and no fit.
    pub fn run_quickly(
        &self,
        simulator: &dyn Simulator,
        progress: &dyn Fn(usize, usize),
    ) -> Result<(Technology, Vec<Lines>)> {
        let pins: Vec<_> = self.pins().into_iter().filter(|&(_, pin)| pin == 0).collect();
        let lines =
            self.measure(simulator, &pins, &|done| progress(done, lines::RUNS * pins.len()))?;
        Ok((self.of_inverter(&lines[0]), lines))
    }

    fn measure(
        &self,
        simulator: &dyn Simulator,
        pins: &[(Topology, u8)],
        progress: &dyn Fn(usize),
    ) -> Result<Vec<Lines>> {
        let rough = self.rough_technology()?;
        let chains: Vec<_> =
            pins.iter().flat_map(|&(gate, pin)| lines::chains(&rough, gate, pin)).collect();
        let timings = simulate_all(simulator, &chains, &self.process, progress)?;
        let runs = pins.iter().zip(chains.chunks(lines::RUNS).zip(timings.chunks(lines::RUNS)));
        runs.map(|(&pin, (chains, timings))| lines::fit(pin, chains, timings)).collect()
    }

    /// The inverter's slope is τ, and its input is C0.
    fn of_inverter(&self, inverter: &Lines) -> Technology {
        Technology {
            r0_ohm: rounded(1000.0 * inverter.mean.slope / inverter.cin_ff, 4),
            c0_ff: rounded(inverter.cin_ff, 4),
            p_inv: gate_fit(inverter, inverter).p,
            vdd_v: self.vdd_v,
            pn_ratio: self.pn_ratio,
            ..Technology::ule_65nm()
        }
    }

    /// A guess from the transistors' sizes alone, which only sets the loads and the times of the
    /// first decks.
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
    fn fit_of_lines(&self, lines: &[Lines], transistors: Edges<AlphaPower>) -> Fit {
        let gates = lines.iter().map(|own| gate_fit(own, &lines[0])).collect();
        let Technology { r0_ohm, c0_ff, p_inv, vdd_v, pn_ratio, .. } = self.of_inverter(&lines[0]);
        Fit {
            command: self.command(),
            devices: self.process.devices.clone(),
            vdd_v,
            pn_ratio,
            r0_ohm,
            c0_ff,
            p_inv,
            transistors,
            shared: Default::default(),
            range: Default::default(),
            gates,
        }
    }
}

fn gate_fit(own: &Lines, inverter: &Lines) -> GateFit {
    let in_tau = |delay_ps: f64| rounded(delay_ps / inverter.mean.slope, 4);
    GateFit {
        gate: own.gate,
        pin: own.pin + 1,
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

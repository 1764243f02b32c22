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
use ule_core::warning::{Warning, WarningKind};

/// Random paths for each pin, and a number more for the terms that all pins share. With five
/// stages to a path, each edge of a pin gets on average 180 samples for its 7 weights. The run time
/// grows in proportion.
const PATHS_PER_PIN: usize = 36;
const SHARED_PATHS: usize = 100;
/// Rules of thumb: gate capacitance for a transistor's width, and τ for its length. They
/// only set up the first decks, so they need be no better than a factor of two or so.
const ROUGH_FF_PER_NM: f64 = 0.0012;
const ROUGH_TAU_PS_PER_NM: f64 = 0.07;
/// In τ. A line may have an intercept below zero, but a technology's p must be above it.
const LEAST_P: f64 = 0.001;
/// A line with a lower R² is warned of. It leaves ten times as much unexplained as the worst line
/// in any preset.
const LEAST_R_SQUARED: f64 = 0.999;

pub struct Calibrated {
    pub technology: Technology,
    pub lines: Vec<Lines>,
    pub warnings: Vec<Warning>,
}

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
    ) -> Result<Calibrated> {
        let process = &self.process;
        let rough = self.rough_technology()?;
        let pins = self.pins();
        let mut warnings = Vec::new();
        let transistors = transistors::fit(simulator, &rough, process, &mut warnings)?;

        let line_count = lines::RUNS * pins.len();
        let path_count = SHARED_PATHS + PATHS_PER_PIN * pins.len();
        let total = line_count + path_count;
        let lines = self.measure(simulator, &pins, &|done| progress(done, total))?;
        warnings.extend(line_warnings(&lines));
        let mut fit = self.fit_of_lines(&lines, transistors);
        let technology =
            Technology { fit: Some(fit.clone().into()), ..self.of_inverter(&lines[0]) };

        let paths = random_paths(&technology, &fit, path_count);
        let timings =
            simulate_all(simulator, &paths, process, &|done| progress(line_count + done, total))?;
        slew_fit::complete(&mut fit, &technology, &paths, &timings, &mut warnings)?;
        fit.validate()?;
        let technology = Technology { fit: Some(fit.into()), ..technology };
        Ok(Calibrated { technology, lines, warnings })
    }

    /// The straight lines alone, for each gate's first pin. The technology has the inverter's R0,
    /// C0 and p, and no fit.
    pub fn run_quickly(
        &self,
        simulator: &dyn Simulator,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Calibrated> {
        let pins: Vec<_> = self.pins().into_iter().filter(|&(_, pin)| pin == 0).collect();
        let lines =
            self.measure(simulator, &pins, &|done| progress(done, lines::RUNS * pins.len()))?;
        let warnings = line_warnings(&lines);
        Ok(Calibrated { technology: self.of_inverter(&lines[0]), lines, warnings })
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
        let gates = lines.iter().map(|pin| gate_fit(pin, &lines[0])).collect();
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

/// `pin` counts from 1.
pub(super) fn pin_name(gate: Topology, pin: u8) -> String {
    format!("pin {pin} of {}", Gate::Standard(gate).label())
}

/// The inverter's lines are first.
fn line_warnings(lines: &[Lines]) -> Vec<Warning> {
    let tau_ps = lines[0].mean.slope;
    let mut warnings = Vec::new();
    for Lines { gate, pin, mean, .. } in lines {
        let name = pin_name(*gate, pin + 1);
        if mean.r_squared < LEAST_R_SQUARED {
            warnings.push(WarningKind::OutOfRange.saying(format!(
                "The delay from {name} is not straight against its fan-out: R² is {:.4}. Its g and \
                 p are rough.",
                mean.r_squared
            )));
        }
        let p = mean.intercept / tau_ps;
        if p < LEAST_P {
            warnings.push(WarningKind::Assumed.saying(format!(
                "The line for {name} gives p = {p:.3}, so {LEAST_P} is taken instead."
            )));
        }
    }
    warnings
}

fn gate_fit(lines: &Lines, inverter: &Lines) -> GateFit {
    let in_tau = |delay_ps: f64| rounded(delay_ps / inverter.mean.slope, 4);
    GateFit {
        gate: lines.gate,
        pin: lines.pin + 1,
        cin: rounded(lines.cin_ff / inverter.cin_ff, 4),
        g: in_tau(lines.mean.slope),
        p: in_tau(lines.mean.intercept).max(LEAST_P),
        r_squared: rounded(lines.mean.r_squared, 6),
        edges: Edges::new(|edge| EdgeFit {
            g: in_tau(lines.edges[edge].slope),
            p: in_tau(lines.edges[edge].intercept),
            ..EdgeFit::default()
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::solve::Line;

    #[test]
    fn a_bent_line_and_a_raised_p_are_warned_of() {
        let kinds = |delay_ps: fn(f64) -> f64| {
            let points = [2.0, 4.0, 6.0, 8.0].map(|fanout| (fanout, delay_ps(fanout))).to_vec();
            let line = || Line::through(&points).unwrap();
            let (mean, edges) = (line(), Edges::new(|_| line()));
            let lines = Lines { gate: Topology::Inv, pin: 0, points, edges, mean, cin_ff: 1.0 };
            line_warnings(&[lines]).iter().map(|warning| warning.kind).collect::<Vec<_>>()
        };
        assert_eq!(kinds(|fanout| 5.0 * fanout + 4.0), []);
        assert_eq!(kinds(|fanout| 5.0 * fanout - 4.0), [WarningKind::Assumed]);
        assert_eq!(kinds(f64::sqrt), [WarningKind::OutOfRange]);
    }
}

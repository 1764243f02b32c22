//! A path's delay for each input edge, with slew carried from stage to stage.

use super::physical::Transistor;
use super::{Chain, Link, xle};
use crate::error::{Error, Result, quoted};
use crate::model::fit::{Edge, Edges, Fit};
use crate::model::{Design, Technology};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Model {
    /// Unified logical effort: no slew, and both edges alike
    #[default]
    Ule,
    /// Extended logical effort, fitted to SPICE
    Xle,
    /// Alpha-power transistors, which follow the supply and the thresholds
    Physical,
    /// A Liberty library's tables
    Tables,
}

/// What arrives at a gate's input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Signal {
    pub edge: Edge,
    pub slew_ps: f64,
    /// The path's own input is a straight ramp, with no tail.
    pub is_ramp: bool,
}

impl Signal {
    pub fn input(design: &Design, edge: Edge) -> Self {
        Self { edge, slew_ps: design.slew_ps(), is_ramp: true }
    }

    /// At the far end of an inverting stage.
    pub fn inverted(self, slew_ps: f64) -> Self {
        Self { edge: self.edge.inverted(), slew_ps, is_ramp: false }
    }
}

/// From 50% at a gate's input to 50% at its wire's far end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    pub delay_ps: f64,
    pub output: Signal,
}

/// The steps along a path, by the edge at its input.
pub(crate) type Timing = Edges<Vec<Step>>;

impl Timing {
    pub fn delays_ps(&self) -> Edges<f64> {
        Edges::new(|edge| self[edge].iter().map(|step| step.delay_ps).sum())
    }
}

/// A stage's time constants in ps, from which both fitted models work.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Loading {
    /// R·(near + Cw + C_end), and the part of it that is the next gate's.
    pub effort_ps: f64,
    pub gate_effort_ps: f64,
    /// The wire's Elmore delay, and the part of it that is the next gate's.
    pub wire_ps: f64,
    pub gate_wire_ps: f64,
    pub parasitic_ps: f64,
    /// All the load over the gate's own Cin.
    pub fanout: f64,
}

impl Loading {
    pub fn of(chain: &Chain, sizes: &[f64], stage: usize) -> Self {
        let next_ff = chain.next_cin_ff(sizes, stage);
        Self::new(&chain.links[stage], sizes[stage], next_ff, if stage + 1 < sizes.len() { next_ff } else { 0.0 })
    }

    /// `next_gates_ff` is the part of `next_ff` that is transistors, and not a plain capacitor.
    pub fn new(link: &Link, size: f64, next_ff: f64, next_gates_ff: f64) -> Self {
        let (kohm, gate_ff) = (link.unit_kohm / size, link.branching * next_gates_ff);
        Self {
            effort_ps: kohm * link.load_ff(next_ff),
            gate_effort_ps: kohm * gate_ff,
            wire_ps: link.wire_delay_ps(next_ff),
            gate_wire_ps: link.wire_kohm * gate_ff,
            parasitic_ps: link.parasitic_ps,
            fanout: link.load_ff(next_ff) / (link.unit_cin_ff * size),
        }
    }
}

/// One model for gates of any size, made ready for one design. Cells have `CellPath` instead.
pub(crate) struct Timer<'a> {
    pub design: &'a Design,
    pub chain: Chain,
    pub model: Model,
    /// With each stage's entry in it. Plain ULE needs none.
    fit: Option<(&'a Fit, Vec<usize>)>,
    transistors: Option<Edges<Transistor>>,
}

impl<'a> Timer<'a> {
    /// An error says what the technology lacks, and which one has it.
    pub fn new(design: &'a Design, model: Model) -> Result<Self> {
        let fit = matches!(model, Model::Xle | Model::Physical).then(|| fitted_stages(design)).transpose()?;
        if model == Model::Physical {
            Edge::BOTH.into_iter().try_for_each(|edge| check_conduction(&design.technology, edge))?;
        }
        let physical = fit.as_ref().filter(|_| model == Model::Physical);
        let transistors = physical.map(|(fit, _)| Edges::new(|edge| Transistor::new(fit, &design.technology, edge)));
        Ok(Self { design, chain: Chain::new(design), model, fit, transistors })
    }

    pub fn step(&self, sizes: &[f64], stage: usize, input: Signal) -> Step {
        let Some((fit, entries)) = &self.fit else {
            return Step { delay_ps: self.chain.stage_delay_ps(sizes, stage), output: input.inverted(0.0) };
        };
        let (technology, loading, gate) =
            (&self.design.technology, Loading::of(&self.chain, sizes, stage), &fit.gates[entries[stage]]);
        let (delay_ps, slew_ps) = if let Some(transistors) = &self.transistors {
            transistors[input.edge].drive(
                &gate.edges[input.edge].physical,
                self.chain.links[stage].unit_cin_ff,
                &loading,
                input.slew_ps,
            )
        } else {
            let next = entries.get(stage + 1).map(|&next| fit.gates[next].edges[input.edge.inverted()].as_load);
            xle::Terms::new(&loading, input, technology.tau_ps()).weighted(
                &gate.edges[input.edge],
                &fit.shared[input.edge],
                next.unwrap_or_default(),
            )
        };
        Step { delay_ps, output: input.inverted(slew_ps) }
    }

    /// The steps from a stage onwards, given what arrives there.
    pub fn steps(&self, sizes: &[f64], first: usize, input: Signal) -> impl Iterator<Item = Step> {
        (first..sizes.len()).scan(input, move |signal, stage| {
            let step = self.step(sizes, stage, *signal);
            *signal = step.output;
            Some(step)
        })
    }

    pub fn timing(&self, sizes: &[f64]) -> Timing {
        Edges::new(|edge| self.steps(sizes, 0, Signal::input(self.design, edge)).collect())
    }
}

fn fitted_stages(design: &Design) -> Result<(&Fit, Vec<usize>)> {
    let unfitted = || {
        Error::new("this model needs a technology that is fitted to SPICE, such as ptm-65nm, or one from ule calibrate")
    };
    let fit = design.technology.fit.as_deref().ok_or_else(unfitted)?;
    let entry = |(index, stage): (usize, &crate::model::Stage)| {
        stage.gate.topology().and_then(|topology| fit.position(topology, stage.pin)).ok_or_else(|| {
            let mut names: Vec<_> = fit.gates.iter().map(|gate| gate.gate.name()).collect();
            names.dedup();
            Error::new(format!(
                "the technology has no fit for {}; it has {}",
                quoted(&stage.gate.label()),
                names.join(", ")
            ))
            .in_stage(index)
        })
    };
    Ok((fit, design.stages.iter().enumerate().map(entry).collect::<Result<_>>()?))
}

fn check_conduction(technology: &Technology, edge: Edge) -> Result<()> {
    match technology.threshold_v(edge).filter(|vt_v| technology.vdd_v < vt_v + 0.05) {
        Some(vt_v) => Err(Error::new(format!(
            "the physical model needs a supply at least 0.05 V above the threshold of {vt_v} V"
        ))),
        None => Ok(()),
    }
}

//! The right answer to each thing that can be asked.

use crate::editor::exercise::{Ask, Asked};
use ule_core::formats::number::effort;
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::Edge;
use ule_core::solve::StageCount;
use ule_report::analysis::Analysis;
use ule_report::efforts::PathEfforts;
use ule_report::elmore::{Convention, StageCircuit};
use ule_report::power::Power;

impl Asked {
    /// In rich text. A gate's result is followed by the gate.
    pub fn name(self) -> &'static str {
        match self {
            Self::PathLogicalEffort => "Logical effort G",
            Self::Branching => "Branching effort B",
            Self::ElectricalEffort => "Electrical effort H",
            Self::PathEffort => "Path effort F",
            Self::StageEffort => "Stage effort f",
            Self::PathParasitic => "Parasitic delay P",
            Self::Delay => "Delay",
            Self::LeDelay => "Delay at LE’s sizes",
            Self::BestStages => "Best number of stages",
            Self::BestStageEffort => "Stage effort with that many",
            Self::BestDelay => "Delay with that many",
            Self::LogicalEffort => "g",
            Self::Parasitic => "p",
            Self::Cin => "C_{in}",
            Self::Size => "Size x",
            Self::PmosWidth => "PMOS width",
            Self::NmosWidth => "NMOS width",
            Self::StageDelay => "Delay d",
            Self::Power => "Switching power",
            Self::RingFrequency => "Frequency as a ring",
            Self::RisingEffort => "Rising g",
            Self::FallingEffort => "Falling g",
            Self::WireResistance => "Wire’s R",
            Self::WireCapacitance => "Wire’s C",
            Self::HalfwayDelay => "50% delay",
            Self::Activity => "Activity α",
        }
    }

    /// How to go about it, in rich text, for a wrong answer that is no known slip.
    pub(super) fn method(self, has_wires: bool) -> &'static str {
        match self {
            Self::PathLogicalEffort => "G is the product of the gates’ logical efforts.",
            Self::Branching => "B is the product of the branchings b.",
            Self::ElectricalEffort => "H is the load over the first gate’s C_{in}.",
            Self::PathEffort => "F = G·B·H.",
            Self::StageEffort | Self::BestStageEffort => "With N stages, f is the Nth root of F.",
            Self::PathParasitic => "P is the sum of the gates’ parasitic delays.",
            Self::Delay | Self::LeDelay | Self::StageDelay if has_wires => {
                "A gate’s resistance charges all of its net. A wire’s charges half of the wire, and all beyond it."
            }
            Self::Delay | Self::LeDelay | Self::BestDelay => {
                "Each stage takes g·h + p, which at the best sizes adds up to N·f + P."
            }
            Self::StageDelay => "A stage takes g·h + p, where h is its load over its C_{in}.",
            Self::BestStages => "Try each N near log₄ F, and compare N·f + P.",
            Self::LogicalEffort => {
                "g is a gate’s C_{in} over that of an inverter which is as strong."
            }
            Self::RisingEffort | Self::FallingEffort => {
                "An edge’s g is the gate’s C_{in} over that of an unskewed inverter which makes that edge as fast."
            }
            Self::Power => {
                "Add up α·C·V²·f over the gates’ outputs, with each gate’s own diffusion."
            }
            Self::RingFrequency => "A period is two trips round the ring.",
            Self::WireResistance => {
                "R is the length times the resistance for each length, which is the sheet resistance over the width."
            }
            Self::WireCapacitance => {
                "C is the length times the capacitance for each length: the area’s, and a fringe on both edges."
            }
            Self::HalfwayDelay => {
                "A wire’s own RC counts 0.38 times, and a resistance times what lies beyond it 0.69 times."
            }
            Self::Activity => {
                "Find the chance P that the node is 1. It rises in P(1 − P) of the cycles."
            }
            Self::Parasitic => {
                "p is the width on the gate’s output, over that on an inverter’s which is as strong."
            }
            Self::Cin | Self::Size if has_wires => {
                "At its best size, a gate’s C_{in} costs the stage before as much as its resistance costs its own."
            }
            Self::Cin | Self::Size => "Work back from the load: C_{in} = g·b·C_{next}/f.",
            Self::PmosWidth | Self::NmosWidth => {
                "Share the gate’s C_{in} in the ratio of its widths at unit drive."
            }
        }
    }

    pub(super) fn quantity(self) -> Quantity {
        match self {
            Self::Delay
            | Self::LeDelay
            | Self::BestDelay
            | Self::StageDelay
            | Self::HalfwayDelay => Quantity::Time,
            Self::Power => Quantity::Power,
            Self::RingFrequency => Quantity::Frequency,
            Self::WireResistance => Quantity::Resistance,
            Self::Cin | Self::WireCapacitance => Quantity::Capacitance,
            Self::Size => Quantity::Size,
            _ => Quantity::Ratio,
        }
    }
}

impl Ask {
    /// In rich text.
    pub fn label(self, analysis: &Analysis) -> String {
        match (self.asked, self.stage) {
            (Asked::Delay, _) if analysis.has_free_gates() => "Least delay".into(),
            (asked, Some(_)) if analysis.stage_count() == 1 => asked.name().into(),
            (asked, Some(stage)) => format!("{} of gate {}", asked.name(), stage + 1),
            (asked, None) => asked.name().into(),
        }
    }

    /// In ps, fF, Ω, MHz or µW, if it has a unit. None if the design has no such result.
    pub fn value(self, analysis: &Analysis) -> Option<f64> {
        let stage = self.stage.unwrap_or(0);
        let sized = analysis.sizing.ule.stages.get(stage)?;
        let efforts = PathEfforts::new(analysis);
        let counts =
            if self.asked.is_about_stage_count() { analysis.stage_counts() } else { Vec::new() };
        let best = StageCount::best(&counts);
        let design = &analysis.design;
        let drawn = &design.stages[stage];
        let wire = drawn.wire.map(|wire| design.technology.wire_rc(Some(wire)));
        let edge_g = |edge| {
            design
                .has_unlike_edges()
                .then(|| design.technology.edge_effort(&drawn.gate, drawn.pin, edge).g)
        };
        let power = || design.has_activity().then(|| Power::of_path(analysis));
        let value = match self.asked {
            Asked::RisingEffort => edge_g(Edge::Rise)?,
            Asked::FallingEffort => edge_g(Edge::Fall)?,
            Asked::WireResistance => wire?.r_ohm,
            Asked::WireCapacitance => wire?.c_ff,
            Asked::HalfwayDelay => {
                let circuit = drawn.has_wire().then(|| StageCircuit::new(analysis, stage))?;
                circuit.delays_ps(Convention::Halfway)[circuit.tree.next()?]
            }
            Asked::Activity => power()?.nodes[stage].activity,
            Asked::Power => power().and_then(|power| power.power_uw(power.energy_fj()))?,
            Asked::RingFrequency => analysis.ring_frequency_mhz()?,
            Asked::PathLogicalEffort => efforts.log_g.exp(),
            Asked::Branching => efforts.log_b.exp(),
            Asked::ElectricalEffort => efforts.log_h.exp(),
            Asked::PathEffort => efforts.log_path_effort().exp(),
            Asked::StageEffort => efforts.stage_effort(analysis.stage_count()),
            Asked::PathParasitic => efforts.parasitic,
            Asked::Delay => analysis.sizing.ule.delay_ps,
            Asked::LeDelay => analysis.sizing.le.delay_ps,
            Asked::BestStages => best?.stages() as f64,
            Asked::BestStageEffort => efforts.stage_effort(best?.stages()),
            Asked::BestDelay => best?.delay_ps,
            Asked::LogicalEffort => efforts.terms[stage].g,
            Asked::Parasitic => efforts.terms[stage].p,
            Asked::Cin => sized.cin_ff,
            Asked::Size => sized.size,
            Asked::PmosWidth => analysis.widths(stage, sized.size)?.pmos,
            Asked::NmosWidth => analysis.widths(stage, sized.size)?.nmos,
            Asked::StageDelay => sized.delay_ps,
        };
        value.is_finite().then_some(value)
    }

    pub(super) fn shown(self, value: f64, units: &Units) -> String {
        match self.asked.quantity() {
            Quantity::Ratio => effort(value),
            quantity => units.figure(quantity, value),
        }
    }
}

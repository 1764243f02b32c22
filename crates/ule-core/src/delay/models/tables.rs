//! The non-linear delay model (NLDM) of a Liberty library: its tables of delay and slew.
//!
//! ```text
//! delay = cell_rise or cell_fall (input slew, Ceff) + the wire's delay
//! slew  = the driver's, as the wire degrades it
//! ```
//!
//! Ceff is the effective capacitance, the load that a cell feels through its wire's resistance.
//! `delay::ceff` finds it, and the wire's part, by the method of Dartu, Menezes and Pileggi (IEEE
//! Trans. CAD 15(5), 1996).

use crate::delay::arc::{Arc, ArcDelay};
use crate::delay::ceff::{Drive, Excess, PiModel};
use crate::delay::model::{About, DelayModel, Needs};
use crate::delay::pin::{CellPin, GatePin};
use crate::model::cells::Transition;
use crate::model::fit::Edge;

pub(super) struct Tables;
pub(super) const MODEL: Tables = Tables;

/// One arc of a cell, ready to be looked up.
pub struct CellArc<'a> {
    pub pin: &'a CellPin,
    /// With the cell's own output pin.
    pub net: PiModel,
    /// In this cell's measure.
    pub input_slew_ps: f64,
    /// How much later the input crosses this cell's threshold than its driver's.
    threshold_delay_ps: f64,
    from: Edge,
    to: Edge,
}

impl<'a> CellArc<'a> {
    /// None if the gate is not a cell.
    pub fn new(arc: &Arc<'a>) -> Option<Self> {
        let pin = arc.pin.cell.as_ref()?;
        let driver = arc.slews.thresholds.unwrap_or(pin.thresholds());
        let (threshold_delay_ps, input_slew_ps) =
            driver.seen_by(pin.thresholds(), arc.from, arc.slews.times_ps[arc.from]);
        let net = arc.load.of_cells[arc.to].with_near(pin.cell().cout_ff[arc.to]);
        Some(Self { pin, net, input_slew_ps, threshold_delay_ps, from: arc.from, to: arc.to })
    }

    /// A library may have several for one arc, each for some levels of the other inputs.
    pub fn transitions(&self) -> impl Iterator<Item = &'a Transition> + use<'a> {
        let edges = (self.from, self.to);
        self.pin
            .cell()
            .transitions
            .iter()
            .filter(move |transition| (transition.from, transition.to) == edges)
    }

    fn excess(&self, arc: &Arc, drive: Drive) -> Excess {
        let worst = 1.0 + self.pin.more_slew;
        let mut excess = Excess::of_load(self.net.total_ff, self.pin.cell().max_load_ff);
        excess.note_slew(worst * drive.near_slew_ps, self.pin.cell().max_output_slew_ps);
        excess.note_slew(worst * drive.far_slew_ps, arc.load.output_slew_limit_ps);
        excess.note_slew(
            self.pin.thresholds().ramp_ps(worst * drive.far_slew_ps),
            arc.load.ramp_limit_ps,
        );
        excess
    }
}

impl DelayModel for Tables {
    fn about(&self) -> About {
        About {
            key: "tables",
            title: "Cell tables",
            label: "the cell tables",
            summary: "A Liberty library's tables (NLDM)",
            needs: Needs::Cells,
            has_slew: true,
        }
    }

    fn has_arc(&self, pin: &GatePin, from: Edge, to: Edge) -> bool {
        let mut transitions = pin.cell.iter().flat_map(|pin| &pin.cell().transitions);
        transitions.any(|transition| (transition.from, transition.to) == (from, to))
    }

    /// Where several tables apply, the slowest counts.
    fn delay(&self, arc: &Arc) -> ArcDelay {
        let mut slowest = ArcDelay::new(f64::NEG_INFINITY, 0.0);
        let Some(cell_arc) = CellArc::new(arc) else { return slowest };
        let felt = cell_arc.net.shielded(cell_arc.pin.shielded_ff);
        let is_taken = cell_arc.pin.inverts.is_none_or(|inverts| inverts == (arc.from != arc.to));
        for transition in cell_arc.transitions() {
            let drive = felt.driven(transition, cell_arc.input_slew_ps, cell_arc.pin.thresholds());
            if is_taken {
                slowest.delay_ps =
                    slowest.delay_ps.max(cell_arc.threshold_delay_ps + drive.delay_ps());
            }
            slowest.slew_ps = slowest.slew_ps.max(drive.far_slew_ps);
            slowest.excess = slowest.excess.worst(cell_arc.excess(arc, drive));
        }
        slowest
    }

    /// As in a timer with no constraints, an input switches at once.
    fn input_slew_ps(&self, _time_constant_ps: f64) -> f64 {
        0.0
    }
}

//! Delay calculation: the delay and the slew of each timing arc to a driver, and from it to its
//! sinks. A cell's NLDM tables are read at its net's Ceff, which `ule_core::delay::PiModel` finds.

use super::graph::Graph;
use super::loads::Load;
use super::state::{ArcKind, TimingArc};
use crate::block::constraints::Source;
use crate::block::ids::PinId;
use crate::constant_propagation::Passing;
use ule_core::delay::Output;
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges, Thresholds, Transition};

/// A slew keeps 13 bits, which is to about 0.01%, far finer than a table. A change then dies out
/// within a few gates, and yet an edit is timed exactly as from scratch.
fn coarse(slew_ps: f64) -> f64 {
    const DROPPED: u32 = f64::MANTISSA_DIGITS - 13;
    f64::from_bits((slew_ps.to_bits() + (1 << (DROPPED - 1))) >> DROPPED << DROPPED)
}

/// Why a driver's delays may be far from another timer's, or from the circuit's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    /// Its load or its input's slew is past the end of an NLDM table.
    BeyondTable,
    /// Its wire is slower, beside its edge, than the wire model is checked for.
    SlowWire,
    CeffNotConverged,
}

impl Doubt {
    pub const ALL: [Self; 3] = [Self::BeyondTable, Self::SlowWire, Self::CeffNotConverged];
}

/// A driver's arcs, and those of each of its sinks.
pub(super) struct NetDelays {
    pub arcs: Vec<TimingArc>,
    pub wires: Vec<Edges<Option<TimingArc>>>,
    pub load_ff: Edges<f64>,
    /// Whether each of `Doubt::ALL` holds.
    pub doubts: [bool; 3],
}

fn is_unsettled(outputs: &EarlyAndLate<Output>) -> bool {
    outputs.early.is_ceff_unsettled || outputs.late.is_ceff_unsettled
}

/// Gathers the arcs to a driver, and keeps its worst early and late slew for each edge, which are
/// the ones sent down the wire.
#[derive(Default)]
struct Gathered {
    arcs: Vec<TimingArc>,
    worst: Edges<Option<EarlyAndLate<Output>>>,
    doubts: [bool; 3],
}

impl Gathered {
    /// `slew_ps` is the input's, and `load` the net's, for a late signal.
    fn note_doubts(
        &mut self,
        transition: &Transition,
        slew_ps: f64,
        thresholds: Thresholds,
        load: &Load,
        outputs: &EarlyAndLate<Output>,
    ) {
        let net = &load.net;
        let [beyond_table, slow_wire, not_converged] = &mut self.doubts;
        *beyond_table |= transition.delay.is_beyond(slew_ps, net.total_ff);
        // Nearly all wires are quick, and need no second look at the table.
        *slow_wire |= !outputs.late.is_quick(net.elmore_ps)
            && !transition.slew.is_zero()
            && net.is_beyond_model(transition, slew_ps, thresholds);
        *not_converged |= is_unsettled(outputs);
    }

    fn add(
        &mut self,
        from: PinId,
        kind: ArcKind,
        (from_edge, to_edge): (Edge, Edge),
        outputs: EarlyAndLate<Output>,
    ) {
        let delay_ps = EarlyAndLate::new(|early_late| outputs[early_late].cell_ps);
        let slew_ps = EarlyAndLate::new(|early_late| coarse(outputs[early_late].slew_ps));
        let arc = TimingArc {
            from,
            kind,
            from_edge,
            to_edge,
            delay_ps,
            slew_ps,
            ceff_ff: outputs.late.ceff_ff,
        };
        let is_twin = |other: &&mut TimingArc| {
            (other.from, other.kind, other.from_edge, other.to_edge)
                == (from, kind, from_edge, to_edge)
        };
        match self.arcs.iter_mut().find(is_twin) {
            Some(twin) => {
                twin.delay_ps = EarlyAndLate::new(|early_late| {
                    early_late.worse(twin.delay_ps[early_late], delay_ps[early_late])
                });
                twin.slew_ps = EarlyAndLate::new(|early_late| {
                    early_late.worse(twin.slew_ps[early_late], slew_ps[early_late])
                });
            }
            None => self.arcs.push(arc),
        }
        let worst = self.worst[to_edge].get_or_insert(outputs);
        for early_late in EarlyLate::BOTH.into_iter() {
            if early_late.sign() * (outputs[early_late].slew_ps - worst[early_late].slew_ps) > 0.0 {
                worst[early_late] = outputs[early_late];
            }
        }
    }
}

impl Graph {
    /// `slews_ps` gives those at an input, which for a register's clock pin may be an ideal
    /// clock's.
    pub(super) fn delays(
        &self,
        driver: PinId,
        slews_ps: &dyn Fn(PinId, ArcKind) -> EarlyAndLate<Edges<f64>>,
    ) -> NetDelays {
        let (late, early, is_guessed) = self.loads(driver);
        let loads = EarlyAndLate { late: &late, early: early.as_ref().unwrap_or(&late) };
        let mut gathered = Gathered::default();
        let mut thresholds = None;
        if let Some((instance, place)) = self.block.place(driver) {
            let cell_thresholds = *thresholds.insert(self.block.kind(instance).cell.thresholds);
            for (from, arc, passing) in self.arcs_to(instance, place) {
                let kind = if arc.clock_edge.is_some() { ArcKind::Launch } else { ArcKind::Logic };
                let inputs_ps = slews_ps(from, kind);
                for transition in arc.transitions.iter().filter(|transition| {
                    passing != Passing::Only { inverts: transition.from == transition.to }
                }) {
                    let from_edge = arc.clock_edge.unwrap_or(transition.from);
                    let to = transition.to;
                    let output = |early_late: EarlyLate| {
                        loads[early_late][to].net.output(
                            transition,
                            inputs_ps[early_late][from_edge],
                            cell_thresholds,
                        )
                    };
                    let is_same =
                        early.is_none() && inputs_ps.early[from_edge] == inputs_ps.late[from_edge];
                    let outputs = if is_same {
                        EarlyAndLate::both(output(EarlyLate::Late))
                    } else {
                        EarlyAndLate::new(output)
                    };
                    gathered.note_doubts(
                        transition,
                        inputs_ps.late[from_edge],
                        cell_thresholds,
                        &late[to],
                        &outputs,
                    );
                    gathered.add(from, kind, (from_edge, to), outputs);
                }
            }
        } else {
            for edge in Edge::BOTH {
                let outputs = EarlyAndLate::new(|early_late| {
                    self.source_output(driver, early_late, edge, &loads[early_late][edge])
                });
                gathered.add(driver, ArcKind::Source, (edge, edge), outputs);
                gathered.doubts[Doubt::CeffNotConverged as usize] |= is_unsettled(&outputs);
            }
        }
        // So that cells of one family have their arcs in one order.
        gathered.arcs.sort_by_key(|arc| (arc.to_edge, arc.from, arc.from_edge));

        let wire = |sink: usize, pin: PinId, edge: Edge| {
            let outputs = gathered.worst[edge].as_ref().filter(|_| self.joins(driver, pin))?;
            let seen = EarlyAndLate::new(|early_late| {
                let elmore_ps = loads[early_late][edge].elmores_ps[sink];
                let is_bare = thresholds.is_none()
                    && !is_guessed
                    && !matches!(self.source(driver, early_late, edge), Some(Source::Cell { .. }));
                let sink =
                    self.block.pins[pin].instance.map(|id| self.block.kind(id).cell.thresholds);
                let (delay_ps, slew_ps) = match sink.filter(|_| is_bare) {
                    Some(sink) => from_a_port(outputs[early_late].slew_ps, elmore_ps, sink),
                    None => outputs[early_late].at_sink(elmore_ps),
                };
                let (later_ps, slew_ps) =
                    thresholds.zip(sink).map_or((0.0, slew_ps), |(of_driver, sink)| {
                        of_driver.seen_by(sink, edge, slew_ps)
                    });
                (delay_ps + later_ps, coarse(slew_ps))
            });
            let delay_ps = EarlyAndLate::new(|early_late| seen[early_late].0);
            let slew_ps = EarlyAndLate::new(|early_late| seen[early_late].1);
            Some(TimingArc {
                from: driver,
                kind: ArcKind::Wire,
                from_edge: edge,
                to_edge: edge,
                delay_ps,
                slew_ps,
                ceff_ff: 0.0,
            })
        };
        let sinks = self.block.sinks_of(driver).iter().enumerate();
        let wires = sinks.map(|(sink, tap)| Edges::new(|edge| wire(sink, tap.pin, edge))).collect();
        NetDelays {
            wires,
            arcs: gathered.arcs,
            doubts: gathered.doubts,
            load_ff: Edges::new(|edge| late[edge].net.total_ff),
        }
    }

    pub fn source(&self, port: PinId, early_late: EarlyLate, edge: Edge) -> Option<Source> {
        self.constraints.port_constraints[port].source[early_late][edge]
    }

    /// A driving cell adds only the delay that the port's load causes.
    fn source_output(&self, port: PinId, early_late: EarlyLate, edge: Edge, load: &Load) -> Output {
        let total_ff = load.net.total_ff;
        let sharp = Output::plain(0.0, 0.0, total_ff);
        match self.source(port, early_late, edge) {
            None => sharp,
            Some(Source::Slew(slew_ps)) => Output::plain(0.0, slew_ps, total_ff),
            Some(Source::Resistor { kohm }) => {
                Output::plain(kohm * total_ff, kohm * total_ff, total_ff)
            }
            Some(Source::Cell { cell, from, to, slews_ps }) => {
                let cell = &self.block.cells.types[cell].cell;
                let arcs = cell.arcs.iter().filter(|arc| {
                    from.is_none_or(|from| from == arc.from) && to.is_none_or(|to| to == arc.to)
                });
                let outputs = arcs
                    .flat_map(|arc| &arc.transitions)
                    .filter(|transition| transition.to == edge)
                    .map(|transition| {
                        let mut output =
                            load.net.output(transition, slews_ps[transition.from], cell.thresholds);
                        output.cell_ps -= transition.delay.at(slews_ps[transition.from], 0.0);
                        output
                    });
                outputs
                    .max_by(|a, b| {
                        (early_late.sign() * a.cell_ps).total_cmp(&(early_late.sign() * b.cell_ps))
                    })
                    .unwrap_or(sharp)
            }
        }
    }
}

/// With no cell to give a waveform, the wire's answer to a step is added to the port's slew. The
/// wire is taken as one pole, 1 − e^(−t/τ) with Elmore's τ, which crosses a half at τ·ln 2.
fn from_a_port(
    slew_ps: f64,
    elmore_ps: f64,
    Thresholds { lower, upper, derate, .. }: Thresholds,
) -> (f64, f64) {
    /// An upper threshold of 100% is never reached, so it counts as 99%.
    const LEAST_HEADROOM: f64 = 0.01;
    (
        std::f64::consts::LN_2 * elmore_ps,
        slew_ps + elmore_ps * ((1.0 - lower) / (1.0 - upper).max(LEAST_HEADROOM)).ln() / derate,
    )
}

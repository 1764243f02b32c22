//! The path on show, as the gates and the wires to draw.

use crate::drawing::block_path::{DrawnGate, DrawnSink, DrawnStage, Shape};
use std::collections::BTreeMap;
use ule_core::formats::number::{figure, signed};
use ule_core::model::{EarlyLate, RcTree, short_name};
use ule_sta::block::{ArcKind, InstanceId, PathPoint, PinId, Timer, slack_through_ps};

/// As many as fit under a wire.
const SINKS_DRAWN: usize = 3;
/// Of a longer path only the end is drawn. It is a judgement: beyond any real path, and it keeps
/// the drawing quick.
const STAGES_DRAWN: usize = 300;

pub(super) struct Drafter<'a> {
    pub timer: &'a Timer,
    pub early_late: EarlyLate,
    pub selected: Option<InstanceId>,
    /// Of the path's other sinks. Old ones only keep those in their order, and are not shown.
    pub slacks_ps: &'a BTreeMap<PinId, f64>,
    pub has_old_slacks: bool,
    /// The instances that have been drawn, by their numbers.
    pub gates: Vec<String>,
}

/// The places on a path at which they end.
fn wires_drawn(path: &[PathPoint]) -> Vec<usize> {
    let is_wire = |place: &usize| path[*place].arc.is_some_and(|arc| arc.kind == ArcKind::Wire);
    let mut wires: Vec<_> = (1..path.len()).filter(is_wire).collect();
    wires.split_off(wires.len().saturating_sub(STAGES_DRAWN))
}

pub(super) fn sink_slacks_ps(
    timer: &Timer,
    path: &[PathPoint],
    early_late: EarlyLate,
) -> BTreeMap<PinId, f64> {
    let taps =
        wires_drawn(path).into_iter().flat_map(|place| timer.block().sinks_of(path[place - 1].pin));
    let sinks: Vec<_> = taps.map(|tap| tap.pin).collect();
    let slack_ps = slack_through_ps(timer, sinks.clone(), early_late);
    sinks.into_iter().map(|pin| (pin, slack_ps(pin))).collect()
}

impl Drafter<'_> {
    fn gate(&mut self, pin: PinId) -> DrawnGate {
        let block = self.timer.block();
        let Some(id) = block.pins[pin].instance else {
            let cell = if block.pins[pin].is_driver { "input" } else { "output" }.into();
            return DrawnGate {
                number: None,
                name: block.pin_name(pin),
                cell,
                shape: None,
                remark: None,
                is_selected: false,
            };
        };
        let instance = &block.instances[id];
        let remark = match instance.given {
            None => Some("added".into()),
            Some(given) => (given != instance.cell)
                .then(|| format!("was {}", short_name(block.cell_name(given)))),
        };
        self.gates.push(instance.name.clone());
        let shape: Shape = block.kind(id).shape;
        let cell = short_name(block.cell_name(instance.cell)).into();
        DrawnGate {
            number: Some(self.gates.len() - 1),
            name: instance.name.clone(),
            cell,
            shape,
            remark,
            is_selected: self.selected == Some(id),
        }
    }

    /// `start_ps` is when the path entered the driver's cell.
    fn stage(&mut self, start_ps: f64, driver: &PathPoint, next: &PathPoint) -> DrawnStage {
        let (timer, block) = (self.timer, self.timer.block());
        let mut stage = bare(self.gate(driver.pin));
        stage.delay = format!("stage {} ps", figure(next.time_ps - start_ps));
        let Some(net) = block.pins[driver.pin].net else { return stage };
        let (wiring, sinks) = (timer.graph.wiring(net), &block.nets[net].sinks);
        let node = sinks
            .iter()
            .position(|tap| tap.pin == next.pin)
            .map_or(RcTree::ROOT, |place| wiring.nodes[place]);
        // The resistance that each node shares with the path.
        let shared_kohms = wiring.tree.elmore_of_ps([(node, 1.0)].into_iter());
        stage.wire_ff = wiring.tree.total_ff();
        stage.wire = match block.nets[net].wire {
            Some(_) => {
                format!("{} Ω\n{} fF", figure(1000.0 * shared_kohms[node]), figure(stage.wire_ff))
            }
            None => "unknown".into(),
        };
        let others = sinks.iter().zip(&wiring.nodes).filter(|(tap, _)| tap.pin != next.pin);
        let slack_of = |pin: PinId| self.slacks_ps.get(&pin).copied().unwrap_or(f64::INFINITY);
        let mut others: Vec<_> =
            others.map(|(tap, &node)| (slack_of(tap.pin), tap.pin, shared_kohms[node])).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let drawn = if others.len() > SINKS_DRAWN { SINKS_DRAWN - 1 } else { others.len() };
        stage.more_sinks = others.len() - drawn;
        for (slack_ps, pin, kohm) in others.into_iter().take(drawn) {
            let slack = match self.has_old_slacks {
                true => "…".into(),
                false if slack_ps.is_finite() => signed(slack_ps),
                false => "untimed".into(),
            };
            stage.sinks.push(DrawnSink {
                gate: self.gate(pin),
                share: kohm / shared_kohms[node].max(1e-12),
                slack,
                fails: slack_ps < 0.0,
            });
        }
        stage
    }

    pub fn stages(&mut self, path: &[PathPoint]) -> Vec<DrawnStage> {
        let stage = |&place: &usize| {
            let driver = &path[place - 1];
            let start_ps = place.checked_sub(2).map_or(
                driver.time_ps - driver.arc.map_or(0.0, |arc| arc.delay_ps[self.early_late]),
                |input| path[input].time_ps,
            );
            self.stage(start_ps, driver, &path[place])
        };
        let mut stages: Vec<_> = wires_drawn(path).iter().map(stage).collect();
        stages.extend(path.last().map(|end| bare(self.gate(end.pin))));
        stages
    }
}

fn bare(gate: DrawnGate) -> DrawnStage {
    DrawnStage {
        gate,
        delay: String::new(),
        wire: String::new(),
        wire_ff: 0.0,
        sinks: Vec::new(),
        more_sinks: 0,
    }
}

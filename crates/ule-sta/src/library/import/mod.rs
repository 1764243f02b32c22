//! From a reported path to a design.

mod arc;
mod fit;
mod notes;
mod roles;
mod route;
mod scale;

use super::Library;
use crate::formats::timing_report::ReportedPath;
use arc::{FittedStage, LoadSource};
use fit::Fitter;
use route::{Hop, Route};
use scale::Scale;
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::formats::text::shortened;
use ule_core::model::limits::MAX_NAME_CHARS;
use ule_core::model::{
    CellGate, Design, Gate, Origin, PinnedSize, Rc, ReportedSlack, Role, Stage, Wire,
};
use ule_core::timing::CellPath;

pub struct Imported {
    pub design: Design,
    /// For each stage.
    pub checks: Vec<StageCheck>,
    /// One of the report's units of time.
    pub time_unit_ps: f64,
}

/// A cell's delay in the report, beside its table's.
pub struct StageCheck {
    pub reported_ps: f64,
    pub table_ps: f64,
    /// False if its load, its input pin or a wire beside it was chosen to make the two agree. The
    /// table is read before any shielding.
    pub is_independent: bool,
}

impl Library {
    /// One path of a report. The others show which of its cells carry a clock or hold data back.
    pub fn import(&self, paths: &[ReportedPath], index: usize) -> Result<Imported> {
        let path = &paths[index];
        let route = Route::new(self, path)?;
        let scale = Scale::of(self, path, &route);
        let fitter = Fitter { library: self, route: &route, scale, is_hold: path.is_hold };
        let fitted = fitter.stages()?;
        let roles = roles::of(self, paths, path, &route);
        let mut stages: Vec<_> = route
            .hops
            .iter()
            .zip(&fitted)
            .zip(roles)
            .map(|((hop, fitted), role)| stage_of(hop, fitted, role))
            .collect();
        self.pin_shared_instances(&mut stages, &route);

        let first = &route.hops[0];
        let origin = Origin {
            reported_delay_ps: rounded(
                (route.last.time.value - route.first.time.value) * scale.time_ps,
                9,
            ),
            imported_delay_ps: 0.0,
            notes: notes::of(&fitter, path, &fitted),
            slack: path.slack.map(|slack| ReportedSlack {
                slack_ps: rounded(slack * scale.time_ps, 9),
                is_met: slack >= 0.0 && !path.is_violated,
                is_hold: path.is_hold,
            }),
            input_wire_ps: rounded(fitter.input_wire_ps(), 6),
            max_end_slew_ps: route.end_pin(self).and_then(|pin| pin.max_slew_ps),
            hides_wires: (1..fitted.len()).any(|index| {
                route.hops[index].input.is_none() && fitted[index].source == LoadSource::Missing
            }),
            borrowed_ps: rounded(path.borrowed.unwrap_or(0.0).max(0.0) * scale.time_ps, 9),
        };
        let mut design = Design {
            name: shortened(&format!("{} to {}", path.start, path.end), MAX_NAME_CHARS),
            input_slew_ps: Some(fitter.input_slew_ps()),
            input_edge: if stages[0].is_clocked() { first.output.edge } else { first.input_edge() },
            origin: Some(origin.clone()),
            ..Design::new(
                self.technology.clone(),
                stages,
                rounded(fitted[fitted.len() - 1].next_ff, 9),
            )
        }
        .validated()?;
        let timed = CellPath::new(&design)?;
        design.origin = Some(Origin { imported_delay_ps: timed.delay_ps(), ..origin });
        Ok(Imported { design, checks: checks(&fitted), time_unit_ps: scale.time_ps })
    }

    /// Two stages of one instance cannot be changed apart.
    fn pin_shared_instances(&self, stages: &mut [Stage], route: &Route) {
        for (index, pair) in route.hops.windows(2).enumerate() {
            if pair[0].output.is_beside(pair[1].output) {
                for stage in &mut stages[index..index + 2] {
                    stage.pinned = stage.cell_size(&self.technology).map(PinnedSize::Size);
                }
            }
        }
    }
}

fn stage_of(hop: &Hop, fitted: &FittedStage, role: Option<Role>) -> Stage {
    let transitions = &fitted.gate.cell().transitions;
    let goes_both_ways =
        transitions.iter().any(|t| t.from == t.to) && transitions.iter().any(|t| t.from != t.to);
    let gate = CellGate {
        instance: Some(hop.output.instance().to_owned()),
        was: Some(hop.output.cell.clone()),
        inverts: hop
            .input_edge()
            .zip(hop.output.edge)
            .map(|(from, to)| from != to)
            .filter(|_| goes_both_ways),
        role,
        net: hop.output.net.clone(),
        fanout: hop.output.fanout,
        ..fitted.gate.clone()
    };
    let stage = Stage::new(Gate::Cell(gate));
    let side_ff = rounded(fitted.side_ff, 4);
    if fitted.wire_kohm > 0.0 {
        Stage {
            wire: Some(Wire::Lumped(Rc {
                r_ohm: rounded(1000.0 * fitted.wire_kohm, 4),
                c_ff: side_ff,
            })),
            ..stage
        }
    } else {
        Stage { far_load_ff: side_ff, ..stage }
    }
}

fn checks(stages: &[FittedStage]) -> Vec<StageCheck> {
    let check = |(index, stage): (usize, &FittedStage)| StageCheck {
        reported_ps: stage.reported_ps,
        table_ps: stage.table_ps,
        is_independent: stage.source == LoadSource::Given
            && !stage.is_pin_guessed
            && !stages[index.saturating_sub(1)..=index].iter().any(|stage| stage.is_wire_guessed),
    };
    stages.iter().enumerate().map(check).collect()
}

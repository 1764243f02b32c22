//! What a change of cells on one path may do to the rest of its design.

use crate::advice::{Advice, HOLD_UNCHECKED, Relaxation};
use crate::cells::{Choices, totals};
use crate::ending;
use crate::tables::{disagreement, instance_name, warnings};
use ule_core::error::{Result, listed};
use ule_core::formats::number::{counted, figure};
use ule_core::formats::units::Units;
use ule_core::model::{Edges, Member, Origin};
use ule_core::solve::cells::{BEAM, with_members};
use ule_core::timing::{CellPath, Signals};
use ule_core::warning::{Warning, WarningKind};

/// Changes below this share are not worth a word. A judgement, to keep the warnings few.
const NEGLIGIBLE: f64 = 0.005;
/// Nor is a load below this share of a cell's own input, by the same judgement.
const NEGLIGIBLE_LOAD: f64 = 0.05;
/// A delay that differs by this share can be seen to differ in the table of methods.
const VISIBLE: f64 = 1e-4;
/// How many nets that gain load but switch sooner are named: enough for examples, in one sentence.
const LOADED_NAMED: usize = 3;

/// What the report says of the path's slack, where that means that no change is called for.
pub fn verdict(origin: &Origin, units: &Units) -> Option<String> {
    let slack = origin.slack?;
    let margin = units.delay(slack.slack_ps.abs());
    match (slack.is_hold, slack.is_met) {
        (false, true) if origin.borrowed_ps > 0.0 => Some(format!(
            "The report shows that this path already meets timing, but only by borrowing {} at its latch. A faster path gives that back to the paths after it.",
            units.delay(origin.borrowed_ps)
        )),
        (false, true) => Some(format!(
            "The report shows that this path already meets timing, with {margin} to spare. It needs no change."
        )),
        (false, false) => None,
        (true, true) => Some(format!(
            "This is a hold path, and it already meets timing, with {margin} to spare. Faster cells would use that up."
        )),
        (true, false) => Some(format!(
            "This is a hold path that fails by {margin}. It needs more delay, and faster cells would make it worse."
        )),
    }
}

/// One stage, with the cell that its design has and with the chosen one.
struct Change<'a> {
    stage: usize,
    name: String,
    old: &'a Member,
    new: &'a Member,
    /// What its net gains in load, and how much later the net switches.
    more_load_ff: f64,
    later_ps: f64,
    old_arrival_ps: f64,
}

impl Choices {
    pub fn advice(&self, units: &Units) -> Result<Advice> {
        let drawn = CellPath::new(&self.all[0].design)?;
        let chosen = CellPath::new(&self.chosen().design)?;
        // The changes are from the cells that the design really has, whatever has been applied
        // since.
        let original = with_members(
            drawn.design,
            &drawn.gates.iter().map(|gate| gate.original()).collect::<Vec<_>>(),
        );
        let original = CellPath::new(&original)?;
        let mut advice = Advice {
            verdict: drawn.design.origin.as_ref().and_then(|origin| verdict(origin, units)),
            notes: vec![self.chosen().totals.change_from(totals(&original))],
            ..Advice::default()
        };
        if self.is_applied_chosen() {
            let [from, to] = [&original, &chosen].map(|path| units.delay(path.delay_ps()));
            let outcome =
                format!("With the cells that were applied, the path goes from {from} to {to}.");
            if chosen.delay_ps() > original.delay_ps() {
                advice.warnings.push(WarningKind::Caveat.saying(outcome));
            } else {
                advice.notes.push(outcome);
            }
        }
        self.name_kept_cells(&chosen, &mut advice);
        if drawn.gates.iter().any(|gate| gate.was.is_some()) {
            self.warn_of_the_unseen(&original, &chosen, units, &mut advice);
        }
        if self.is_added.contains(&true)
            || (0..drawn.gates.len()).any(|stage| drawn.is_added(stage))
        {
            advice
                .warnings
                .push(WarningKind::Caveat.saying("The Tcl only names the new buffers. Its other changes count on them, so add them too."));
        }
        if self.chosen().delay_ps > self.all[0].delay_ps && self.all[0].breaks_limit {
            advice.warnings.push(WarningKind::Caveat.saying(
                "The cells as drawn violate a design rule, and fixing that makes the path slower.",
            ));
        }
        self.speak_of_the_beam(&mut advice);
        advice.warnings.extend(ending::of_buffers(self.buffer_limits));
        advice.warnings.extend(drawn.design.origin.as_ref().and_then(disagreement));
        advice.warnings.extend(warnings(chosen.design, &chosen.graph, units));
        let faster = |delay_ps: Option<f64>| {
            delay_ps
                .filter(|&delay_ps| delay_ps < self.best().delay_ps * (1.0 - NEGLIGIBLE))
                .map(|ps| units.delay(ps))
        };
        let rival = self.all[1..].iter().find(|choice| {
            !choice.breaks_limit && choice.delay_ps < self.best().delay_ps * (1.0 - VISIBLE)
        });
        if let Some(rival) = rival {
            advice.suggest(Relaxation::SharedNets, format!("“{}” is faster here, but gains too little for the shared nets that it delays, or the register that it changes.", rival.name));
        }
        if let Some(delay) = faster(self.any_vt_ps) {
            advice.suggest(Relaxation::KeptCells, format!("Each cell keeps its threshold (Vt). If you allow changes to that, the path can take {delay}."));
        }
        if let Some(delay) = faster(self.alone_ps) {
            let cause = match drawn.gates.iter().all(|gate| gate.fanout.is_some()) {
                true => "they delay shared nets",
                false => "they delay nets that may be shared; a report with fan-outs would tell",
            };
            advice.suggest(Relaxation::SharedNets, format!("Faster cells were passed over, as {cause}. If you ignore those nets, the path can take {delay}."));
        }
        Ok(advice)
    }

    /// Most real paths overflow the full beam and lose nothing by it, so that is only a note.
    fn speak_of_the_beam(&self, advice: &mut Advice) {
        if self.beam_ending.has_converged() {
            return;
        }
        if self.beam == BEAM {
            advice.notes.push(format!(
                "The search followed the {BEAM} most promising ways to each cell, so these are the best cells that it found, and are not proven best."
            ));
        } else {
            advice.warnings.push(WarningKind::NotConverged.saying(format!(
                "The path has so many choices that the search followed only {} to each cell, and not the usual {BEAM}. Faster cells may exist.",
                counted(self.beam, "way")
            )));
        }
    }

    fn name_kept_cells(&self, chosen: &CellPath, advice: &mut Advice) {
        let arcs = &chosen.graph.timed_arcs()[chosen.design.input_edge.unwrap_or_default()];
        let total_ps: f64 = arcs.iter().map(|arc| arc.delay_ps).sum();
        let kept = chosen.gates.iter().zip(arcs).enumerate().filter_map(|(stage, (&gate, arc))| {
            Some((
                self.rules.freedom.keeps(gate)?,
                gate,
                instance_name(chosen, stage),
                arc.delay_ps / total_ps.max(1e-9),
            ))
        });
        advice.name_kept_cells(&kept.collect::<Vec<_>>(), "the path’s delay");
    }

    fn changes<'a>(&self, original: &CellPath<'a>, chosen: &CellPath<'a>) -> Vec<Change<'a>> {
        let old_members = original.members();
        let new_members = chosen.members();
        let places: Vec<_> =
            (0..new_members.len()).filter(|&place| !self.is_added[place]).collect();
        let later_ps = |new: &Signals, old: &Signals| {
            Edges::new(|edge| new.delays_ps()[edge] - old.delays_ps()[edge]).most()
        };
        let change = |(stage, &place): (usize, &usize)| {
            // The other sinks may lie beyond any buffers that are added to the net.
            let far_place = places.get(stage + 1).map_or(new_members.len(), |next| *next) - 1;
            let next_ff = |path: &CellPath, next: usize| {
                path.gates.get(next).map_or(0.0, |gate| gate.cell().cin_ff.mean())
            };
            Change {
                stage,
                name: instance_name(original, stage),
                old: original.cell(stage, old_members[stage]),
                new: chosen.cell(place, new_members[place]),
                more_load_ff: next_ff(chosen, far_place + 1) - next_ff(original, stage + 1),
                later_ps: later_ps(chosen.signals(far_place), original.signals(stage)),
                old_arrival_ps: original.signals(stage).path_delay_ps(original.design),
            }
        };
        places.iter().enumerate().map(change).collect()
    }

    /// The paths that the changes touch, and that are not in view.
    fn warn_of_the_unseen(
        &self,
        original: &CellPath,
        chosen: &CellPath,
        units: &Units,
        advice: &mut Advice,
    ) {
        let changes = self.changes(original, chosen);
        let changed: Vec<_> =
            changes.iter().filter(|change| change.old.name != change.new.name).collect();
        if changed.is_empty() && !self.is_added.contains(&true) {
            return;
        }
        let warnings = &mut advice.warnings;
        if original.design.origin.as_ref().is_some_and(|origin| origin.hides_wires) {
            warnings.push(
                WarningKind::Assumed.saying("The report has no loads and no input pins, so the loads are guessed and no wire’s resistance is seen. Behind a long wire, a larger cell can make the path slower. Report with the input pins, capacitance, slew and fan-out."),
            );
        }
        let shared = shared_nets(original, &changes, units);
        if !shared.is_empty() {
            advice.relaxations.insert(Relaxation::SharedNets);
        }
        warnings.extend(shared);
        let family = |change: &Change| &original.gates[change.stage].family;
        if let Some(launch) = changed.iter().find(|change| family(change).is_clocked) {
            warnings.push(WarningKind::NotTimed.saying(format!(
                "The setup and hold times of {} change with its cell, and the paths into it were not timed.",
                launch.name
            )));
        }
        let with_side_inputs = changed
            .iter()
            .filter(|change| !family(change).ties.is_empty() && !family(change).is_clocked);
        let side = listed(with_side_inputs.map(|change| &change.name));
        if !side.is_empty() {
            warnings.push(WarningKind::NotTimed.saying(format!("These changed cells have other inputs, whose paths were not timed: {side}. A larger cell loads those nets more, and a smaller one slows those paths.")));
        }
        let other_outputs = listed(changed.iter().flat_map(|change| {
            family(change).other_outputs.iter().map(|output| format!("{}/{output}", change.name))
        }));
        if !other_outputs.is_empty() {
            warnings.push(WarningKind::NotTimed.saying(format!("These other outputs of changed cells were not timed, and may be slower if they are in use: {other_outputs}.")));
        }
        if chosen.delay_ps() < original.delay_ps() {
            warnings.push(WarningKind::NotTimed.saying(HOLD_UNCHECKED));
        }
    }
}

fn shared_nets(original: &CellPath, changes: &[Change], units: &Units) -> Vec<Warning> {
    let is_harmed = |change: &&Change| {
        original.design.stages[change.stage].may_have_other_sinks()
            && (change.more_load_ff > NEGLIGIBLE_LOAD * change.old.cin_ff.mean()
                || change.later_ps > NEGLIGIBLE * change.old_arrival_ps)
    };
    let mut harmed: Vec<_> = changes.iter().filter(is_harmed).collect();
    harmed.sort_by(|a, b| b.later_ps.total_cmp(&a.later_ps));
    let describe = |change: &&Change| {
        let gate = original.gates[change.stage];
        let net = gate.net.as_ref().map_or_else(
            || format!("the net after {}", change.name),
            |net| format!("{net} after {}", change.name),
        );
        let load =
            (change.more_load_ff > 0.0).then(|| format!("{} fF more", figure(change.more_load_ff)));
        let time = format!(
            "{} {}",
            units.delay(change.later_ps.abs()),
            if change.later_ps > 0.0 { "later" } else { "sooner" }
        );
        format!("{net} ({})", load.into_iter().chain([time]).collect::<Vec<_>>().join(", "))
    };
    let (known, unknown): (Vec<_>, Vec<_>) =
        harmed.into_iter().partition(|change| original.gates[change.stage].fanout.is_some());
    let sentence = |(changes, have): (Vec<&Change>, &str)| {
        let (later, loaded): (Vec<_>, Vec<_>) =
            changes.into_iter().partition(|change| change.later_ps > 0.0);
        // A net that switches sooner harms no setup path through it, so a few of those are enough.
        let named =
            later.iter().chain(loaded.iter().take(LOADED_NAMED)).map(describe).collect::<Vec<_>>();
        let rest = match loaded.len().saturating_sub(LOADED_NAMED) {
            0 => String::new(),
            count => format!("; and {count} more that switch sooner"),
        };
        (!named.is_empty()).then(|| {
            WarningKind::NotTimed.saying(format!(
                "The changes load or delay shared nets, which {have} other sinks: {}{rest}. The paths through those sinks were not timed, nor their limits on slew checked, and may fail. Time the whole design before you keep the changes.",
                named.join("; ")
            ))
        })
    };
    [(known, "have"), (unknown, "may have")].into_iter().filter_map(sentence).collect()
}

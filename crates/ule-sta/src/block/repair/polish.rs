//! Tries changes one at a time on the full timer, and keeps each that it agrees with.

use super::buffering;
use super::buffering::Proposal;
use super::search::{Merit, Search};
use super::sizing::Gate;
use crate::block::ids::{CellId, InstanceId, NetId};

/// A gate is tried with this many of its likeliest cells.
const CELLS_TRIED: usize = 3;
/// The prices may be wrong by this share of the span, so a change that seems to lose less is still
/// tried.
const DOUBT: f64 = 0.01;

enum Trial {
    Swap(InstanceId, CellId),
    Add(NetId, Proposal),
    Remove(NetId, String),
}

impl Search<'_> {
    /// What the prices favour, or nearly, on the paths that fall short. The likeliest comes first.
    fn gains(&mut self) -> Vec<Trial> {
        let (_, slacks, prices) = self.learn(true);
        let (timer, guards, block) = (&*self.timer, &self.guards, self.timer.block());
        let is_short = |net: NetId| {
            let drive = &prices.nets[net];
            let is_late = block.nets[net]
                .drivers
                .iter()
                .any(|tap| slacks.of_pin_ps(tap.pin) < guards.target_ps);
            is_late || drive.slew_share.max(drive.load_share()) > 0.99
        };
        let mut trials = Vec::new();
        for id in block
            .instance_ids()
            .filter(|&id| block.pins_of(id).filter_map(|pin| block.pins[pin].net).any(is_short))
        {
            let gate = Gate::new(timer, &prices, guards, id);
            let now = block.instances[id].cell;
            let others = guards.choices(timer, id).into_iter().filter(|&cell| cell != now);
            let now_ps = gate.with(now).cost_ps;
            let mut gains: Vec<_> = others
                .map(|cell| (now_ps - gate.with(cell).cost_ps, Trial::Swap(id, cell)))
                .collect();
            gains.sort_by(|a, b| b.0.total_cmp(&a.0));
            trials.extend(gains.into_iter().take(CELLS_TRIED));
        }
        for net in block
            .net_ids()
            .filter(|&net| is_short(net) && buffering::is_promising(timer, &prices, guards, net))
        {
            trials.extend(
                buffering::propose(timer, &prices, guards, net)
                    .map(|own| (own.gain_ps, Trial::Add(net, own))),
            );
        }
        trials.retain(|(gain_ps, _)| *gain_ps > -DOUBT * guards.span_ps);
        trials.sort_by(|a, b| b.0.total_cmp(&a.0));
        trials.into_iter().map(|(_, trial)| trial).collect()
    }

    /// Each change taken back, and each cell one step smaller. What the prices would miss least
    /// comes first.
    fn savings(&mut self) -> Vec<Trial> {
        let (_, _, prices) = self.learn(false);
        let (timer, guards, block) = (&*self.timer, &self.guards, self.timer.block());
        let mut trials = Vec::new();
        for id in block.instance_ids() {
            let instance = &block.instances[id];
            let cost_ps = |cell: CellId| guards.area_cost_ps(timer, id, cell);
            let cheaper: Vec<_> = guards
                .choices(timer, id)
                .into_iter()
                .filter(|&cell| cost_ps(cell) < cost_ps(instance.cell))
                .collect();
            if !cheaper.is_empty() {
                let gate = Gate::new(timer, &prices, guards, id);
                let now_ps = gate.with(instance.cell).cost_ps;
                let mut gains: Vec<_> = cheaper
                    .into_iter()
                    .map(|cell| (now_ps - gate.with(cell).cost_ps, Trial::Swap(id, cell)))
                    .collect();
                gains.sort_by(|a, b| b.0.total_cmp(&a.0));
                trials.extend(gains.into_iter().take(2));
            }
            if let Some(whole) = block
                .buffer(id)
                .and_then(|_| block.whole_net(instance.first_pin))
                .filter(|&net| guards.takes_buffers[net])
            {
                trials.push((
                    buffering::gain_without_ps(timer, &prices, guards, id),
                    Trial::Remove(whole, instance.name.clone()),
                ));
            }
        }
        trials.sort_by(|a, b| b.0.total_cmp(&a.0));
        trials.into_iter().map(|(_, trial)| trial).collect()
    }

    /// Makes a change, and takes it back unless the merit is then better than `merit`. Gives the
    /// new merit if it is.
    fn attempt(&mut self, trial: Trial, merit: Merit, area_ps: &mut f64) -> Option<Merit> {
        let cost_ps = |own: &Self, id: InstanceId| {
            own.guards.area_cost_ps(own.timer, id, own.timer.block().instances[id].cell)
        };
        let mut judged = |own: &mut Self, more_ps: f64| {
            own.timer.update();
            let found = Some(own.merit_with(*area_ps + more_ps))
                .filter(|found| *found < merit && own.guards.are_kept(own.timer))?;
            *area_ps += more_ps;
            Some(found)
        };
        match trial {
            Trial::Swap(id, cell) => {
                let was = Some(&self.timer.block().instances[id])
                    .filter(|own| !own.is_removed && own.cell != cell)?
                    .cell;
                let more_ps = self.guards.area_cost_ps(self.timer, id, cell) - cost_ps(self, id);
                self.timer.set_cell(id, cell);
                let found = judged(self, more_ps);
                self.timer.set_cell(id, if found.is_some() { cell } else { was });
                found
            }
            Trial::Add(net, proposal) => {
                let id = buffering::add(self.timer, net, proposal)?;
                let found = judged(self, cost_ps(self, id));
                if found.is_none() {
                    self.timer.remove_buffer(id);
                }
                found
            }
            Trial::Remove(whole, name) => {
                let id = self.timer.block().instance_called(&name)?;
                let (before, less_ps) = (self.timer.block().buffers_on(whole), cost_ps(self, id));
                self.timer.remove_buffer(id);
                let found = judged(self, -less_ps);
                if found.is_none() {
                    self.timer.set_buffers(whole, &before);
                }
                found
            }
        }
    }

    /// Stops once the timer has visited `most_visits` pins. Gives how many changes were kept.
    pub(crate) fn polish(&mut self, saves_area: bool, most_visits: usize) -> usize {
        let trials = if saves_area { self.savings() } else { self.gains() };
        let last_visit = self.timer.visits + most_visits;
        let mut merit = self.merit();
        let mut area_ps = merit.cost_ps - self.guards.shortfall_ps(self.timer);
        let mut kept = 0;
        for trial in trials {
            if self.timer.visits > last_visit || (!saves_area && !merit.falls_short) {
                break;
            }
            if let Some(better) = self.attempt(trial, merit, &mut area_ps) {
                (merit, kept) = (better, kept + 1);
            }
        }
        self.timer.update();
        self.keep_if_best();
        kept
    }
}

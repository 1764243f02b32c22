//! What a repair may change, what it must not make worse, and how it scores the rest.

use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::timer::Timer;
use std::collections::BTreeMap;
use ule_core::model::EarlyLate;

/// Another timer may differ from ours by about this share of the period, or of a limit.
const SLACK_MARGIN: f64 = 0.003;
const LIMIT_MARGIN: f64 = 0.005;
/// A search steers this far clear of a limit.
const LIMIT_AIM: f64 = 0.96;
/// A limit that is broken already, and cannot be mended, may be passed by this much more if that
/// buys slack.
const WORSE_BY: f64 = 1.5;
/// A hold slack that fails already may move by this much, which is rounding.
const HOLD_NOISE_PS: f64 = 0.02;
/// The score is the worst slack, and this share of the total.
pub(super) const TOTAL_WEIGHT: f64 = 0.03;
/// In spans.
const SOFTNESS: f64 = 0.04;
/// Doubling the block's area must gain this share of its span.
const AREA_WORTH: f64 = 0.03;
/// What being past a limit by all of it costs, in spans.
const LIMIT_WORTH: f64 = 50.0;

#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct RepairOptions {
    pub adds_buffers: bool,
    /// It makes cells smaller where there is slack to spare.
    pub recovers_area: bool,
}

#[derive(Clone)]
pub(super) struct Guards {
    pub options: RepairOptions,
    /// The longest that a checked path is allowed, or takes. It is the scale of all times.
    pub span_ps: f64,
    /// The slack that is aimed for.
    pub target_ps: f64,
    pub ps_per_area: f64,
    /// A path that slows by this much gains e times its weight.
    softness_ps: f64,

    /// By instance: its cell at the start, and whether it must stay so.
    pub start_cells: Vec<CellId>,
    pub is_fixed: Vec<bool>,
    /// By the netlist's own net.
    pub takes_buffers: Vec<bool>,
    /// By endpoint: the least hold slack that it may have.
    hold_floors_ps: Vec<f64>,
    start_shares: BTreeMap<(PinId, Limit), f64>,
    /// By the netlist's own net, the share of a limit that costs nothing, where that is more than
    /// usual.
    free_shares: BTreeMap<(NetId, Limit), f64>,
    /// No result may be worse than this.
    pub least: Standing,
}

/// Something that a repair has broken.
#[derive(Debug, Clone, Copy)]
pub(super) enum Fault {
    Hold(PinId),
    Limit(PinId),
}

/// The worst setup slack, and the total.
#[derive(Debug, Clone, Copy)]
pub(super) struct Standing {
    pub worst_ps: f64,
    total_ps: f64,
}

impl Standing {
    pub fn of(timer: &Timer) -> Self {
        let summary = timer.summary();
        Self { worst_ps: summary.wns_ps.late.unwrap_or(0.0), total_ps: summary.tns_ps.late }
    }

    pub fn matches(self, other: Self) -> bool {
        self.worst_ps >= other.worst_ps && self.total_ps >= other.total_ps
    }
}

impl Guards {
    pub fn new(timer: &Timer, options: RepairOptions) -> Self {
        let (block, constraints) = (timer.block(), &timer.graph.constraints);
        let worst = timer
            .endpoints
            .iter()
            .filter_map(|end| end.worst.late)
            .min_by(|a, b| a.slack_ps.total_cmp(&b.slack_ps));
        let period_ps = worst
            .and_then(|own| own.capture)
            .map_or(0.0, |own| constraints.clocks[own.clock.clock].period_ps);
        let span_ps = worst
            .map_or(1000.0, |own| {
                own.arrival.time_ps.max(-own.slack_ps).max(period_ps.min(2.0 * own.arrival.time_ps))
            })
            .max(1.0);
        let margin_ps =
            SLACK_MARGIN * if period_ps > 0.0 { period_ps.min(span_ps) } else { span_ps };
        let start = Standing::of(timer);
        let is_fixed = |id: InstanceId| {
            constraints.kept_instances.contains(&id)
                || block
                    .outputs_of(id)
                    .any(|pin| timer.carries_clock(pin) || block.drivers_of(pin).len() > 1)
        };
        let takes_buffers = |net: NetId| {
            let is_plain = matches!(block.nets[net].drivers[..], [only] if !timer.carries_clock(only.pin) && !timer.graph.is_quiet(only.pin));
            options.adds_buffers
                && is_plain
                && !constraints.kept_nets.contains(&net)
                && !block.labels[net].is_open_ended
        };
        let takes_buffers: Vec<_> = block.net_ids().map(takes_buffers).collect();
        let (mut free_shares, mut has_limit_to_mend) = (BTreeMap::new(), false);
        for (&(pin, limit), &share) in &timer.near_limits {
            let Some(net) = block.whole_net(pin) else { continue };
            let is_to_be_mended =
                share > 1.0 - LIMIT_MARGIN && takes_buffers[net] && limit != Limit::Fanout;
            has_limit_to_mend |= is_to_be_mended && share > 1.0;
            let free = free_shares.entry((net, limit)).or_insert(LIMIT_AIM);
            *free = if is_to_be_mended {
                *free
            } else {
                free.max(if share > 1.0 { WORSE_BY * share } else { share })
            };
        }
        let floor_ps = |slack_ps: f64| {
            if slack_ps < 0.0 {
                slack_ps - HOLD_NOISE_PS
            } else {
                (slack_ps - HOLD_NOISE_PS).clamp(0.0, margin_ps)
            }
        };
        Self {
            options,
            span_ps,
            target_ps: if start.worst_ps < 0.0 { margin_ps } else { margin_ps.min(start.worst_ps) },
            ps_per_area: AREA_WORTH * span_ps / block.area().max(1e-9),
            softness_ps: SOFTNESS * span_ps,

            start_cells: block.instances.iter().map(|instance| instance.cell).collect(),
            is_fixed: (0..block.instances.len()).map(InstanceId::new).map(is_fixed).collect(),
            takes_buffers,
            hold_floors_ps: timer
                .endpoints
                .iter()
                .map(|end| end.slack_ps(EarlyLate::Early).map_or(f64::MIN, floor_ps))
                .collect(),
            start_shares: timer.near_limits.clone(),
            free_shares,
            // Slack that is to spare may be spent on area, or on mending a limit.
            least: Standing {
                worst_ps: if options.recovers_area || has_limit_to_mend {
                    start.worst_ps.min(margin_ps)
                } else {
                    start.worst_ps
                },
                ..start
            },
        }
    }

    /// These with no slack to spend, if some could have gone on mending a limit.
    pub fn keeping_slack(&self, timer: &Timer) -> Option<Self> {
        let start = Standing::of(timer);
        (!self.options.recovers_area && self.least.worst_ps < start.worst_ps).then(|| Self {
            target_ps: start.worst_ps,
            least: start,
            ..self.clone()
        })
    }

    /// The cells that an instance may have, its own among them.
    pub fn choices(&self, timer: &Timer, id: InstanceId) -> Vec<CellId> {
        let instance = &timer.block().instances[id];
        if instance.is_removed || (instance.given.is_some() && self.is_fixed[id]) {
            return Vec::new();
        }
        let barred = &timer.graph.constraints.barred_cells;
        let sizes =
            timer.block().kind(id).sizes.iter().copied().filter(|cell| !barred.contains(cell));
        let mut choices: Vec<_> = sizes.collect();
        for own in [Some(instance.cell), instance.given.map(|_| self.start_cells[id])]
            .into_iter()
            .flatten()
        {
            choices.extend((!choices.contains(&own)).then_some(own));
        }
        choices
    }

    /// What a cell's area counts for. Unless area is to be recovered, only growth counts, and any
    /// change a little.
    pub fn area_cost_ps(&self, timer: &Timer, id: InstanceId, cell: CellId) -> f64 {
        /// Of the cell's area.
        const CHANGE: f64 = 0.05;
        let area = |cell: CellId| timer.block().cells.types[cell].cell.area;
        let start = timer.block().instances[id].given.map(|_| self.start_cells[id]);
        self.ps_per_area
            * match start {
                None => area(cell),
                Some(start) if start == cell => 0.0,
                Some(start) if self.options.recovers_area => {
                    area(cell) - (1.0 - CHANGE) * area(start)
                }
                Some(start) => (area(cell) - area(start)).max(0.0) + CHANGE * area(start),
            }
    }

    /// What a change of delay costs beyond its weight times itself, since a path gains weight as it
    /// slows.
    pub fn bend_ps(&self, more_ps: f64) -> f64 {
        self.softness_ps * (more_ps / self.softness_ps).min(40.0).exp_m1() - more_ps
    }

    /// For a part of a net that takes up this share of a limit.
    pub fn limit_cost_ps(&self, whole: NetId, limit: Limit, share: f64) -> f64 {
        if share <= LIMIT_AIM {
            return 0.0;
        }
        LIMIT_WORTH
            * self.span_ps
            * (share - self.free_shares.get(&(whole, limit)).copied().unwrap_or(LIMIT_AIM)).max(0.0)
    }

    pub fn faults<'a>(&'a self, timer: &'a Timer) -> impl Iterator<Item = Fault> + 'a {
        let holds = timer.endpoints.iter().zip(&self.hold_floors_ps);
        let holds = holds.filter(|(end, floor_ps)| {
            end.slack_ps(EarlyLate::Early).is_some_and(|slack_ps| slack_ps < **floor_ps)
        });
        let is_new = |(key, share): &(&(PinId, Limit), &f64)| {
            let is_added = timer.block().pins[key.0]
                .instance
                .is_some_and(|own| timer.block().instances[own].given.is_none());
            let start = self.start_shares.get(key).copied().filter(|_| !is_added).unwrap_or(0.0);
            // A buffer's pin may share a fault that its net had, while that is being mended.
            let had_fault = || {
                timer.block().whole_net(key.0).is_some_and(|net| self.had_fault(timer, net, key.1))
            };
            start <= 1.0 && **share > start.max(1.0 - LIMIT_MARGIN) && !(is_added && had_fault())
        };
        let limits =
            timer.near_limits.iter().filter(is_new).map(|(&(pin, _), _)| Fault::Limit(pin));
        holds.map(|(end, _)| Fault::Hold(end.pin)).chain(limits)
    }

    fn had_fault(&self, timer: &Timer, whole: NetId, limit: Limit) -> bool {
        let net = timer.block().given_net(whole);
        net.drivers
            .iter()
            .chain(&net.sinks)
            .any(|tap| self.start_shares.get(&(tap.pin, limit)).is_some_and(|share| *share > 1.0))
    }

    /// Whether it breaks nothing, and is no slower than at the start.
    pub fn are_kept(&self, timer: &Timer) -> bool {
        let count = |shares: &BTreeMap<(PinId, Limit), f64>, limit: Limit| {
            shares.iter().filter(|(key, share)| key.1 == limit && **share > 1.0).count()
        };
        Standing::of(timer).matches(self.least)
            && self.faults(timer).next().is_none()
            && Limit::ALL
                .into_iter()
                .all(|limit| count(&timer.near_limits, limit) <= count(&self.start_shares, limit))
    }

    /// How far the slacks and the limits are from their aims, in ps. It is zero once they are met.
    pub fn shortfall_ps(&self, timer: &Timer) -> f64 {
        let lacks_ps = timer
            .endpoints
            .iter()
            .filter_map(|end| end.slack_ps(EarlyLate::Late))
            .map(|slack_ps| (self.target_ps - slack_ps).max(0.0));
        let (worst_ps, total_ps) = lacks_ps.fold((0.0, 0.0), |(worst_ps, total_ps), own_ps| {
            (own_ps.max(worst_ps), total_ps + own_ps)
        });
        let broken = timer.near_limits.iter().filter(|(_, share)| **share > 1.0 - LIMIT_MARGIN);
        let limits_ps = broken.filter_map(|(&(pin, limit), &share)| {
            Some(self.limit_cost_ps(timer.block().whole_net(pin)?, limit, share))
        });
        worst_ps + TOTAL_WEIGHT * total_ps + limits_ps.sum::<f64>()
    }
}

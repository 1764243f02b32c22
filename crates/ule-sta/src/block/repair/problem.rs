//! What a repair may change, what it must not make worse, and what it minimises.
//!
//! Every cost is in ps. A *share* of a design rule is a pin's slew, load or fan-out over its limit,
//! so a share above 1 is a violation.

use super::TINY;
use crate::block::constraints::Limit;
use crate::block::ids::{CellId, InstanceId, NetId, PinId};
use crate::block::timer::{Timer, TimingCheck};
use std::collections::BTreeMap;
use ule_core::model::EarlyLate;

/// The slack to aim for, as a share of the period, so that a timer which differs a little from
/// ours still finds timing met. More would cost area.
const SLACK_MARGIN: f64 = 0.003;
/// The same for a design rule: a pin that comes within this share of its limit counts as violating.
const LIMIT_MARGIN: f64 = 0.005;
/// A design rule starts to cost at this share. It is short of 1, since a sweep only estimates
/// slews. The timer must list a pin before that.
pub(super) const LIMIT_TARGET: f64 = 0.96;
const _: () = assert!(LIMIT_TARGET > crate::block::timer::NEAR_LIMIT);
/// A violation that was given, and that no buffer may fix, costs nothing until it is this many
/// times its given value. At 1, none of that net's sinks could grow. It is a price and no bound.
const FREE_WORSENING: f64 = 1.5;
/// A hold slack may fall by this much, so that rounding does not revert a change.
const HOLD_NOISE_PS: f64 = 0.02;

/// The cost has all of WNS and this share of TNS, so 33 endpoints weigh as much as the worst. At 0
/// only the worst path would improve; near 1, WNS would be traded for many small gains.
pub(super) const TNS_WEIGHT: f64 = 0.03;
/// Doubling the block's area must gain this share of the span. It is small, so that timing comes
/// first and area only stops changes that gain next to nothing.
const AREA_WEIGHT_IN_SPANS: f64 = 0.03;
/// Any change of cell costs this share of the given cell's area, which keeps the ECO short.
const CHANGE_COST: f64 = 0.05;
/// The cost of one whole limit of excess. So 2% of a limit costs a span, which outweighs any slack
/// that it could buy.
const VIOLATION_WEIGHT_IN_SPANS: f64 = 50.0;
/// The scale of `Problem::curvature_ps`. If it is larger, gates with slack all shrink at once and
/// their paths overshoot; if it is smaller, they hardly move.
const SOFTNESS_IN_SPANS: f64 = 0.04;
/// e^40 already rules a change out, and the cap keeps the cost finite.
const MOST_EXPONENT: f64 = 40.0;

/// The span of a block with no setup check. Every term of its cost then scales with the span, so
/// the value hardly matters.
const DEFAULT_SPAN_PS: f64 = 1000.0;
/// The span is a divisor.
const LEAST_SPAN_PS: f64 = 1.0;
/// A slow clock says nothing of the paths' delays, so its period counts only up to this many times
/// the worst path's arrival.
const MOST_PERIOD_IN_ARRIVALS: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct RepairOptions {
    pub adds_buffers: bool,
    /// It makes cells smaller where there is slack to spare.
    pub recovers_area: bool,
}

type Shares = BTreeMap<(PinId, Limit), f64>;

#[derive(Clone)]
pub(super) struct Problem {
    pub options: RepairOptions,
    /// About how long the worst path takes, or is allowed. It is the scale of all times, so that
    /// the same constants serve any process.
    pub span_ps: f64,
    pub target_slack_ps: f64,
    /// In ps for each unit of area.
    pub area_weight: f64,
    softness_ps: f64,

    /// By instance: its cell at the start, and whether it must keep that.
    pub start_cells: Vec<CellId>,
    pub is_frozen: Vec<bool>,
    /// By net of the given netlist.
    pub takes_buffers: Vec<bool>,
    /// By endpoint: the least hold slack that it may have.
    hold_floors_ps: Vec<f64>,
    start_shares: Shares,
    /// By net of the given netlist: the share that costs nothing, if not `LIMIT_TARGET`.
    free_shares: BTreeMap<(NetId, Limit), f64>,
    /// No result may be worse than this.
    setup_floor: SetupSummary,
}

/// One that the repair has caused, at this pin.
#[derive(Debug, Clone, Copy)]
pub(super) enum Violation {
    Hold(PinId),
    DesignRule(PinId),
}

#[derive(Debug, Clone, Copy)]
struct SetupSummary {
    /// Above zero if timing is met.
    wns_ps: f64,
    tns_ps: f64,
}

impl SetupSummary {
    fn of(timer: &Timer) -> Self {
        let summary = timer.summary();
        Self { wns_ps: summary.wns_ps.late.unwrap_or(0.0), tns_ps: summary.tns_ps.late }
    }

    fn is_no_worse_than(self, other: Self) -> bool {
        self.wns_ps >= other.wns_ps && self.tns_ps >= other.tns_ps
    }
}

pub(super) fn worst_setup_check(timer: &Timer) -> Option<TimingCheck> {
    let checks = timer.endpoints.iter().filter_map(|endpoint| endpoint.worst.late);
    checks.min_by(|a, b| a.slack_ps.total_cmp(&b.slack_ps))
}

/// The span, and the margin of slack.
fn time_scales_ps(timer: &Timer) -> (f64, f64) {
    let worst = worst_setup_check(timer);
    let period_ps = worst
        .and_then(|check| check.capture)
        .map_or(0.0, |capture| timer.graph.constraints.clocks[capture.clock.clock].period_ps);
    let span_of = |check: TimingCheck| {
        let arrival_ps = check.arrival.time_ps;
        arrival_ps.max(-check.slack_ps).max(period_ps.min(MOST_PERIOD_IN_ARRIVALS * arrival_ps))
    };
    let span_ps = worst.map_or(DEFAULT_SPAN_PS, span_of).max(LEAST_SPAN_PS);
    let margin_ps = SLACK_MARGIN * if period_ps > 0.0 { period_ps.min(span_ps) } else { span_ps };
    (span_ps, margin_ps)
}

/// It is `dont_touch`, or in the clock network, or shares a net with another driver.
fn must_keep_cell(timer: &Timer, id: InstanceId) -> bool {
    let block = timer.block();
    timer.graph.constraints.kept_instances.contains(&id)
        || block
            .outputs_of(id)
            .any(|pin| timer.carries_clock(pin) || block.drivers_of(pin).len() > 1)
}

fn may_be_buffered(timer: &Timer, net: NetId) -> bool {
    let block = timer.block();
    let [driver] = block.nets[net].drivers[..] else { return false };
    !timer.carries_clock(driver.pin)
        && !timer.graph.is_untimed(driver.pin)
        && !timer.graph.constraints.kept_nets.contains(&net)
        && !block.labels[net].is_open_ended
}

/// A failing endpoint may fail by no more. Any other may use its slack down to the margin.
fn hold_floor_ps(slack_ps: f64, margin_ps: f64) -> f64 {
    if slack_ps < 0.0 {
        slack_ps - HOLD_NOISE_PS
    } else {
        (slack_ps - HOLD_NOISE_PS).clamp(0.0, margin_ps)
    }
}

impl Problem {
    pub fn new(timer: &Timer, options: RepairOptions) -> Self {
        let block = timer.block();
        let (span_ps, margin_ps) = time_scales_ps(timer);
        let start = SetupSummary::of(timer);
        let takes_buffers: Vec<_> = block
            .net_ids()
            .map(|net| options.adds_buffers && may_be_buffered(timer, net))
            .collect();

        let mut free_shares = BTreeMap::new();
        let mut has_violation_to_fix = false;
        for (&(pin, limit), &share) in &timer.near_limits {
            let Some(net) = block.whole_net(pin) else { continue };
            let free = free_shares.entry((net, limit)).or_insert(LIMIT_TARGET);
            if share > 1.0 - LIMIT_MARGIN && takes_buffers[net] && limit != Limit::Fanout {
                has_violation_to_fix |= share > 1.0;
            } else {
                *free = free.max(if share > 1.0 { FREE_WORSENING * share } else { share });
            }
        }
        // Positive slack may be spent on area, or on fixing a design-rule violation.
        let may_spend_slack = options.recovers_area || has_violation_to_fix;
        let least_wns_ps = if may_spend_slack { start.wns_ps.min(margin_ps) } else { start.wns_ps };
        let target_slack_ps =
            if start.wns_ps < 0.0 { margin_ps } else { margin_ps.min(start.wns_ps) };

        let hold_slacks_ps =
            timer.endpoints.iter().map(|endpoint| endpoint.slack_ps(EarlyLate::Early));
        Self {
            options,
            span_ps,
            target_slack_ps,
            area_weight: AREA_WEIGHT_IN_SPANS * span_ps / block.area().max(TINY),
            softness_ps: SOFTNESS_IN_SPANS * span_ps,

            start_cells: block.instances.iter().map(|instance| instance.cell).collect(),
            is_frozen: (0..block.instances.len())
                .map(|index| must_keep_cell(timer, InstanceId::new(index)))
                .collect(),
            takes_buffers,
            hold_floors_ps: hold_slacks_ps
                .map(|slack_ps| slack_ps.map_or(f64::MIN, |ps| hold_floor_ps(ps, margin_ps)))
                .collect(),
            start_shares: timer.near_limits.clone(),
            free_shares,
            setup_floor: SetupSummary { wns_ps: least_wns_ps, ..start },
        }
    }

    /// The same with no slack to spend, if some could have gone on fixing a design-rule violation.
    pub fn keeping_slack(&self, timer: &Timer) -> Option<Self> {
        let start = SetupSummary::of(timer);
        (!self.options.recovers_area && self.setup_floor.wns_ps < start.wns_ps).then(|| Self {
            target_slack_ps: start.wns_ps,
            setup_floor: start,
            ..self.clone()
        })
    }

    /// The cells that an instance may have. Its present one and its first are among them, even if
    /// they are `dont_use`.
    pub fn choices(&self, timer: &Timer, id: InstanceId) -> Vec<CellId> {
        let instance = &timer.block().instances[id];
        if instance.is_removed || (instance.given.is_some() && self.is_frozen[id]) {
            return Vec::new();
        }
        let barred = &timer.graph.constraints.barred_cells;
        let sizes = timer.block().kind(id).sizes.iter().copied();
        let mut choices: Vec<_> = sizes.filter(|cell| !barred.contains(cell)).collect();
        let start = instance.given.map(|_| self.start_cells[id]);
        for cell in [instance.cell].into_iter().chain(start) {
            if !choices.contains(&cell) {
                choices.push(cell);
            }
        }
        choices
    }

    /// A cell's weighted area. Unless area is to be recovered, shrinking a given cell earns
    /// nothing.
    pub fn area_cost_ps(&self, timer: &Timer, id: InstanceId, cell: CellId) -> f64 {
        let area = |cell: CellId| timer.block().cells.types[cell].cell.area;
        let start = timer.block().instances[id].given.map(|_| self.start_cells[id]);
        let counted_area = match start {
            None => area(cell),
            Some(start) if start == cell => 0.0,
            Some(start) if self.options.recovers_area => {
                area(cell) - (1.0 - CHANGE_COST) * area(start)
            }
            Some(start) => (area(cell) - area(start)).max(0.0) + CHANGE_COST * area(start),
        };
        self.area_weight * counted_area
    }

    /// What d more of delay costs beyond the linear λ·d, over λ: s·(e^(d/s) − 1) − d. That is as if
    /// λ grew by e for each s that its path slows. It is our own, and is nearest to the exponential
    /// method of multipliers.
    pub fn curvature_ps(&self, more_ps: f64) -> f64 {
        self.softness_ps * (more_ps / self.softness_ps).min(MOST_EXPONENT).exp_m1() - more_ps
    }

    /// For a part of the net `whole` that takes up this share of a design rule's limit.
    pub fn rule_cost_ps(&self, whole: NetId, limit: Limit, share: f64) -> f64 {
        if share <= LIMIT_TARGET {
            return 0.0;
        }
        let free = self.free_shares.get(&(whole, limit)).copied().unwrap_or(LIMIT_TARGET);
        VIOLATION_WEIGHT_IN_SPANS * self.span_ps * (share - free).max(0.0)
    }

    /// A pin that violated a design rule at the start is never among them, however much worse it
    /// gets.
    pub fn new_violations<'a>(&'a self, timer: &'a Timer) -> impl Iterator<Item = Violation> + 'a {
        let holds = timer
            .endpoints
            .iter()
            .zip(&self.hold_floors_ps)
            .filter(|(endpoint, floor_ps)| {
                endpoint.slack_ps(EarlyLate::Early).is_some_and(|slack_ps| slack_ps < **floor_ps)
            })
            .map(|(endpoint, _)| Violation::Hold(endpoint.pin));
        let design_rules = timer
            .near_limits
            .iter()
            .filter(|&(&(pin, limit), &share)| self.is_new_violation(timer, pin, limit, share))
            .map(|(&(pin, _), _)| Violation::DesignRule(pin));
        holds.chain(design_rules)
    }

    fn is_new_violation(&self, timer: &Timer, pin: PinId, limit: Limit, share: f64) -> bool {
        let block = timer.block();
        let is_added =
            block.pins[pin].instance.is_some_and(|id| block.instances[id].given.is_none());
        let start = self.start_shares.get(&(pin, limit)).filter(|_| !is_added).map_or(0.0, |s| *s);
        // A buffer's pin may share a violation that its net had, while that is being fixed.
        let is_inherited = || {
            is_added
                && block.whole_net(pin).is_some_and(|net| self.had_violation(timer, net, limit))
        };
        start <= 1.0 && share > start.max(1.0 - LIMIT_MARGIN) && !is_inherited()
    }

    fn had_violation(&self, timer: &Timer, whole: NetId, limit: Limit) -> bool {
        let net = timer.block().given_net(whole);
        net.drivers
            .iter()
            .chain(&net.sinks)
            .any(|tap| self.start_shares.get(&(tap.pin, limit)).is_some_and(|share| *share > 1.0))
    }

    /// The hard constraints: WNS and TNS are no worse than their floor, there is no new violation,
    /// and no design rule is violated at more pins than at the start.
    pub fn is_feasible(&self, timer: &Timer) -> bool {
        let count = |shares: &Shares, limit: Limit| {
            shares.iter().filter(|(key, share)| key.1 == limit && **share > 1.0).count()
        };
        SetupSummary::of(timer).is_no_worse_than(self.setup_floor)
            && self.new_violations(timer).next().is_none()
            && Limit::ALL
                .into_iter()
                .all(|limit| count(&timer.near_limits, limit) <= count(&self.start_shares, limit))
    }

    /// The cost without its area: WNS and TNS, both taken from the target slack, and the design
    /// rules. It is zero once every target is met.
    pub fn shortfall_ps(&self, timer: &Timer) -> f64 {
        let mut worst_ps = 0.0;
        let mut total_ps = 0.0;
        for endpoint in &timer.endpoints {
            let Some(slack_ps) = endpoint.slack_ps(EarlyLate::Late) else { continue };
            let lack_ps = (self.target_slack_ps - slack_ps).max(0.0);
            worst_ps = lack_ps.max(worst_ps);
            total_ps += lack_ps;
        }
        let violations = timer.near_limits.iter().filter(|(_, share)| **share > 1.0 - LIMIT_MARGIN);
        let rules_ps = violations.filter_map(|(&(pin, limit), &share)| {
            Some(self.rule_cost_ps(timer.block().whole_net(pin)?, limit, share))
        });
        worst_ps + TNS_WEIGHT * total_ps + rules_ps.sum::<f64>()
    }
}

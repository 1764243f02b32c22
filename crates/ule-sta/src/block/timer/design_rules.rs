//! Design rules: the limits on a pin's slew, capacitance and fan-out, and their violations.

use super::Timer;
use crate::block::constraints::Limit;
use crate::block::ids::PinId;
use crate::formats::liberty;

impl Limit {
    pub const ALL: [Self; 3] = [Self::Slew, Self::Load, Self::Fanout];

    /// For people.
    pub fn rule_name(self) -> &'static str {
        match self {
            Self::Slew => "max slew",
            Self::Load => "max capacitance",
            Self::Fanout => "max fan-out",
        }
    }

    /// For JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Slew => "slew",
            Self::Load => "load",
            Self::Fanout => "fanout",
        }
    }
}

/// A pin is listed from this share of its limit. It leaves room for the margin that a repair keeps;
/// a lower one only makes the list longer.
pub(crate) const NEAR_LIMIT: f64 = 0.95;

impl Timer {
    /// The tightest that the library and the constraints give. Only a driver has one on its load or
    /// its fan-out.
    pub fn limit(&self, pin: PinId, limit: Limit) -> Option<f64> {
        self.limit_with(pin, self.graph.block.library_pin(pin), limit)
    }

    /// The same, if it were this pin of another cell.
    pub(crate) fn limit_with(
        &self,
        pin: PinId,
        library_pin: Option<&liberty::Pin>,
        limit: Limit,
    ) -> Option<f64> {
        let (block, constraints) = (&self.graph.block, &self.graph.constraints);
        if limit != Limit::Slew && !block.pins[pin].is_driver {
            return None;
        }
        let of_library = library_pin.and_then(|library_pin| match limit {
            Limit::Slew => library_pin.max_slew_ps,
            Limit::Load => library_pin.max_load_ff,
            Limit::Fanout => library_pin.max_fanout,
        });
        let stated = [Some(pin), None].map(|pin| constraints.limits.get(&(limit, pin)).copied());
        let has_clock_limits = limit == Limit::Slew
            && constraints.clocks.iter().any(|clock| clock.most_slew_ps.is_some());
        let arrivals = self.pins[pin].arrivals.iter().filter(|_| has_clock_limits);
        let of_clocks =
            arrivals.map(|arrival| constraints.clocks[self.tag(arrival).clock?.clock].most_slew_ps);
        stated.into_iter().chain([of_library]).chain(of_clocks).flatten().reduce(f64::min)
    }

    /// In ps, in fF or in sinks.
    pub fn measure(&self, pin: PinId, limit: Limit) -> f64 {
        let block = &self.graph.block;
        match limit {
            Limit::Slew => self.pins[pin].slews_ps.late.most(),
            Limit::Load => self.pins[pin].load_ff.most(),
            Limit::Fanout => block
                .sinks_of(pin)
                .iter()
                .map(|tap| block.library_pin(tap.pin).map_or(1.0, |sink| sink.fanout_load))
                .sum(),
        }
    }

    /// How much of its limit a pin takes up. Above 1, it is a violation.
    pub(crate) fn share_of_limit(&self, pin: PinId, limit: Limit) -> f64 {
        self.limit(pin, limit).map_or(0.0, |most| self.measure(pin, limit) / most)
    }

    pub(super) fn check_design_rules(&mut self, pin: PinId) {
        let is_used = self.graph.block.pins[pin].net.is_some() && !self.pins[pin].arcs.is_empty();
        for limit in Limit::ALL {
            match Some(self.share_of_limit(pin, limit))
                .filter(|&share| is_used && share > NEAR_LIMIT)
            {
                Some(share) => _ = self.near_limits.insert((pin, limit), share),
                None => _ = self.near_limits.remove(&(pin, limit)),
            }
        }
    }

    /// The design-rule violations, each with its share of the limit.
    pub fn violations(&self) -> impl Iterator<Item = (PinId, Limit, f64)> {
        self.near_limits
            .iter()
            .filter(|(_, share)| **share > 1.0)
            .map(|(&(pin, limit), &share)| (pin, limit, share))
    }
}

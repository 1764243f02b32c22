//! How a network of resistors and capacitors answers a ramp that rises from 0 to 1 and then stays.
//! It is a sum of exponentials, by partial fractions.

/// Even if every step bisects, this many narrow the bracket to the precision of an `f64`.
const MOST_STEPS: usize = 60;
/// Of a crossing's time. Newton's method has nearly squared this by the time that it stops.
const TOLERANCE: f64 = 1e-4;
/// After the ramp and this many time constants, e^−20 of the swing is left, so every level that is
/// asked for has been crossed.
const SETTLED_TAUS: f64 = 20.0;
/// Two time constants are kept this share apart, since their difference is divided by. That moves
/// a time by less than `TOLERANCE`, and loses only five of sixteen digits.
const LEAST_APART: f64 = 1e-5;

/// 1 − e^−x. The library's function for it takes twice as long, and this is most of a timer's work.
/// Below 0.01 the subtraction would lose digits, and five terms of the series are right to 1e-12.
/// From 36 on, e^−x is lost in rounding.
pub(super) fn charged_after(x: f64) -> f64 {
    match x {
        ..0.01 => x * (1.0 - x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0)))),
        ..36.0 => 1.0 - (-x).exp(),
        _ => 1.0,
    }
}

/// One mode of a network. The answer to a step is 1 − Σ weight·e^(−t/τ).
#[derive(Debug, Clone, Copy, Default)]
struct Mode {
    weight: f64,
    tau_ps: f64,
    /// 1 − e^(−ramp/τ): how far it has gone by the ramp's end.
    charged: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Response {
    modes: [Mode; 3],
    count: usize,
    ramp_ps: f64,
}

impl Response {
    /// Of (1 + s·zero) / ((1 + s·slow)(1 + s·fast)).
    pub fn new(ramp_ps: f64, zero_ps: f64, [slow_ps, fast_ps]: [f64; 2]) -> Self {
        let weight = (slow_ps - zero_ps) / (slow_ps - fast_ps);
        let mode =
            |weight, tau_ps: f64| Mode { weight, tau_ps, charged: charged_after(ramp_ps / tau_ps) };
        Self {
            modes: [mode(weight, slow_ps), mode(1.0 - weight, fast_ps), Mode::default()],
            count: 2,
            ramp_ps,
        }
    }

    /// The same, after one more pole.
    pub fn filtered(mut self, mut tau_ps: f64) -> Self {
        while self.modes[..2].iter().any(|mode| (mode.tau_ps - tau_ps).abs() < LEAST_APART * tau_ps)
        {
            tau_ps *= 1.0 + 2.0 * LEAST_APART;
        }
        for mode in &mut self.modes[..2] {
            mode.weight *= mode.tau_ps / (mode.tau_ps - tau_ps);
        }
        let weight = 1.0 - self.modes[0].weight - self.modes[1].weight;
        self.modes[2] = Mode { weight, tau_ps, charged: charged_after(self.ramp_ps / tau_ps) };
        Self { count: 3, ..self }
    }

    /// The level and its slope.
    fn at(&self, time_ps: f64) -> (f64, f64) {
        let is_over = time_ps > self.ramp_ps;
        let (mut lag_ps, mut slope) = (0.0, 0.0);
        for mode in &self.modes[..self.count] {
            let left = match is_over {
                true => {
                    mode.charged * (1.0 - charged_after((time_ps - self.ramp_ps) / mode.tau_ps))
                }
                false => charged_after(time_ps / mode.tau_ps),
            };
            lag_ps += mode.weight * mode.tau_ps * left;
            slope += mode.weight * left;
        }
        ((time_ps.min(self.ramp_ps) - lag_ps) / self.ramp_ps, slope / self.ramp_ps)
    }

    /// When it reaches a level. Newton's method, which bisects where it would leave the bracket.
    pub fn crossing_ps(&self, level: f64, guess_ps: f64) -> f64 {
        let slowest_ps: f64 = self.modes.iter().map(|mode| mode.tau_ps).sum();
        let (mut before_ps, mut after_ps) = (0.0, self.ramp_ps + SETTLED_TAUS * slowest_ps);
        let mut time_ps = guess_ps.min(after_ps);
        for _ in 0..MOST_STEPS {
            let (reached, slope) = self.at(time_ps);
            *(if reached < level { &mut before_ps } else { &mut after_ps }) = time_ps;
            let step_ps = (level - reached) / slope;
            if step_ps.abs() <= TOLERANCE * time_ps {
                return time_ps + step_ps;
            }
            time_ps += step_ps;
            if !(before_ps..after_ps).contains(&time_ps) {
                time_ps = (before_ps + after_ps) / 2.0;
            }
        }
        time_ps
    }
}

/// For one pole, with times in units of its τ: when a level is crossed, and how that moves with the
/// ramp's length.
pub(super) fn single_crossing(ramp: f64, level: f64) -> (f64, f64) {
    let charged = charged_after(ramp);
    let area = level * ramp;
    if area >= ramp - charged {
        return (ramp + (charged / (ramp - area)).ln(), 1.0 / charged - 1.0 / ramp);
    }
    // During the ramp, t − 1 + e^−t = area. This start is within 6%, so two of Newton's steps are
    // enough.
    let mut time = area + (2.0 * area / (1.0 + 2.0 * area)).sqrt();
    let mut slope = 1.0;
    for _ in 0..2 {
        slope = charged_after(time);
        time -= (time - slope - area) / slope;
    }
    (time, level / slope)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::assert_close;

    /// Euler's method on a driver of 2 kΩ, then 20 fF, 1 kΩ and 50 fF, and then one more pole of 30
    /// ps.
    #[test]
    fn crossings_are_those_of_a_simulation() {
        for ramp_ps in [10.0, 150.0, 3000.0] {
            let (sum, product) = (2.0 * 70.0 + 50.0, 2.0 * 20.0 * 50.0_f64);
            let root = (sum * sum - 4.0 * product).sqrt();
            let near = Response::new(ramp_ps, 50.0, [(sum + root) / 2.0, (sum - root) / 2.0]);
            let (mut time_ps, mut volts, mut found) = (0.0_f64, [0.0; 4], [0.0; 4]);
            while volts.iter().any(|&level| level < 0.7) {
                let source = (time_ps / ramp_ps).min(1.0);
                let [at_driver, hidden, far, single] = volts;
                let flow = at_driver - hidden;
                let slopes = [
                    ((source - at_driver) / 2.0 - flow) / 20.0,
                    flow / 50.0,
                    (at_driver - far) / 30.0,
                    (source - single) / 100.0,
                ];
                time_ps += 0.002;
                for node in 0..4 {
                    volts[node] += 0.002 * slopes[node];
                    found[node] = if volts[node] < 0.7 { time_ps } else { found[node] };
                }
            }
            assert_close(near.crossing_ps(0.7, 1.0), found[0], 1e-4);
            assert_close(near.filtered(30.0).crossing_ps(0.7, 1e9), found[2], 1e-4);
            assert_close(100.0 * single_crossing(ramp_ps / 100.0, 0.7).0, found[3], 1e-4);
        }
    }
}

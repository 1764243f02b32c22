//! A tridiagonal quadratic program with bounds, solved by sweeps of Gaussian elimination.
//!
//! It minimises Σ (½·diagonal_i·d_i² − coupling_i·d_i·d_{i+1} − pull_i·d_i) over low_i ≤ d_i ≤
//! high_i. The matrix must be positive definite with couplings ≥ 0. A sweep decides whether each
//! unknown sits on a bound from the exact response of everything on both sides of it, so a whole
//! run of unknowns can leave its bounds in one sweep. An ordinary active-set step would free only
//! the run's ends, and take O(N) steps.
//!
//! The elimination is the Thomas algorithm. Settling the bounds within a sweep is our own; the
//! nearest known method is Brennan and Schwartz's for an obstacle problem (Journal of Finance,
//! 1977).

/// A guard against contacts that cycle. Past this the caller gets the best step so far; it checks
/// every step anyway.
const MAX_SWEEPS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) enum Contact {
    #[default]
    Free,
    Low,
    High,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Row {
    pub diagonal: f64,
    /// With the next row.
    pub coupling: f64,
    pub pull: f64,
    pub low: f64,
    pub high: f64,
    /// A guess going in, and the answer coming out.
    pub contact: Contact,
    /// The answer, d.
    pub step: f64,
    response: Response,
}

/// d = offset + slope·(the neighbour's d), with all rows on the other side eliminated.
#[derive(Debug, Clone, Copy, Default)]
struct Response {
    offset: f64,
    slope: f64,
}

impl Row {
    fn respond(&mut self, diagonal: f64, pull: f64, coupling: f64) -> Response {
        self.response = match self.contact {
            Contact::Free => {
                let inverse = 1.0 / diagonal;
                Response { offset: pull * inverse, slope: coupling * inverse }
            }
            Contact::Low => Response { offset: self.low, slope: 0.0 },
            Contact::High => Response { offset: self.high, slope: 0.0 },
        };
        self.response
    }

    /// Sets the step and the contact; true if the contact changed.
    fn settle(&mut self, unbounded: f64) -> bool {
        let (contact, step) = if unbounded <= self.low || self.low == self.high {
            (Contact::Low, self.low)
        } else if unbounded >= self.high {
            (Contact::High, self.high)
        } else {
            (Contact::Free, unbounded)
        };
        self.step = step;
        std::mem::replace(&mut self.contact, contact) != contact
    }
}

pub(super) fn solve(rows: &mut [Row]) {
    let mut behind = Response::default();
    for row in (0..rows.len()).rev() {
        let onward = row.checked_sub(1).map_or(0.0, |before| rows[before].coupling);
        let row = &mut rows[row];
        let diagonal = row.diagonal - row.coupling * behind.slope;
        behind = row.respond(diagonal, row.pull + row.coupling * behind.offset, onward);
    }
    for _ in 0..MAX_SWEEPS / 2 {
        if !sweep::<true>(rows) || !sweep::<false>(rows) {
            return;
        }
    }
}

/// Needs each row's response from a sweep the other way. True if any contact changed.
fn sweep<const FORWARD: bool>(rows: &mut [Row]) -> bool {
    let count = rows.len();
    let mut changed = false;
    let mut behind = Response::default();
    let mut behind_coupling = 0.0;
    for visited in 0..count {
        let index = if FORWARD { visited } else { count - 1 - visited };
        let (ahead, ahead_coupling) = match (visited + 1 < count, FORWARD) {
            (false, _) => (Response::default(), 0.0),
            (true, true) => (rows[index + 1].response, rows[index].coupling),
            (true, false) => (rows[index - 1].response, rows[index - 1].coupling),
        };
        let row = &mut rows[index];
        let diagonal = row.diagonal - behind_coupling * behind.slope;
        let pull = row.pull + behind_coupling * behind.offset;
        changed |= row.settle(
            (pull + ahead_coupling * ahead.offset) / (diagonal - ahead_coupling * ahead.slope),
        );
        (behind, behind_coupling) = (row.respond(diagonal, pull, ahead_coupling), ahead_coupling);
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A string under a uniform load, pushed onto a flat ceiling, has the parabolas that touch the
    /// ceiling.
    #[test]
    fn a_string_meets_a_ceiling_at_a_tangent() {
        let row = Row {
            diagonal: 2.0,
            coupling: 1.0,
            pull: 2.0,
            low: -1e9,
            high: 90_000.0,
            ..Row::default()
        };
        let mut rows = vec![row; 1999];
        solve(&mut rows);
        for (index, row) in rows.iter().enumerate() {
            let from_end = (index + 1).min(1999 - index).min(300) as f64;
            assert!(
                (row.step - (90_000.0 - (300.0 - from_end).powi(2))).abs() < 1e-4,
                "row {index}"
            );
        }
    }
}

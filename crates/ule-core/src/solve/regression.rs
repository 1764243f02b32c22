//! Least squares.

/// y = slope·x + intercept.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    /// The share of y's variance that the line explains.
    pub r_squared: f64,
}

impl Line {
    /// None unless the points have two different x.
    pub fn through(points: &[(f64, f64)]) -> Option<Self> {
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64
        };
        let x0 = mean(&|x, _| x);
        let y0 = mean(&|_, y| y);
        let xx = mean(&|x, _| (x - x0).powi(2));
        let xy = mean(&|x, y| (x - x0) * (y - y0));
        let yy = mean(&|_, y| (y - y0).powi(2));
        let r_squared = if yy > 0.0 { xy * xy / (xx * yy) } else { 1.0 };
        (xx > 1e-18 * x0 * x0 && r_squared.is_finite()).then(|| Self {
            slope: xy / xx,
            intercept: y0 - xy / xx * x0,
            r_squared,
        })
    }

    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.intercept
    }
}

/// The normal equations of a linear fit, built a sparse row at a time.
pub struct LeastSquares {
    /// Each row ends with its right-hand side.
    rows: Vec<Vec<f64>>,
}

impl LeastSquares {
    /// `ridge` > 0 pulls each unknown towards zero, which settles those that the data do not.
    pub fn new(unknowns: usize, ridge: f64) -> Self {
        Self {
            rows: (0..unknowns)
                .map(|row| {
                    (0..=unknowns).map(|column| if column == row { ridge } else { 0.0 }).collect()
                })
                .collect(),
        }
    }

    /// Asks that Σ factor·unknown be `target`, with the miss measured in units of `scale`.
    pub fn observe(&mut self, factors: &[(usize, f64)], target: f64, scale: f64) {
        let last = self.rows.len();
        for &(row, factor) in factors {
            for (column, other) in factors.iter().copied().chain([(last, target)]) {
                self.rows[row][column] += factor * other / (scale * scale);
            }
        }
    }

    /// The matrix is positive definite, so Gauss–Jordan elimination needs no pivoting.
    pub fn solve(mut self) -> Vec<f64> {
        for pivot in 0..self.rows.len() {
            let pivot_row: Vec<_> =
                self.rows[pivot].iter().map(|entry| entry / self.rows[pivot][pivot]).collect();
            for row in &mut self.rows {
                let factor = row[pivot];
                for (entry, pivot_entry) in row.iter_mut().zip(&pivot_row) {
                    *entry -= factor * pivot_entry;
                }
            }
            self.rows[pivot] = pivot_row;
        }
        self.rows.iter().map(|row| row[row.len() - 1]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::assert_close;

    #[test]
    fn both_fits_give_the_published_line_of_anscombes_first_set() {
        let xs = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let points: Vec<_> = xs
            .into_iter()
            .zip([8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68])
            .collect();
        let line = Line::through(&points).unwrap();
        let mut system = LeastSquares::new(2, 1e-12);
        for &(x, y) in &points {
            system.observe(&[(0, x), (1, 1.0)], y, 1.0);
        }
        let solved = system.solve();
        for (found, published) in [
            (line.slope, 0.5),
            (line.intercept, 3.0),
            (line.r_squared, 0.667),
            (solved[0], 0.5),
            (solved[1], 3.0),
        ] {
            assert_close(found, published, 1e-3);
        }
        assert_eq!(Line::through(&[(2.0, 1.0), (2.0, 3.0)]), None);
    }
}

//! The same sizing problem for Clarabel: a geometric program on exponential cones, in u = ln x.

use crate::paths::{C0_FF, FIRST_SIZE, LOAD_FF, R0_KOHM, Stage, WIRE_FF_PER_UM, WIRE_KOHM_PER_UM};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettingsBuilder, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

/// Clarabel's own default tolerance.
pub const EXACT: f64 = 1e-8;

/// Minimise cost·z where b − A·z lies in the cones.
#[derive(Default)]
pub struct Program {
    cost: Vec<f64>,
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    bounds: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

impl Program {
    pub fn variable(&mut self, cost: f64) -> usize {
        self.cost.push(cost);
        self.cost.len() - 1
    }

    fn row(&mut self, constant: f64, terms: &[(usize, f64)]) {
        for &(variable, weight) in terms {
            self.entries.0.push(self.bounds.len());
            self.entries.1.push(variable);
            self.entries.2.push(-weight);
        }
        self.bounds.push(constant);
    }

    /// constant + Σ weight·z lies in a one-row cone.
    pub fn constrain(&mut self, cone: SupportedConeT<f64>, constant: f64, terms: &[(usize, f64)]) {
        self.row(constant, terms);
        self.cones.push(cone);
    }

    /// A new variable that is at least factor·exp(Σ weight·z).
    pub fn exponential(&mut self, cost: f64, factor: f64, terms: &[(usize, f64)]) -> usize {
        let bound = self.variable(cost);
        self.row(factor.ln(), terms);
        self.row(1.0, &[]);
        self.row(0.0, &[(bound, 1.0)]);
        self.cones.push(SupportedConeT::ExponentialConeT());
        bound
    }

    /// It stops once its gap and its residuals are within `tolerance`.
    pub fn minimum(self, tolerance: f64) -> f64 {
        let (count, (rows, columns, weights)) = (self.cost.len(), self.entries);
        let matrix = CscMatrix::new_from_triplets(self.bounds.len(), count, rows, columns, weights);
        let settings = DefaultSettingsBuilder::default()
            .verbose(false)
            .tol_gap_rel(tolerance)
            .tol_feas(tolerance)
            .build()
            .expect("valid settings");
        let mut solver = DefaultSolver::new(
            &CscMatrix::zeros((count, count)),
            &self.cost,
            &matrix,
            &self.bounds,
            &self.cones,
            settings,
        )
        .expect("a well-formed program");
        solver.solve();
        assert!(
            matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved),
            "{:?}",
            solver.solution.status
        );
        solver.solution.obj_val
    }
}

pub fn least_path_delay_ps(stages: &[Stage]) -> f64 {
    let mut program = Program::default();
    let log_sizes: Vec<usize> = stages.iter().map(|_| program.variable(0.0)).collect();
    program.constrain(SupportedConeT::ZeroConeT(1), -FIRST_SIZE.ln(), &[(log_sizes[0], 1.0)]);
    for &log_size in &log_sizes[1..] {
        program.constrain(SupportedConeT::NonnegativeConeT(1), 0.0, &[(log_size, 1.0)]);
    }
    let mut constant_ps = 0.0;
    for (index, stage) in stages.iter().enumerate() {
        let (wire_kohm, wire_ff) =
            (WIRE_KOHM_PER_UM * stage.length_um, WIRE_FF_PER_UM * stage.length_um);
        let end_ff = if index + 1 == stages.len() { LOAD_FF } else { 0.0 };
        constant_ps += R0_KOHM * C0_FF * stage.p + wire_kohm * (wire_ff / 2.0 + end_ff);
        program.exponential(1.0, R0_KOHM * (wire_ff + end_ff), &[(log_sizes[index], -1.0)]);
        if let Some(next) = stages.get(index + 1) {
            let driver = (log_sizes[index], -1.0);
            let following = (log_sizes[index + 1], 1.0);
            program.exponential(1.0, R0_KOHM * next.g * C0_FF, &[driver, following]);
            program.exponential(1.0, wire_kohm * next.g * C0_FF, &[following]);
        }
    }
    constant_ps + program.minimum(EXACT)
}

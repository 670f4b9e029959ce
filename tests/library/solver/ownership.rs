//! The caller can read, change and take back the objective that a solver holds.

use amanpg::{Backend, MatMut, MatRef, Matrix, Objective, Settings, Solver};

use crate::support::*;

/// −⟨B, X⟩, which is least at an orthonormal B.
struct Pull {
    towards: Matrix,
    gradients: usize,
}

impl Objective for Pull {
    fn variables(&self) -> usize {
        self.towards.rows()
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        -dot(&x.to_col_major(), self.towards.col(0))
    }

    fn gradient(&mut self, _: MatRef<'_>, mut gradient: MatMut<'_>) {
        self.gradients += 1;
        (0..gradient.rows()).for_each(|i| gradient[(i, 0)] = -self.towards[(i, 0)]);
    }
}

#[test]
fn an_objective_can_be_changed_between_solves_and_taken_back() {
    let (f, next) = (Pull { towards: orthonormal(9, 1, 1), gradients: 0 }, orthonormal(9, 1, 2));
    let mut solver = Solver::new(f, 1, &Settings::new(), &serial(Backend::Tuned)).unwrap();
    let first = solver.solve(0.0).unwrap();
    assert_eq!(solver.objective::<Pull>().unwrap().gradients, first.gradients);

    solver.objective_mut::<Pull>().unwrap().towards = next.clone();
    let second = solver.solve(0.0).unwrap();
    assert_close(&owned(solver.solution()), &next, 1e-4, "the second solution");
    let f: Pull = solver.into_objective().unwrap();
    assert_eq!(f.gradients, first.gradients + second.gradients);
}

#[test]
fn a_borrowed_objective_stays_its_owners() {
    let mut f = Pull { towards: orthonormal(9, 1, 1), gradients: 0 };
    let solver = Solver::borrowing(&mut f, 1, &Settings::new(), &serial(Backend::Tuned));
    let report = solver.unwrap().solve(0.0).unwrap();
    assert_eq!(f.gradients, report.gradients);
}

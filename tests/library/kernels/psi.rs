//! Ψ and its generalised Jacobian.

use amanpg::{Matrix, Penalty, ProximalProblem};
use proptest::prelude::*;

use crate::support::*;

fn support(instance: &Instance, multiplier: &Matrix) -> Vec<bool> {
    entries(&instance.point(multiplier)).map(|entry| entry != 0.0).collect()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn psi_follows_its_formula_and_its_jacobian_matches_finite_differences(
        p in 1..20_usize, extra in 0..500_usize, threshold in 0.0..2.0, varies: bool,
        seed in 0..1000_u64,
    ) {
        let instance = Instance::new(p + extra, p, threshold, varies, seed);
        let (problem, layout) = (instance.problem(), LAYOUTS[seed as usize % 5]);
        let multiplier = scaled(&symmetric(&random(p, p, seed + 4)), 0.2);
        let direction = symmetric(&random(p, p, seed + 5));
        let ends = [1e-7, -1e-7].map(|step| plus(&multiplier, step, &direction));
        // Ψ is linear only between the kinks of the threshold.
        prop_assume!(support(&instance, &ends[0]) == support(&instance, &ends[1]));
        let difference = plus(&instance.psi(&ends[0]), -1.0, &instance.psi(&ends[1]));

        let (at, along) = (layout.double(&multiplier), layout.double(&direction));
        for mut workspace in workspaces(1, p + extra, p) {
            let mut out = layout.double(&poisoned(p, p));
            workspace.psi(&problem, at.view(), out.view_mut()).unwrap();
            assert_close(&out.written(), &instance.psi(&multiplier), 1e-13, workspace.backend());

            let mut out = layout.double(&poisoned(p, p));
            workspace.psi_jacobian(&problem, at.view(), along.view(), out.view_mut()).unwrap();
            assert_close(&out.written(), &scaled(&difference, 0.5e7), 1e-6, workspace.backend());
        }
    }
}

#[test]
fn a_lambda_per_component_and_operands_in_any_layout_give_the_same_psi() {
    let (n, p, lambdas) = (70, 3, [0.0, 0.2, 0.6]);
    let mut instance = Instance::new(n, p, 1.0, true, 1);
    instance.lambda = matrix(n, p, |_, j| lambdas[j]);
    let multiplier = scaled(&random(p, p, 2), 0.2);
    let expected = instance.psi(&symmetric(&multiplier));

    for mut workspace in workspaces(1, n, p) {
        for layout in LAYOUTS {
            let Instance { x, gradient, weight, lambda, .. } = &instance;
            let [x, gradient, weight, lambda] =
                [x, gradient, weight, lambda].map(|a| layout.double(a));
            for penalty in [Penalty::PerComponent(&lambdas), Penalty::PerEntry(lambda.view())] {
                let problem =
                    ProximalProblem::new(x.view(), gradient.view(), instance.step, penalty)
                        .weight(weight.view());
                let mut out = poisoned(p, p);
                workspace.psi(&problem, multiplier.view(), out.view_mut()).unwrap();
                assert_close(&out, &expected, 1e-13, (workspace.backend(), layout, penalty));
            }
        }
    }
}

//! The number of threads changes no bit of any kernel's result.

use amanpg::{Backend, Data, Threads, Workspace};

use crate::support::*;

/// The bits of every kernel's output, and the flops counted.
fn run_all(workspace: &mut Workspace, a: Data<'_>, instance: &Instance) -> Vec<u64> {
    let (x, problem, (n, p)) = (instance.x.view(), instance.problem(), instance.x.shape());
    let mut scores = poisoned(a.samples().unwrap(), p);
    let [mut gradient, mut projected, mut eta, mut y, mut back] = [(); 5].map(|()| poisoned(n, p));
    let [mut multiplier, mut psi, mut image] = [(); 3].map(|()| identity(p, p));

    let f = workspace.objective(a, x, scores.view_mut()).unwrap();
    workspace.gradient(a, scores.view(), gradient.view_mut()).unwrap();
    workspace.projection(x, gradient.view(), projected.view_mut()).unwrap();
    workspace.psi(&problem, multiplier.view(), psi.view_mut()).unwrap();
    workspace.psi_jacobian(&problem, multiplier.view(), psi.view(), image.view_mut()).unwrap();
    workspace.proximal_direction(&problem, multiplier.view_mut(), eta.view_mut()).unwrap();
    workspace.retraction(x, eta.view(), y.view_mut()).unwrap();
    workspace.inverse_retraction(x, y.view(), back.view_mut()).unwrap();

    let outputs = [scores, gradient, projected, psi, image, multiplier, eta, y, back];
    outputs.iter().flat_map(bits).chain([f.to_bits(), workspace.ledger().total().flops]).collect()
}

#[test]
fn kernels_are_bit_identical_on_1_2_3_and_7_threads() {
    // Products with A fall into 8 parts from 16384 rows on; the other sweeps split much sooner.
    for (m, n, p) in [(13, 16_501, 5), (16_501, 13, 5), (20, 1100, 18)] {
        let (a, instance) = (random(m, n, 1), Instance::new(n, p, 0.5, true, 2));
        let (by_rows, single) = (Layout::RowMajor.double(&a), Layout::ColumnMajor.single(&a));
        for backend in backends().filter(|&backend| backend != Backend::Blas) {
            for data in [Data::from(by_rows.view()), single.view().into()] {
                let [one, others @ ..] = [1, 2, 3, 7].map(|count| {
                    let execution = serial(backend).threads(Threads::Count(count));
                    run_all(&mut Workspace::new(m, n, p, &execution).unwrap(), data, &instance)
                });
                assert!(others.iter().all(|other| *other == one), "{backend}, {data:?}");
            }
        }
    }
}

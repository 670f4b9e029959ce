//! f, ∇f and the diagonal weight, on every back end and layout.

use amanpg::{Backend, Data, MatRef, Matrix, Workspace};
use proptest::prelude::*;

use crate::support::*;

/// Holds every back end to the naive products, and so each instruction set to `blas`.
fn check_products(m: usize, n: usize, p: usize, of_operands: &[Layout]) {
    // Entries that single precision holds exactly.
    let a = map(&random(m, n, 1), |_, _, entry| f64::from(entry as f32));
    let x = random(n, p, 2);
    let scores = product(&a, &x);
    let gradient = scaled(&inner(&a, &scores), -2.0);

    for mut workspace in workspaces(m, n, p) {
        for (of_a, &of_operand) in LAYOUTS.into_iter().zip(of_operands.iter().cycle()) {
            let (double, single) = (of_a.double(&a), of_a.single(&a));
            for data in [Data::from(double.view()), single.view().into()] {
                let case = (workspace.backend(), data, p, of_operand);
                let mut out = of_operand.double(&poisoned(m, p));
                let f = workspace.objective(data, of_operand.double(&x).view(), out.view_mut());
                assert_close(&out.written(), &scores, 1e-13, case);
                assert_near(f.unwrap(), -squared_norm(&scores), 1e-11, case);

                let (u, mut out) = (of_operand.double(&scores), of_operand.double(&poisoned(n, p)));
                workspace.gradient(data, u.view(), out.view_mut()).unwrap();
                assert_close(&out.written(), &gradient, 1e-13, case);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn products_match_naive_ones(m in 1..70_usize, n in 1..70_usize, p in 1..20_usize, k in 0..5_usize) {
        check_products(m, n, p, &[LAYOUTS[k]]);
    }

    #[test]
    fn the_gradient_matches_finite_differences(
        m in 1..30_usize, n in 1..60_usize, p in 1..9_usize, seed in 0..1000_u64,
    ) {
        let (a, x, along) = (random(m, n, seed), random(n, p, seed + 1), random(n, p, seed + 2));
        for mut workspace in workspaces(m, n, p) {
            let (mut scores, mut gradient) = (poisoned(m, p), poisoned(n, p));
            let [ahead, behind, here] = [1e-3, -1e-3, 0.0].map(|step| {
                workspace.objective(&a, plus(&x, step, &along).view(), scores.view_mut()).unwrap()
            });
            workspace.gradient(&a, scores.view(), gradient.view_mut()).unwrap();
            let slope: f64 = (0..p).map(|j| dot(gradient.col(j), along.col(j))).sum();
            // A central difference of a quadratic is exact but for rounding.
            prop_assert!(((ahead - behind) / 2e-3 - slope).abs() < 1e-10 * (1.0 - here));
        }
    }
}

#[test]
fn wide_tall_and_square_products_cross_block_boundaries() {
    for (m, n, p) in [(37, 2500, 7), (2500, 37, 4), (261, 259, 17), (3, 9001, 1), (5, 700, 33)] {
        check_products(m, n, p, &[Layout::ColumnMajor, Layout::RowMajor, Layout::PaddedColumns]);
    }
}

#[test]
fn many_components_are_right_in_every_shape_of_tile() {
    // From 128 on, the short side allows the transposed form. These widths fill its registers or not.
    for p in [7, 8, 13, 16, 21, 32, 41, 53] {
        check_products(131, 149, p, &[Layout::ColumnMajor]);
    }
    for (m, n, p) in [(130, 1100, 8), (1100, 130, 15)] {
        check_products(m, n, p, &[Layout::PaddedColumns]);
    }
}

#[test]
fn data_past_the_cache_is_right_whatever_its_stride() {
    // Such data is fetched ahead, and this stride is read in narrow slabs.
    check_products(70, 4096, 2, &[Layout::ColumnMajor]);
    // Each sum takes two passes.
    check_products(1030, 1030, 7, &[Layout::ColumnMajor]);
}

#[test]
fn data_large_enough_to_stream_agrees_with_blas() {
    let (short, long) = (133, 24001);
    let storage = random(short * long, 1, 1);
    let by_rows = MatRef::row_major(storage.col(0), short, long).unwrap();
    let by_columns = MatRef::col_major(storage.col(0), short, long).unwrap();
    for (a, p) in [(by_rows, 3), (by_columns, 5), (by_rows.transpose(), 8)] {
        let (m, n) = a.shape();
        let x = random(n, p, 2);
        let [tuned, blas] = [Backend::Tuned, Backend::Blas].map(|backend| {
            let mut workspace = Workspace::new(m, n, p, &serial(backend)).unwrap();
            let (mut scores, mut gradient) = (poisoned(m, p), poisoned(n, p));
            workspace.objective(a, x.view(), scores.view_mut()).unwrap();
            workspace.gradient(a, scores.view(), gradient.view_mut()).unwrap();
            (scores, gradient)
        });
        assert_close(&tuned.0, &blas.0, 1e-13, (m, n, p));
        assert_close(&tuned.1, &blas.1, 1e-13, (m, n, p));
    }
}

#[test]
fn degenerate_shapes_work() {
    for (m, n, p) in [(1, 1, 1), (1, 40, 3), (40, 1, 1), (2, 3, 9), (0, 5, 2), (5, 0, 2), (0, 0, 1)]
    {
        LAYOUTS.into_iter().for_each(|layout| check_products(m, n, p, &[layout]));
    }
}

#[test]
fn data_whose_entries_share_addresses_is_read_correctly() {
    let series: Vec<f64> = entries(&random(200, 1, 3)).collect();
    let x = random(50, 3, 4);
    // A repeated row, a repeated column, one value, and sliding windows.
    for (down, across) in [(0, 1), (1, 0), (0, 0), (1, 1), (2, 1), (1, 3)] {
        let a = MatRef::strided(&series, 20, 50, down, across).unwrap();
        let expected = product(&owned(a), &x);
        for mut workspace in workspaces(20, 50, 3) {
            let (mut scores, mut gradient) = (poisoned(20, 3), poisoned(50, 3));
            workspace.objective(a, x.view(), scores.view_mut()).unwrap();
            workspace.gradient(a, scores.view(), gradient.view_mut()).unwrap();
            assert_close(&scores, &expected, 1e-13, a);
            assert_close(&gradient, &scaled(&inner(&owned(a), &expected), -2.0), 1e-13, a);
        }
    }
}

#[test]
fn the_stride_of_a_side_of_one_is_never_followed() {
    let (values, two) = ([1.0, 2.0, 3.0], matrix(1, 1, |_, _| 2.0));
    let row = MatRef::strided(&values, 1, 3, usize::MAX, 1).unwrap();
    let check = |a: MatRef<'_>, x: MatRef<'_>, expected: f64| {
        for mut workspace in workspaces(a.rows(), a.cols(), 1) {
            let mut scores: Matrix = poisoned(a.rows(), 1);
            assert_eq!(workspace.objective(a, x, scores.view_mut()), Ok(expected));
        }
    };
    check(row, row.transpose(), -196.0);
    check(row.transpose(), two.view(), -56.0);
}

#[test]
fn the_diagonal_weight_follows_its_formula() {
    let (m, n, p) = (6, 45, 5);
    let scores = random(m, p, 1);
    let norms: Vec<f64> = (0..n).map(|i| i as f64 / 4.0).collect();
    let variance = |j| dot(scores.col(j), scores.col(j));
    let expected = matrix(n, p, |i, j| (2.0 * (variance(j) - norms[i])).max(0.1));
    assert!(entries(&expected).any(|w| w == 0.1) && entries(&expected).any(|w| w > 1.0));

    for mut workspace in workspaces(m, n, p) {
        for layout in LAYOUTS {
            let (scores, mut out) = (layout.double(&scores), layout.double(&poisoned(n, p)));
            workspace.diagonal_weight(&norms, scores.view(), 0.1, out.view_mut()).unwrap();
            assert_close(&out.written(), &expected, 1e-14, (workspace.backend(), layout));
        }
    }
}

//! The moments and Gram matrices of data that is known only by its products.

use super::{Affine, Moments, Side, Stored};
use crate::error::{Result, require_non_negative, require_shape};
use crate::kernels::Engine;
use crate::matrix::{Implicit, MatMut, Matrix};

/// A scatter under this share of a squared norm could be the rounding of that norm.
const CANCELLED: f64 = 1e-12;

/// The means take one product. The rest takes the caller's norms, or else every entry.
pub(super) fn moments(engine: &Engine, a: Implicit<'_>) -> Result<Vec<Moments>> {
    let (samples, variables) = a.shape;
    let (count, mut sums) = (samples as f64, Matrix::zeros(variables, 1)?);
    a.multiply(true, Matrix::from_fn(samples, 1, |_, _| 1.0)?.view(), sums.view_mut());
    sums.view().require_finite("the product of Aᵀ with ones")?;
    let with_mean = |sum: &f64| Moments { mean: sum / count, scatter: 0.0, peak: 0.0 };
    let mut moments: Vec<_> = sums.col(0).iter().map(with_mean).collect();

    if let Some(squared_norms) = a.map.squared_norms() {
        require_shape("the list of squared norms", (1, squared_norms.len()), (1, variables))?;
        for (each, &square) in moments.iter_mut().zip(squared_norms) {
            require_non_negative("a squared norm", square)?;
            let scatter = square - count * each.mean * each.mean;
            each.scatter = if scatter > CANCELLED * square { scatter } else { 0.0 };
            each.peak = square.sqrt();
        }
    } else {
        let mut drifts = vec![0.0; variables];
        Stored::Implicit(a).for_each(&engine.interrupt, |_, j, value| {
            let (each, deviation) = (moments[j], value - moments[j].mean);
            drifts[j] += deviation;
            moments[j].scatter = each.scatter + deviation * deviation;
            moments[j].peak = each.peak.max(value.abs());
        });
        for (each, drift) in moments.iter_mut().zip(drifts) {
            each.mean += drift / count;
            each.scatter = (each.scatter - drift * drift / count).max(0.0);
        }
    }
    Ok(moments)
}

/// The Gram matrix of this process's variables, from a product each way with each unit vector.
pub(super) fn gram(
    engine: &Engine,
    a: Affine<'_>,
    map: Implicit<'_>,
    side: Side,
) -> Result<Matrix> {
    let ((order, terms), batch) = (side.first(map.shape), map.batch());
    let mut gram = Matrix::zeros(order, order)?;
    let (mut units, mut images) = (Matrix::zeros(order, batch)?, Matrix::zeros(terms, batch)?);
    for first in (0..order).step_by(batch).take_while(|_| !engine.interrupt.is_raised()) {
        let width = batch.min(order - first);
        let [mut units, mut images] =
            [&mut units, &mut images].map(|it| it.view_mut().col_range(0..width));
        units.update(|i, j, _| f64::from(i == first + j));
        let columns = gram.view_mut().col_range(first..first + width);
        if side == Side::Variables {
            forward(a, map, units, images.view_mut());
            backward(a, map, images, columns);
        } else {
            backward(a, map, units, images.view_mut());
            forward(a, map, images, columns);
        }
    }
    Ok(gram)
}

/// `out` = (A − 1 shiftsᵀ)DX, which uses X up.
fn forward(a: Affine<'_>, map: Implicit<'_>, mut x: MatMut<'_>, mut out: MatMut<'_>) {
    x.update(|i, _, entry| entry * a.factors.map_or(1.0, |factors| factors[i]));
    map.multiply(false, x.view(), out.view_mut());
    for (j, x) in x.view().columns().enumerate() {
        let shift: f64 = a.shifts.unwrap_or_default().iter().zip(x).map(|(s, x)| s * x).sum();
        out.col_mut(j).iter_mut().for_each(|entry| *entry -= shift);
    }
}

/// `out` = D(A − 1 shiftsᵀ)ᵀU.
fn backward(a: Affine<'_>, map: Implicit<'_>, u: MatMut<'_>, mut out: MatMut<'_>) {
    map.multiply(true, u.view(), out.view_mut());
    let sums: Vec<f64> = u.view().columns().map(|column| column.iter().sum()).collect();
    out.update(|i, j, entry| {
        let shift = a.shifts.map_or(0.0, |shifts| shifts[i]);
        (entry - shift * sums[j]) * a.factors.map_or(1.0, |factors| factors[i])
    });
}

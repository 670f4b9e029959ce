//! A copy of the data, stored by variables, from which samples can be drawn or shuffled.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::error::{Error, Result};
use crate::kernels::{Affine, Stored};
use crate::matrix::{MatRef, Matrix, Scalar, SparseRef};
use crate::objective::Data;
use crate::spca::SparsePca;

pub(super) enum Table {
    Dense(Matrix),
    Sparse { samples: usize, offsets: Vec<usize>, rows: Vec<u32>, values: Vec<f64> },
}

/// The number of samples, if the procedure called `what` can draw from them.
pub(super) fn samples(model: &SparsePca, data: Data<'_>, what: &'static str) -> Result<usize> {
    model.choices()?.execution.require_one_process(what)?;
    data.stored.require_entries(what)?;
    let reason = "for a covariance matrix, which has no samples";
    data.samples().ok_or(Error::Unsupported { what, reason })
}

impl Table {
    /// The data as the model fits it, except that sparse data keeps its means.
    pub fn standardised(model: &SparsePca, data: Data<'_>) -> Result<Self> {
        model.with_standardised(data, |a| Self::of(a, &Vec::from_iter(0..a.stored.shape().0)))
    }

    /// These samples, which must be in increasing order. Sparse data is not shifted.
    pub fn of(a: Affine<'_>, samples: &[usize]) -> Result<Self> {
        match a.stored {
            Stored::Double(matrix) => Self::dense(matrix, a, samples),
            Stored::Single(matrix) => Self::dense(matrix, a, samples),
            Stored::Sparse(matrix) => Ok(Self::sparse(matrix, a, samples)),
            Stored::Implicit(_) => unreachable!("`samples` refuses products"),
        }
    }

    fn dense<T: Scalar>(matrix: MatRef<'_, T>, a: Affine<'_>, samples: &[usize]) -> Result<Self> {
        let mut copy = Matrix::zeros(samples.len(), matrix.cols())?;
        for j in 0..matrix.cols() {
            let (shift, factor) = (a.shifts.map_or(0.0, |s| s[j]), a.factors.map_or(1.0, |f| f[j]));
            for (entry, &i) in copy.col_mut(j).iter_mut().zip(samples) {
                *entry = (matrix[(i, j)].into() - shift) * factor;
            }
        }
        Ok(Self::Dense(copy))
    }

    fn sparse(matrix: SparseRef<'_>, a: Affine<'_>, samples: &[usize]) -> Self {
        let (all, variables) = matrix.shape();
        let mut places = vec![None; all];
        samples.iter().zip(0u32..).for_each(|(&i, place)| places[i] = Some(place));
        let mut offsets = vec![0; variables + 1];
        matrix.visit(0..all, 0..variables, |i, j, _| {
            offsets[j + 1] += usize::from(places[i].is_some())
        });
        (0..variables).for_each(|j| offsets[j + 1] += offsets[j]);

        let (mut rows, mut values) = (vec![0; offsets[variables]], vec![0.0; offsets[variables]]);
        let mut ends = offsets.clone();
        matrix.visit(0..all, 0..variables, |i, j, value| {
            if let Some(place) = places[i] {
                (rows[ends[j]], values[ends[j]]) = (place, value * a.factors.map_or(1.0, |f| f[j]));
                ends[j] += 1;
            }
        });
        Self::Sparse { samples: samples.len(), offsets, rows, values }
    }

    /// The same variables, made independent: each has its values in an order of its own. Without
    /// centring, means are structure too, and random signs remove them.
    pub fn shuffled(&self, random: &mut impl Rng, is_centred: bool) -> Result<Self> {
        let mut scramble = |values: &mut [f64]| {
            values.shuffle(random);
            if !is_centred {
                values.iter_mut().filter(|_| random.random()).for_each(|value| *value = -*value);
            }
        };
        match self {
            Self::Dense(matrix) => {
                let mut copy = Matrix::from_view(matrix.view())?;
                (0..copy.cols()).for_each(|j| scramble(copy.col_mut(j)));
                Ok(Self::Dense(copy))
            }
            &Self::Sparse { samples, ref offsets, ref values, .. } => {
                let mut values = values.clone();
                offsets.windows(2).for_each(|ends| scramble(&mut values[ends[0]..ends[1]]));
                let (mut rows, mut all) = (Vec::new(), Vec::from_iter(0..samples as u32));
                for ends in offsets.windows(2) {
                    rows.extend_from_slice(all.partial_shuffle(random, ends[1] - ends[0]).0);
                    rows[ends[0]..].sort_unstable();
                }
                Ok(Self::Sparse { samples, offsets: offsets.clone(), rows, values })
            }
        }
    }

    pub fn data(&self) -> Result<Data<'_>> {
        match self {
            Self::Dense(matrix) => Ok(matrix.into()),
            Self::Sparse { samples, offsets, rows, values } => {
                SparseRef::csc(*samples, offsets.len() - 1, offsets, rows, values).map(Data::from)
            }
        }
    }

    /// Calls `visit(sample, value)` for the stored values of a variable.
    #[inline]
    pub fn visit(&self, variable: usize, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Dense(matrix) => {
                matrix.col(variable).iter().enumerate().for_each(|(i, &value)| visit(i, value));
            }
            Self::Sparse { offsets, rows, values, .. } => {
                (offsets[variable]..offsets[variable + 1])
                    .for_each(|k| visit(rows[k] as usize, values[k]));
            }
        }
    }
}

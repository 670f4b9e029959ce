//! The starts that the principal components offer.
//!
//! ‖AX‖² cannot see a rotation of the components, so only the ℓ1 term chooses one, and it has many
//! local minima. Near a collapse there is also the choice of which leading directions to keep. What
//! is drawn at random here is a rotation of components, never a value for a variable, so no start
//! depends on the order of the variables.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::outlook::profits;
use super::varimax;
use crate::error::Result;
use crate::kernels::Engine;
use crate::matrix::{Matrix, Memory};
use crate::spca::generate::random;
use crate::stiefel::InverseRoot;

/// The components beyond the p wanted that wider rotations take in, in turn.
const EXTRAS: [usize; 6] = [1, 2, 4, 3, 6, 8];

pub(super) const MOST_EXTRA: usize = 8;

/// The leading principal components: p of them, or more where several starts are planned.
pub(in crate::spca) struct Candidates {
    vectors: Matrix,
    /// In the caller's units.
    variances: Vec<f64>,
    components: usize,
}

impl Candidates {
    /// Fixes each vector's sign by its third moment. LAPACK's depends on the order of the samples.
    pub(super) fn new(
        engine: &mut Engine,
        mut vectors: Matrix,
        variances: Vec<f64>,
        components: usize,
    ) -> Result<Self> {
        let mut moments = Matrix::zeros(vectors.cols(), 1)?;
        engine.sum_over_variables([], moments.view_mut(), |block, [], sums| {
            block.map_sum([block.operand(vectors.view())], [], sums, |[x], []| [x * x * x]);
        });
        for j in (0..vectors.cols()).filter(|&j| moments[(j, 0)] < 0.0) {
            vectors.col_mut(j).iter_mut().for_each(|entry| *entry = -*entry);
        }
        Ok(Self { vectors, variances, components })
    }

    pub(super) fn principal(&self) -> Result<Matrix> {
        Matrix::from_view(self.vectors.view().col_range(0..self.components))
    }

    pub(super) fn rotated(&self, engine: &mut Engine) -> Result<Matrix> {
        Ok(self.rotate_leading(engine, self.components)?.0)
    }

    /// The start that promises most at `lambdas`, where the largest variable has variance `single`,
    /// and whether some of its columns may well collapse.
    ///
    /// Rotating in a component that is better off collapsed only mixes it into the others. But
    /// correlated groups have weak principal components too, which the rotation makes worth keeping.
    pub(super) fn suited_to(
        &self,
        engine: &mut Engine,
        lambdas: &[f64],
        single: f64,
    ) -> Result<(Matrix, bool)> {
        let principal = self.vectors.view().col_range(0..self.components);
        let own = profits(engine, principal, (&self.variances, single), lambdas)?;
        let worthy = own.iter().take_while(|&&profit| profit > 0.0).count();
        let (all, variances) = self.rotate_leading(engine, self.components)?;
        if worthy == self.components {
            return Ok((all, false));
        }
        let rotated = profits(engine, all.view(), (&variances, single), lambdas)?;
        if rotated.iter().sum::<f64>() > own.iter().sum() {
            return Ok((all, rotated.contains(&0.0)));
        }
        Ok((self.rotate_leading(engine, worthy.max(1))?.0, true))
    }

    /// One of an endless series: random rotations alternate with p columns of wider varimax ones.
    pub(super) fn drawn(&self, engine: &mut Engine, index: usize, seed: u64) -> Result<Matrix> {
        let generator = &mut Pcg64::seed_from_u64(seed ^ (index as u64).rotate_right(16));
        let (p, turn) = (self.components, index / 2);
        let width = (p + EXTRAS[turn % EXTRAS.len()]).min(self.vectors.cols());
        let mut start = Matrix::zeros(self.vectors.rows(), p)?;
        if index % 2 == 1 || width == p {
            let (draws, mut rotation) = (random(p, p, generator.random())?, Matrix::zeros(p, p)?);
            InverseRoot::new(&mut Memory::default(), p)?.polar(engine, &draws, &mut rotation)?;
            engine.combine(start.view_mut(), self.vectors.view().col_range(0..p), rotation.view());
            return Ok(start);
        }
        engine.set_width(&mut Memory::default(), width)?;
        let wide = self.rotate_leading(engine, width);
        engine.set_width(&mut Memory::default(), p)?;
        // The strongest columns first; later, the weaker half of them at random.
        let (wide, mut order) = (wide?.0, Vec::from_iter(0..width));
        if turn >= EXTRAS.len() {
            order[p / 2..].shuffle(generator);
        }
        (0..p).for_each(|j| start.col_mut(j).copy_from_slice(wide.col(order[j])));
        Ok(start)
    }

    /// The varimax rotation of `count` components, the strongest column first, and their variances.
    /// Up to p, the other components follow as they are.
    fn rotate_leading(&self, engine: &mut Engine, count: usize) -> Result<(Matrix, Vec<f64>)> {
        let vectors = self.vectors.view().col_range(0..count.max(self.components));
        let (mut columns, leading) = (Matrix::from_view(vectors)?, vectors.col_range(0..count));
        let mut rotated = Matrix::from_view(leading)?;
        varimax(engine, rotated.view_mut())?;
        let mut rotation = Matrix::zeros(count, count)?;
        engine.inner_products(&mut rotation, leading, rotated.view());
        let variance = |j: usize| -> f64 {
            rotation.col(j).iter().zip(&self.variances).map(|(share, v)| share * share * v).sum()
        };
        let mut order: Vec<_> = (0..count).map(|j| (variance(j), j)).collect();
        order.sort_by(|left, right| right.0.total_cmp(&left.0));
        for (to, &(_, from)) in order.iter().enumerate() {
            columns.col_mut(to).copy_from_slice(rotated.col(from));
        }
        Ok((columns, order.iter().map(|column| column.0).collect()))
    }
}

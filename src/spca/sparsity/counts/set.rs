//! Components in order, with what each one's scores add to those before it.

use super::passes::{Component, Image, Passes};
use super::vector::{Sparse, add_multiple, plus};
use crate::error::Result;
use crate::matrix::Matrix;
use crate::spca::sparsity::adjusted_variances;

#[derive(Clone)]
pub(super) struct Set {
    pub components: Vec<Component>,
    /// XᵀAᵀAX.
    pub covariance: Matrix,
    /// The adjusted variances.
    pub variances: Vec<f64>,
}

impl Set {
    pub fn new(passes: &Passes<'_, '_, '_>, components: Vec<Component>) -> Result<Self> {
        let mut covariance = Matrix::zeros(components.len(), components.len())?;
        for (j, later) in components.iter().enumerate() {
            for (i, earlier) in components[..=j].iter().enumerate() {
                covariance[(i, j)] = passes.covariance(earlier, &later.image);
                covariance[(j, i)] = covariance[(i, j)];
            }
        }
        let variances = adjusted_variances(covariance.view(), true)?;
        Ok(Self { components, covariance, variances: variances.iter().map(|v| v.1).collect() })
    }

    /// The same components, with the one that adds most next, if that is another order.
    pub fn sorted(&self, passes: &Passes<'_, '_, '_>) -> Result<Option<Self>> {
        let order = adjusted_variances(self.covariance.view(), false)?;
        let components = || order.iter().map(|&(j, _)| self.components[j].clone()).collect();
        (!order.is_sorted_by_key(|v| v.0)).then(|| Self::new(passes, components())).transpose()
    }

    pub fn total(&self) -> f64 {
        self.variances.iter().sum()
    }

    /// F = −‖AX‖².
    pub fn objective(&self) -> f64 {
        -(0..self.variances.len()).map(|j| self.covariance[(j, j)]).sum::<f64>()
    }

    pub fn loadings(&self) -> Vec<Sparse> {
        self.components.iter().map(|component| component.loadings.clone()).collect()
    }

    /// A vector that lists the variables of all components.
    pub fn used(&self) -> Sparse {
        self.components.iter().fold(Vec::new(), |used, each| plus(&used, 0.0, &each.loadings))
    }

    /// The images of vectors whose scores are an orthonormal basis for the components'.
    pub fn basis(&self) -> Vec<Image> {
        let adding = self.combinations().into_iter().zip(&self.variances).filter(|v| *v.1 > 0.0);
        adding.map(|(t, variance)| self.combine(t.iter().map(|t| t / variance.sqrt()))).collect()
    }

    /// The images of XTTᵀ. Each adjusted variance is a least-squares residual ‖AXt‖², so their
    /// total has the gradient 2AᵀAXTTᵀ.
    pub fn gradient_images(&self) -> Vec<Image> {
        let (t, p) = (self.combinations(), self.variances.len());
        let weight = |i: usize, j: usize| t[i.max(j)..].iter().map(|t| t[i] * t[j]).sum();
        (0..p).map(|j| self.combine((0..p).map(|i| weight(i, j)))).collect()
    }

    /// The columns of the unit upper triangular T that makes the scores AXT orthogonal.
    fn combinations(&self) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for j in 0..self.variances.len() {
            let mut column = vec![0.0; j + 1];
            column[j] = 1.0;
            for (earlier, &variance) in columns.iter().zip(&self.variances).filter(|v| *v.1 > 0.0) {
                let shared: f64 =
                    earlier.iter().zip(self.covariance.col(j)).map(|(a, b)| a * b).sum();
                add_multiple(&mut column, -shared / variance, earlier);
            }
            columns.push(column);
        }
        columns
    }

    pub fn combine(&self, weights: impl Iterator<Item = f64>) -> Image {
        let mut sum = vec![0.0; self.components[0].image.len()];
        for (component, weight) in self.components.iter().zip(weights) {
            add_multiple(&mut sum, weight, &component.image);
        }
        sum
    }
}

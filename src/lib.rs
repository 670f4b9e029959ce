//! Sparse PCA with exactly orthonormal loadings.

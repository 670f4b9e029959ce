"""Sparse PCA with exactly orthonormal loadings."""

from ._anndata import spca
from ._call import SparsePCAWarning
from ._estimator import SparsePCA
from ._native import __version__
from ._selection import Path, Stability, Tuning, path, stability, tune

__all__ = [
    "Path",
    "SparsePCA",
    "SparsePCAWarning",
    "Stability",
    "Tuning",
    "__version__",
    "path",
    "spca",
    "stability",
    "tune",
]

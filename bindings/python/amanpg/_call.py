"""The one way into the library: data is lent, arguments are renamed, and warnings are raised."""

import inspect
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

from . import _native
from ._threads import one_blas_thread

# For `check_array`. The library finds values that are not finite as it reads, and names their place.
ACCEPTED: dict[str, Any] = {
    "accept_sparse": ("csr", "csc"),
    "dtype": (np.float64, np.float32),
    "ensure_all_finite": False,
}

# The library's name for each argument that has another here.
_SETTINGS = {
    "alpha": "lambda",
    "alphas": "grid",
    "cv": "folds",
    "max_iter": "max_iterations",
    "n_alphas": "steps",
    "n_components": "components",
    "n_jobs": "threads",
    "n_nonzero": "nonzeros",
    "n_starts": "starts",
    "n_subsamples": "subsamples",
    "random_state": "seed",
    "tol": "tolerance",
}

_EARLY_STOPS = {
    "max-iterations": "the solver reached max_iter before it converged; raise max_iter or tol",
    "stalled": "rounding stopped the solver before it converged; raise tol",
}


class SparsePCAWarning(UserWarning):
    """A caveat about a result, such as a component that collapsed to one variable."""


def call(operation: str, data: object, arguments: Mapping[str, object]) -> dict[str, Any]:
    """Runs one of the library's operations on data that `check_array` has accepted."""
    settings = {_SETTINGS.get(label, label): (label, _plain(label, value)) for label, value in arguments.items()}
    with one_blas_thread():
        result = _native.call(operation, _lent(data), settings)
    for message in result.get("warnings", ()):
        _warn(message, SparsePCAWarning)
    for status in {solve.get("status") for solve in result.get("points", [result])} & _EARLY_STOPS.keys():
        _warn(_EARLY_STOPS[status], ConvergenceWarning)
    return result


def _plain(label: str, value: object) -> object:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, np.bool_):
        return bool(value)
    try:
        numbers = np.atleast_1d(np.asarray(value)).astype(np.float64, order="F", casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(f"{label} cannot be {value!r}") from None
    if numbers.ndim > 2:
        raise ValueError(f"{label} cannot have {numbers.ndim} dimensions")
    return numbers


def _lent(data: Any) -> Any:  # noqa: ANN401
    """The data as the library can borrow it: a copy only if it is reversed, unaligned or unsorted."""
    if not sparse.issparse(data):
        is_lendable = data.flags.aligned and min(data.strides) >= 0
        return _unmarked(data if is_lendable else data.copy(order="K"))
    matrix: Any = data
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    index = np.promote_types(matrix.indptr.dtype, matrix.indices.dtype)
    stored = matrix.nnz
    parts = [(matrix.indptr, index), (matrix.indices[:stored], index), (matrix.data[:stored], matrix.dtype)]
    arrays = (_unmarked(np.require(part, dtype, ["C", "A"])) for part, dtype in parts)
    return matrix.format == "csr", matrix.shape, *arrays


def _unmarked(array: NDArray[Any]) -> NDArray[Any]:
    """h5py's arrays spell out their native byte order, and PyO3 refuses a buffer that does."""
    return array.view(array.dtype.char)


def _warn(message: str, category: type[Warning]) -> None:
    """Blames the first caller outside this package and scikit-learn's wrappers of it."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("amanpg", "sklearn"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)

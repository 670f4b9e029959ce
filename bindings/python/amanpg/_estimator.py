"""The scikit-learn estimator."""

from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import sparray, spmatrix
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags, check_array
from sklearn.utils.validation import check_is_fitted, validate_data

from ._call import ACCEPTED, call
from ._threads import thread_count

MatrixLike: TypeAlias = ArrayLike | sparray | spmatrix
Floats: TypeAlias = NDArray[np.float64]


class SparsePCA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Sparse PCA with exactly orthonormal loadings: minimise −‖AX‖² + alpha·‖X‖₁ subject to XᵀX = I.

    Unlike scikit-learn's `PCA` and `SparsePCA`, which only centre, this also scales each feature to
    unit norm by default, so that AᵀA is the correlation matrix; `scale=False` turns that off. Its
    `alpha` weighs another objective than that of scikit-learn's `SparsePCA`, and does not carry over.

    Give at most one of `alpha`, `n_nonzero` and `sparsity`. With none, half of the loadings are zero.

    Parameters
    ----------
    n_components : int or "auto", optional
        By default the length of a list given per component, or else 4, or the data's rank if that is
        less. "auto" chooses by parallel analysis.
    alpha : float or one for each component, optional
        The weight λ of the ℓ1 penalty; 0 gives PCA.
    n_nonzero : int, one for each component, or "auto", optional
        The most non-zero loadings in a component. "auto" chooses by cross-validation.
    sparsity : float, optional
        The share of all loadings that is zero, to within 0.01.
    method : str, default "auto"
        The algorithm for `alpha` and `sparsity`, such as "amanpg" or "manpg-ada".
    center : bool, default True
        Whether each feature's mean is taken out. Sparse data stays sparse.
    scale : bool, default True
        Whether each feature is divided by its norm.
    normalize : {"none", "log1p", "counts"}, optional
        What is done to each sample first. "counts" scales it to the median total and takes log(1 + x).
    min_samples : int, optional
        A feature that is non-zero in fewer samples gets zero loadings.
    start : {"pca", "rotated"} or array of shape (n_components, n_features), optional
        Where the solver starts: the principal components, their sparse rotation, or these components.
    n_starts : int, optional
        Solve from this many starts and keep the best.
    max_iter : int, default 10000
        The most iterations in one solve.
    tol : float, default 1e-10
        The bound on the method's stationarity measure.
    reduced_precision : bool, default True
        Whether iterations may read a float32 copy of float64 data, which is faster and takes half the
        data's size. The stopping rule and the results are in double precision either way.
    n_jobs : int, optional
        Threads; -1 is one per core. So is the default, unless OMP_NUM_THREADS is set, as it is in
        joblib's workers. The result does not depend on it.
    random_state : int, RandomState or Generator, optional
        Seeds all that is drawn at random. The default is a fixed seed, so fits repeat.

    Attributes
    ----------
    components_ : array of shape (n_components, n_features)
        Orthonormal rows with exact zeros, in order of adjusted variance unless a list was given.
    explained_variance_ : array of shape (n_components,)
        The adjusted variances: what each score adds to those before it, over n_samples − 1.
    explained_variance_ratio_ : array of shape (n_components,)
        The same, as shares of the standardised data's variance.
    mean_, scale_ : arrays of shape (n_features,)
        What is subtracted from each feature, and what it is then divided by: its norm, or 1.
    alpha_ : array of shape (n_components,) or None
        The λ that was used; None with `n_nonzero`.
    n_nonzero_ : array of shape (n_components,)
        The non-zero loadings in each component.
    objective_ : float
        The objective at `components_`.
    n_components_, n_iter_, n_features_in_, feature_names_in_
        As in scikit-learn.
    """

    n_features_in_: int
    feature_names_in_: NDArray[np.object_]

    def __init__(
        self,
        n_components: int | Literal["auto"] | None = None,
        *,
        alpha: ArrayLike | None = None,
        n_nonzero: ArrayLike | Literal["auto"] | None = None,
        sparsity: float | None = None,
        method: str = "auto",
        center: bool = True,
        scale: bool = True,
        normalize: Literal["none", "log1p", "counts"] | None = None,
        min_samples: int | None = None,
        start: Literal["pca", "rotated"] | ArrayLike | None = None,
        n_starts: int | None = None,
        max_iter: int = 10_000,
        tol: float = 1e-10,
        reduced_precision: bool = True,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
    ) -> None:
        self.n_components = n_components
        self.alpha = alpha
        self.n_nonzero = n_nonzero
        self.sparsity = sparsity
        self.method = method
        self.center = center
        self.scale = scale
        self.normalize = normalize
        self.min_samples = min_samples
        self.start = start
        self.n_starts = n_starts
        self.max_iter = max_iter
        self.tol = tol
        self.reduced_precision = reduced_precision
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: MatrixLike, y: object = None) -> Self:
        """Finds the components of X, which has a sample in each row and is never changed."""
        self._adopt(self._run("fit", X))
        return self

    def fit_transform(self, X: MatrixLike, y: object = None) -> Floats:
        """Fits, and returns the scores of X."""
        return self._adopt(self._run("fit", X))

    def transform(self, X: MatrixLike) -> Floats:
        """The scores ((X − mean_) / scale_) @ components_.T, after any normalising."""
        scores: Floats = self._apply("transform", X)["scores"]
        return scores

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """The samples that the scores X stand for."""
        check_is_fitted(self)
        data: Floats = call("inverse_transform", check_array(X, dtype=np.float64), self._model())["data"]
        return data

    def score(self, X: MatrixLike, y: object = None) -> float:
        """The share of the variance of X about `mean_` that the components explain, adjusted."""
        return float(self._apply("explained", X)["variance_vs_total"])

    def _run(self, operation: str, X: MatrixLike, **more: object) -> dict[str, Any]:
        data = validate_data(self, X, ensure_min_samples=2, **ACCEPTED)
        arguments = self.get_params() | more
        arguments["n_jobs"] = thread_count(self.n_jobs)
        arguments["random_state"] = _seed(self.random_state)
        if self.start is not None and not isinstance(self.start, str):
            arguments["start"] = np.transpose(self.start)
        return call(operation, data, arguments)

    def _adopt(self, fit: dict[str, Any]) -> Floats:
        """Keeps a fit as plain arrays, which pickle in any later release, and returns its scores."""
        scores: Floats = fit["scores"]
        self.components_: Floats = fit["loadings"].T
        self.n_components_: int = len(self.components_)
        self.explained_variance_: Floats = fit["adjusted_variance"] / (len(scores) - 1)
        self.explained_variance_ratio_: Floats = fit["adjusted_variance"] / fit["total_variance"]
        self.mean_: Floats = fit["means"]
        self.scale_: Floats = fit["scales"]
        self.alpha_: Floats | None = fit["lambda"]
        self.n_nonzero_: NDArray[np.int64] = fit["nonzeros"]
        self.objective_: float = fit["objective"]
        self.n_iter_: int = fit["iterations"]
        self._preparation = {name: fit[name] for name in ("normalize", "sample_total", "left_out")}
        return scores

    def _model(self) -> dict[str, object]:
        return {"loadings": self.components_.T, "means": self.mean_, "scales": self.scale_, **self._preparation}

    def _apply(self, operation: str, X: MatrixLike) -> dict[str, Any]:
        check_is_fitted(self)
        data = validate_data(self, X, reset=False, **ACCEPTED)
        return call(operation, data, self._model() | {"n_jobs": thread_count(self.n_jobs)})

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def _seed(state: object) -> object:
    if isinstance(state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(state.bytes(4), "little")
    return state

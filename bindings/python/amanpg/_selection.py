"""What takes many fits: paths, tuning and stability. Each takes the arguments of `SparsePCA` too."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._estimator import Floats, MatrixLike, SparsePCA


@dataclass(frozen=True, eq=False)
class Path:
    """Solutions in increasing order of alpha, which is the first axis of every field."""

    alphas: Floats
    components: Floats
    """Of shape (n_alphas, n_components, n_features)."""
    n_nonzero: NDArray[np.int64]
    """Of shape (n_alphas, n_components)."""
    sparsity: Floats
    explained_variance_ratio: Floats
    """The adjusted variance of all components, as a share of the data's."""
    objective: Floats
    converged: NDArray[np.bool_]
    warnings: list[list[str]]


@dataclass(frozen=True, eq=False)
class Tuning:
    """The chosen numbers of non-zeros, and the curves that they were chosen from."""

    n_components: int
    n_nonzero: NDArray[np.int64]
    """For each component, the smallest count within one standard error of the best."""
    candidates: NDArray[np.int64]
    net_variance: Floats
    """Held-out variance less what as many variables add by chance, of shape (n_components, n_candidates)."""
    standard_error: Floats


@dataclass(frozen=True, eq=False)
class Stability:
    """A fit, and how often subsamples choose each of its variables."""

    model: SparsePCA
    frequencies: Floats
    """Shares from 0 to 1, in the shape and order of `model.components_`."""


def path(X: MatrixLike, *, alphas: ArrayLike | None = None, n_alphas: int = 20, **params: Any) -> Path:
    """Solves at each of `alphas`, each from the solution before.

    By default there are `n_alphas`, evenly spaced from 0 to about where the last component collapses.
    """
    points = _without_target("alphas", params)._run("path", X, alphas=alphas, n_alphas=n_alphas)["points"]

    def stacked(name: str) -> NDArray[Any]:
        return np.array([point[name] for point in points])

    return Path(
        alphas=stacked("lambda"),
        components=stacked("loadings").transpose(0, 2, 1),
        n_nonzero=stacked("nonzeros"),
        sparsity=stacked("sparsity"),
        explained_variance_ratio=stacked("variance_vs_total"),
        objective=stacked("objective"),
        converged=stacked("status") == "converged",
        warnings=[point["warnings"] for point in points],
    )


def tune(X: MatrixLike, *, candidates: ArrayLike | None = None, cv: int = 5, **params: Any) -> Tuning:
    """Chooses each component's number of non-zeros among `candidates`, by `cv`-fold cross-validation."""
    tuning = _without_target("candidates", params)._run("tune", X, candidates=candidates, cv=cv)
    return Tuning(
        n_components=len(tuning["nonzeros"]),
        n_nonzero=tuning["nonzeros"],
        candidates=tuning["candidates"],
        net_variance=tuning["means"].T,
        standard_error=tuning["standard_errors"].T,
    )


def stability(X: MatrixLike, *, n_subsamples: int = 100, **params: Any) -> Stability:
    """Fits X, refits on `n_subsamples` subsamples, and counts how often each variable is chosen."""
    model = SparsePCA(**params)
    result = model._run("stability", X, n_subsamples=n_subsamples)
    model._adopt(result)
    return Stability(model=model, frequencies=result["frequencies"].T)


def _without_target(instead: str, params: dict[str, Any]) -> SparsePCA:
    for name in ("alpha", "n_nonzero", "sparsity"):
        if params.get(name) is not None:
            raise ValueError(f"{name} plays no part here; list the values to try in {instead}")
    return SparsePCA(**params)

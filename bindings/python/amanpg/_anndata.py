"""Sparse PCA of an AnnData, stored as scanpy stores PCA."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._estimator import SparsePCA

if TYPE_CHECKING:
    from anndata import AnnData


def spca(
    adata: "AnnData",
    n_components: int | Literal["auto"] | None = None,
    *,
    layer: str | None = None,
    mask_var: ArrayLike | str | None = "highly_variable",
    copy: bool = False,
    **params: Any,
) -> "AnnData | None":
    """Writes scores to `obsm["X_spca"]`, loadings to `varm["sPCs"]` and variances to `uns["spca"]`.

    Parameters
    ----------
    adata
        Cells in rows and genes in columns.
    n_components, **params
        As for `SparsePCA`.
    layer
        The layer to use in place of `adata.X`.
    mask_var
        The genes to use: a boolean column of `adata.var`, a boolean array, or None for all. As in
        scanpy, the default is the highly variable genes if they are marked. The others get zero loadings.
    copy
        Whether to return a copy with the results, and leave `adata` as it is.
    """
    if layer is not None and layer not in adata.layers:
        raise ValueError(f"there is no layer {layer!r}; the layers are {list(adata.layers)}")
    data = adata.X if layer is None else adata.layers[layer]
    if data is None:
        raise ValueError(f"adata has no X; name one of its layers {list(adata.layers)}")
    if hasattr(data, "to_memory"):
        data = data.to_memory()
    mask = _mask(adata, mask_var)
    model = SparsePCA(n_components, **params).set_output(transform="default")
    scores = model.fit_transform(data if mask.all() else data[:, mask])
    loadings = np.zeros((adata.n_vars, model.n_components_))
    loadings[mask] = model.components_.T

    if copy:
        adata = adata.to_memory(copy=True)
    adata.obsm["X_spca"] = np.ascontiguousarray(scores)
    adata.varm["sPCs"] = loadings
    # An .h5ad file can hold neither None nor a random generator.
    given = model.get_params() | {"layer": layer}
    adata.uns["spca"] = {
        "params": {name: _storable(value) for name, value in given.items() if np.asarray(value).dtype != object},
        "variance": model.explained_variance_,
        "variance_ratio": model.explained_variance_ratio_,
        "n_nonzero": model.n_nonzero_,
    }
    return adata if copy else None


def _storable(value: object) -> object:
    return value if np.isscalar(value) else np.asarray(value)


def _mask(adata: "AnnData", mask_var: ArrayLike | str | None) -> NDArray[np.bool_]:
    if isinstance(mask_var, str):
        if mask_var not in adata.var and mask_var != "highly_variable":
            raise ValueError(f"mask_var is {mask_var!r}, but adata.var has no such column")
        mask_var = adata.var.get(mask_var)
    mask = np.ones(adata.n_vars, dtype=bool) if mask_var is None else np.asarray(mask_var)
    if mask.dtype != bool or mask.shape != (adata.n_vars,):
        raise ValueError(f"mask_var must be {adata.n_vars} booleans, but has shape {mask.shape} and type {mask.dtype}")
    return mask

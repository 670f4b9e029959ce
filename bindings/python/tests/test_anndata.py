import anndata
import numpy as np
import pytest
import scanpy
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import amanpg


@pytest.fixture
def adata(planted):
    return anndata.AnnData(sparse.csr_matrix(planted, dtype=np.float32))


def test_neighbours_can_follow(adata):
    assert amanpg.spca(adata, 2, n_nonzero=10) is None
    model = amanpg.SparsePCA(2, n_nonzero=10)
    assert_array_equal(adata.obsm["X_spca"], model.fit_transform(adata.X))
    assert_array_equal(adata.varm["sPCs"], model.components_.T)
    assert_array_equal(adata.uns["spca"]["variance_ratio"], model.explained_variance_ratio_)
    scanpy.pp.neighbors(adata, n_neighbors=5, use_rep="X_spca", method="gauss")
    assert adata.obsp["distances"].shape == (80, 80)


def test_only_highly_variable_genes_are_used_unless_told(adata):
    adata.var["highly_variable"] = np.arange(60) >= 10
    masked = amanpg.spca(adata, 1, n_nonzero=10, copy=True)
    assert "X_spca" not in adata.obsm
    assert_array_equal(np.flatnonzero(masked.varm["sPCs"]), range(10, 20))
    amanpg.spca(adata, 1, n_nonzero=10, mask_var=None)
    assert_array_equal(np.flatnonzero(adata.varm["sPCs"]), range(10))


def test_a_layer_can_be_named(adata):
    adata.layers["reversed"] = adata.X[:, ::-1]
    amanpg.spca(adata, 1, n_nonzero=10, layer="reversed")
    assert_array_equal(np.flatnonzero(adata.varm["sPCs"]), range(50, 60))
    for params in ({"layer": "absent"}, {"mask_var": "absent"}, {"mask_var": [1, 2]}):
        with pytest.raises(ValueError, match=next(iter(params))):
            amanpg.spca(adata, **params)


@pytest.mark.parametrize("is_dense", [False, True])
def test_the_result_can_be_saved_and_a_backed_file_fitted(adata, tmp_path, is_dense):
    adata.X = adata.X.toarray() if is_dense else adata.X
    amanpg.spca(adata, n_nonzero=[10, 5], random_state=np.random.default_rng(0))
    adata.write_h5ad(tmp_path / "saved.h5ad")
    backed = anndata.read_h5ad(tmp_path / "saved.h5ad", backed="r")
    amanpg.spca(backed, n_nonzero=backed.uns["spca"]["params"]["n_nonzero"])
    assert_allclose(backed.varm["sPCs"], adata.varm["sPCs"], atol=1e-4)

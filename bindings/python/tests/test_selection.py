import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import amanpg
from amanpg import SparsePCA


def test_a_path_passes_through_the_fits(planted):
    path = amanpg.path(planted, n_components=2, alphas=[1, 0])
    assert_array_equal(path.alphas, [0, 1])
    assert path.converged.all() and path.warnings == [[], []]
    assert_array_equal(path.n_nonzero, np.count_nonzero(path.components, axis=2))
    fit = SparsePCA(2, alpha=1).fit(planted)
    assert_allclose(path.components[1], fit.components_, atol=1e-3)
    assert_allclose(path.explained_variance_ratio[1], fit.explained_variance_ratio_.sum(), rtol=1e-3)
    assert len(amanpg.path(planted, n_alphas=3).alphas) == 3
    with pytest.raises(ValueError, match="alpha plays no part"):
        amanpg.path(planted, alpha=1)


def test_tuning_finds_the_groups(planted):
    tuning = amanpg.tune(planted, n_components="auto", candidates=[2, 10, 40], cv=4)
    assert_array_equal(tuning.n_nonzero, [10, 10])
    assert tuning.net_variance.shape == tuning.standard_error.shape == (2, 3)
    assert_array_equal(
        SparsePCA("auto", n_nonzero="auto").fit(planted).n_nonzero_, amanpg.tune(planted, n_components=2).n_nonzero
    )


def test_noise_is_called_noise(planted):
    with pytest.warns(amanpg.SparsePCAWarning, match="noise"):
        assert SparsePCA("auto").fit(planted[:, 20:]).n_components_ == 1


def test_the_groups_are_stable(planted):
    stability = amanpg.stability(planted, n_components=2, n_nonzero=10, n_subsamples=10)
    assert_array_equal(stability.frequencies > 0.5, stability.model.components_ != 0)
    assert_array_equal(np.flatnonzero(stability.frequencies[1] > 0.5), range(10, 20))

"""Errors and warnings name their cause, in Python's words."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

from amanpg import SparsePCA, SparsePCAWarning


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"alpha": 1, "n_nonzero": 5}, "give alpha or n_nonzero, but not both"),
        ({"alpha": -1}, "is -1, but must be finite and not negative"),
        ({"alpha": "big"}, 'alpha must be a number or a list of numbers, not "big"'),
        ({"alpha": 1j}, "alpha cannot be 1j"),
        ({"alpha": []}, "components must be at least 1"),
        ({"n_components": 2.5}, "n_components must be a whole number and not negative, not 2.5"),
        ({"n_components": True}, "n_components must be a whole number"),
        ({"n_components": 10**30}, "n_components cannot be"),
        ({"n_components": 61}, "the rank is only"),
        ({"n_components": 3, "n_nonzero": [5, 5]}, "must be 1 × 3"),
        ({"n_nonzero": -5}, "n_nonzero must be whole and not negative"),
        ({"sparsity": np.nan}, "sparsity is NaN"),
        ({"method": "lars"}, "choose from auto, amanpg"),
        ({"center": "yes"}, "center must be true or false"),
        ({"normalize": "counts"}, "negative"),
        ({"start": np.ones((2, 60))}, "far from orthonormal"),
        ({"start": np.ones((2, 2, 2))}, "start cannot have 3 dimensions"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"random_state": -1}, "random_state must be"),
    ],
)
def test_a_bad_argument_is_a_value_error(planted, params, message):
    with pytest.raises(ValueError, match=message):
        SparsePCA(**params).fit(planted)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.csc_array])
def test_a_missing_value_is_located(planted, form):
    planted[3, 7] = np.nan
    with pytest.raises(ValueError, match="NaN at row 3, column 7"):
        SparsePCA().fit(form(planted))


def test_an_index_outside_a_sparse_matrix_is_refused(planted):
    matrix = sparse.csr_array(planted)
    matrix.indices[-1] = 60
    with pytest.raises(ValueError, match="outside the matrix"):
        SparsePCA().fit(matrix)


def test_repeated_and_unsorted_entries_are_summed_in_a_copy(planted):
    halves = np.hstack([planted, planted]).ravel() / 2
    indices = np.tile(np.arange(60), 160)
    matrix = sparse.csr_array((halves, indices.copy(), 120 * np.arange(81)), shape=(80, 60))
    model = SparsePCA(2, alpha=1)
    assert_array_equal(model.fit_transform(matrix), model.fit_transform(sparse.csr_array(planted)))
    assert_array_equal(matrix.indices, indices)


def test_an_early_stop_warns(planted):
    with pytest.warns(ConvergenceWarning, match="max_iter") as caught:
        SparsePCA(2, alpha=1, max_iter=1, tol=0).fit_transform(planted)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_caveat_names_our_arguments(planted):
    with pytest.warns(SparsePCAWarning, match="collapsed.*alpha.*n_nonzero"):
        SparsePCA(2, alpha=100).fit(planted)

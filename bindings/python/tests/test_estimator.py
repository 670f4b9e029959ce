"""scikit-learn's contract."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from amanpg import SparsePCA


@pytest.mark.filterwarnings("ignore::amanpg.SparsePCAWarning")
@parametrize_with_checks([SparsePCA(), SparsePCA(2, alpha=0.1, scale=False), SparsePCA(n_nonzero=2)])
def test_scikit_learn_accepts_it(estimator, check):
    check(estimator)


def test_without_a_penalty_it_is_pca(planted):
    ours, theirs = SparsePCA(2, alpha=0, scale=False).fit(planted), PCA(2).fit(planted)
    for name in ("components_", "explained_variance_", "explained_variance_ratio_", "mean_"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-7)
    scores = theirs.transform(planted)
    assert_allclose(ours.transform(planted), scores, atol=1e-6)
    assert_allclose(ours.inverse_transform(scores), theirs.inverse_transform(scores), atol=1e-6)


def test_variances_are_adjusted_for_correlated_scores(planted):
    model = SparsePCA(2, n_nonzero=10)
    scores = model.fit_transform(planted)
    assert_allclose(scores, (planted - model.mean_) / model.scale_ @ model.components_.T, atol=1e-12)
    adjusted = np.diag(np.linalg.qr(scores, mode="r")) ** 2
    assert_allclose(model.explained_variance_, adjusted / 79)
    assert_allclose(model.explained_variance_ratio_, adjusted / 60)
    assert_allclose(model.score(planted), adjusted.sum() / 60)


def test_a_parallel_grid_search_finds_the_size_of_the_groups(planted):
    search = GridSearchCV(SparsePCA(2), {"n_nonzero": [2, 10]}, cv=3, n_jobs=2).fit(planted)
    assert search.best_params_ == {"n_nonzero": 10}


def test_it_feeds_a_pipeline(planted):
    labels = planted[:, :10].sum(axis=1) > 0
    pipeline = make_pipeline(SparsePCA(2, n_nonzero=10), LogisticRegression(C=100))
    assert pipeline.fit(planted, labels).score(planted, labels) > 0.9


@pytest.mark.filterwarnings("ignore::amanpg.SparsePCAWarning")
def test_a_pickle_keeps_the_normalising(planted):
    counts = np.round(abs(planted))
    model = SparsePCA(2, n_nonzero=10, normalize="counts")
    scores = model.fit_transform(counts)
    assert_allclose(pickle.loads(pickle.dumps(model)).transform(counts[:1]), scores[:1])
    assert_array_equal(clone(model).fit(counts).components_, model.components_)


def test_frames_keep_their_names(planted):
    frame = pd.DataFrame(planted, index=[f"s{i}" for i in range(80)], columns=[f"g{j}" for j in range(60)])
    model = SparsePCA(2, n_nonzero=10).set_output(transform="pandas")
    scores = model.fit_transform(frame)
    assert list(scores.columns) == ["sparsepca0", "sparsepca1"]
    assert scores.index.equals(frame.index)
    assert list(model.feature_names_in_[model.components_[0] != 0]) == list(frame.columns[:10])
    with pytest.raises(ValueError, match="same order"):
        model.transform(frame[frame.columns[::-1]])


def test_a_start_has_the_shape_of_the_components(planted):
    cold = SparsePCA(2, alpha=1).fit(planted)
    warm = SparsePCA(alpha=1, start=cold.components_).fit(planted)
    assert warm.n_iter_ < cold.n_iter_
    assert_allclose(warm.components_, cold.components_, atol=1e-3)
    assert_allclose(SparsePCA(2, alpha=1, start="rotated").fit(planted).objective_, cold.objective_)


@pytest.mark.parametrize("n_jobs", [1, 3, -1, -99])
def test_threads_change_nothing(planted, n_jobs):
    expected = SparsePCA(2, alpha=1).fit(planted).components_
    assert_array_equal(SparsePCA(2, alpha=1, n_jobs=n_jobs).fit(planted).components_, expected)

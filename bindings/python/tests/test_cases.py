"""The library's own answers, from every form of data."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from amanpg import SparsePCA
from amanpg._call import _SETTINGS

CASES = sorted(Path(os.environ["AMANPG_CASES"]).glob("*.txt"))
assert CASES


def with_wide_indices(data):
    matrix = sparse.csr_array(data)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


FORMS = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "float32": lambda data: data.astype(np.float32),
    "integers": lambda data: data.astype(np.int16),
    "big-endian": lambda data: data.astype(">f8"),
    "little-endian": lambda data: data.view(data.dtype.newbyteorder("<")),
    "strided": lambda data: np.repeat(np.repeat(data, 2, 0), 3, 1)[::2, ::3],
    "reversed": lambda data: data[::-1].copy()[::-1],
    "unaligned": lambda data: np.frombuffer(b"x" + data.tobytes(), offset=1).reshape(data.shape),
    "frame": pd.DataFrame,
    "csr": sparse.csr_matrix,
    "csc-float32": lambda data: sparse.csc_array(data, dtype=np.float32),
    "csr-int64": with_wide_indices,
    "coo": sparse.coo_array,
}


def read(path):
    lines = [line.split() for line in path.read_text().splitlines()]
    first = [line[0] for line in lines].index("data")
    labels = {setting: label for label, setting in _SETTINGS.items()}
    options = {labels.get(name, name): option(name, values) for name, _, _, *values in lines[:first]}
    arrays = {name: np.array(values, float).reshape(int(cols), -1).T for name, _, cols, *values in lines[first:]}
    return options, arrays


def option(name, values):
    if name in ("method", "normalize"):
        return values[0]
    if name in ("center", "scale", "reduced_precision"):
        return values == ["1"]
    return [float(value) for value in values]


@pytest.mark.filterwarnings("ignore::amanpg.SparsePCAWarning")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_it_gives_the_answers_of_the_library(path, form):
    options, case = read(path)
    model = SparsePCA(**options).fit(FORMS[form](case["data"]))
    assert_array_equal(model.components_.T != 0, case["loadings"] != 0)
    found = {
        "loadings": model.components_.T,
        "new_scores": model.transform(FORMS[form](case["new_data"])),
        "means": model.mean_,
        "scales": model.scale_,
        "adjusted_variance": model.explained_variance_ * (len(case["data"]) - 1),
        "variance_vs_total": model.explained_variance_ratio_.sum(),
        "objective": model.objective_,
    }
    for name, value in found.items():
        assert_allclose(np.ravel(value), case[name].ravel(), atol=1e-5 * abs(case[name]).max(), err_msg=name)

"""A guest in Python's process: its memory, its threads, its signals and its BLAS."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

import amanpg
from amanpg import SparsePCA


def csr32(data):
    return sparse.csr_array(data, dtype=np.float32)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", [np.array, np.asfortranarray, np.float32, pd.DataFrame, csr32, sparse.csc_matrix])
def test_numpy_makes_no_copy(form):
    data = form(np.random.default_rng(0).standard_normal((1000, 1000)))
    model = SparsePCA(1, alpha=0.1, max_iter=1).fit(data)
    tracemalloc.start()
    model.fit(data).transform(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400_000


@pytest.mark.parametrize(
    "endless",
    [
        lambda data: SparsePCA(40, alpha=0.01, method="manpg", tol=0, max_iter=10**9).fit(data),
        lambda data: amanpg.stability(data, n_components=3, n_nonzero=500, n_subsamples=10_000),
    ],
)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_call(endless):
    data = np.random.default_rng(0).standard_normal((200, 2000))
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            endless(data)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def objective(data):
    return SparsePCA(2, alpha=1, n_jobs=2).fit(data).objective_


def test_concurrent_fits_agree_and_give_blas_its_threads_back(planted):
    with threadpool_limits(2, "blas"), ThreadPoolExecutor(4) as pool:
        before = threadpool_info()
        assert set(pool.map(objective, [planted] * 16)) == {objective(planted)}
        assert threadpool_info() == before


def test_a_forked_child_can_fit(planted):
    expected = objective(planted)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(objective, [planted]).get(60) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="it needs ldd")
def test_it_links_no_blas_of_its_own():
    libraries = subprocess.check_output(["ldd", amanpg._native.__file__], text=True)
    assert "libc.so" in libraries and "blas" not in libraries and "lapack" not in libraries

"""How many threads a call takes, and keeping BLAS's out of their way."""

import functools
import numbers
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from joblib import cpu_count
from threadpoolctl import ThreadpoolController


def thread_count(n_jobs: int | None) -> int | None:
    """The threads that `n_jobs` stands for; None is one per core."""
    if n_jobs is None:
        # joblib tells each worker its share of the cores in this way.
        share = os.environ.get("OMP_NUM_THREADS", "")
        return int(share) if share.isdecimal() and int(share) > 0 else None
    if not isinstance(n_jobs, numbers.Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}")
    return n_jobs if n_jobs > 0 else max(1, int(cpu_count()) + 1 + n_jobs)


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class _BlasLimit:
    """One BLAS thread while any call runs: idle ones spin, and would take the solver's cores.

    The setting is global, so the first of several concurrent calls makes it and the last undoes it.
    """

    def __init__(self) -> None:
        self._undo = ExitStack()
        self._reset()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._reset)

    def _reset(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._undo.close()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._calls == 0:
                self._undo.enter_context(_blas().limit(limits=1))
            self._calls += 1
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1
                if self._calls == 0:
                    self._undo.close()


one_blas_thread = _BlasLimit()

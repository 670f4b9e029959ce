"""What Python adds to the library: `bench.py TIME_LIBRARY DATA.npy`. Memory is read on Linux only."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from scipy import sparse

from amanpg import SparsePCA
from amanpg._estimator import Floats, MatrixLike

REPEATS = 21
TARGETS = {
    "lambda 2": SparsePCA(4, alpha=2),
    "sparsity 0.7": SparsePCA(4, sparsity=0.7),
    "nonzeros 50": SparsePCA(4, n_nonzero=50),
}


def compare_times(program: str, data: Floats) -> None:
    """Alternates the two, so that both meet the same load."""
    with tempfile.NamedTemporaryFile() as file:
        data.tofile(file.name)
        command = [program, file.name, *map(str, data.shape)]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as library:
            assert library.stdin and library.stdout
            for target, model in TARGETS.items():
                rust, python = [], []
                # The library runs on other threads, so this one's time is the binding's own.
                own_before = time.thread_time()
                for _ in range(REPEATS):
                    library.stdin.write(f"{target}\n".encode())
                    library.stdin.flush()
                    rust.append(float(library.stdout.readline()))
                    began = time.perf_counter()
                    model.fit(data)
                    python.append(time.perf_counter() - began)
                ours, base = statistics.median(python), statistics.median(rust)
                own = (time.thread_time() - own_before) / REPEATS
                print(f"{target:14} Rust {1e3 * base:7.1f} ms   Python {1e3 * ours:7.1f} ms", end="   ")
                print(f"{ours / base:.2f}×   translating takes {1e3 * own:.2f} ms of CPU")


def resident_bytes(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return 1024 * int(found[1])


def show_memory(name: str, data: MatrixLike, size: int, reduced_precision: bool = False) -> None:
    model = SparsePCA(4, alpha=0.5, max_iter=5, n_starts=1, reduced_precision=reduced_precision)
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = resident_bytes("VmRSS")
    model.fit(data)
    print(f"{name:36} {size / 1e6:4.0f} MB   peak rises by {(resident_bytes('VmHWM') - before) / size:.3f} of it")


def main() -> None:
    warnings.simplefilter("ignore")
    compare_times(sys.argv[1], np.load(sys.argv[2]).astype(np.float64))
    random = np.random.default_rng(0)
    dense = random.standard_normal((3000, 20_000))
    dense += random.standard_normal((3000, 4)) @ random.standard_normal((4, 20_000))
    show_memory("float64, C order", dense, dense.nbytes)
    show_memory("float64, Fortran order", dense.T, dense.nbytes)
    show_memory("float64, with its float32 copy", dense, dense.nbytes, reduced_precision=True)
    single = dense.astype(np.float32)
    show_memory("float32", single, single.nbytes, reduced_precision=True)
    rows = sparse.csr_array(np.maximum(single, 0))
    size = rows.data.nbytes + rows.indices.nbytes
    show_memory("CSR of float32", rows, size, reduced_precision=True)
    show_memory("CSC of float32", rows.T, size, reduced_precision=True)


if __name__ == "__main__":
    main()

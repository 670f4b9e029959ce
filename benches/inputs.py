#!/usr/bin/env python3
"""Times the `amanpg` command on large inputs of other kinds: text, sparse and square.

Then compares its reading of .h5ad files with anndata's.
Writes temporary files of up to 1 GB, one at a time. Prints Markdown.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from multiprocessing import Process
from pathlib import Path

import numpy as np
from compare import run
from scipy.io import mmwrite
from scipy.sparse import coo_array, csr_array


def write_csv(file: Path) -> None:
    """1100 × 96000 with six decimals. Formatting is slow, so 50 rows repeat."""
    rows = io.BytesIO()
    np.savetxt(rows, np.random.default_rng(1).standard_normal((50, 96000)), fmt="%.6f", delimiter=",")
    file.write_bytes(rows.getvalue() * 22)


def counts() -> csr_array:
    """Counts at 2% density, in which each of five groups of samples favours its own variables."""
    generator, m, n, per_sample = np.random.default_rng(1), 50000, 20000, 400
    rows = np.repeat(np.arange(m), per_sample)
    stretch = n // per_sample
    columns = np.tile(np.arange(0, n, stretch), m) + generator.integers(stretch, size=rows.size)
    values = 1 + generator.poisson(np.where(columns // 1000 == rows % 5, 3.0, 0.5))
    return csr_array((values, (rows.astype("i4"), columns.astype("i4"))), shape=(m, n))


def write_sparse(file: Path) -> None:
    mmwrite(file, coo_array(counts()))


def write_h5ad(folder: Path) -> None:
    """The same counts as float32, plain and compressed."""
    import anndata  # Here, as a process's peak memory starts from its parent's.

    data = anndata.AnnData(counts().astype("f4"))
    data.write_h5ad(folder / "none.h5ad")
    data.write_h5ad(folder / "gzip.h5ad", compression="gzip")


def write_square(file: Path) -> None:
    """Pure noise, whose leading variances lie closest together and are the slowest to find."""
    np.save(file, np.random.default_rng(1).standard_normal((10000, 10000)))


CASES: list[tuple[str, str, Callable[[Path], None], float]] = [
    ("1100 × 96000 CSV", "data.csv", write_csv, 2.0),
    ("50000 × 20000 Matrix Market, 2% dense", "data.mtx", write_sparse, 0.02),
    ("10000 × 10000 .npy", "data.npy", write_square, 0.02),
]


TIME_ANNDATA = """
import anndata, json, sys, time
began = time.perf_counter()
x = anndata.read_h5ad(sys.argv[1]).X
seconds = time.perf_counter() - began
print(json.dumps({"read": seconds, "bytes": x.data.nbytes + x.indices.nbytes + x.indptr.nbytes}))
"""


def write_apart(write: Callable[[Path], None], path: Path) -> None:
    """In another process, or its peak memory would be charged to the command."""
    writer = Process(target=write, args=(path,))
    writer.start()
    writer.join()


def peak_of_reading(binary: Path, file: Path) -> int:
    """A fit that is asked for a column that is not there reads the whole file, and then stops."""
    with subprocess.Popen([binary, "fit", file, "--columns", "none", "--quiet"], stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        message = process.stderr.read()
        assert b"no column of numbers matches" in message, message
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss * 1024


def compare_h5ad(binary: Path) -> None:
    """The best of three turns each, from the page cache and without Python's start."""
    print("| .h5ad, 50000 × 20000 | Read | anndata | Ratio | Matrix | Peak memory of reading | Ratio |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        write_apart(write_h5ad, Path(folder))
        for compression in ["none", "gzip"]:
            file = Path(folder) / f"{compression}.h5ad"
            fit = [str(binary), "fit", str(file), "-p", "1", "--lambda", "0", "--tol", "1", "--json", "--quiet"]
            load = [sys.executable, "-c", TIME_ANNDATA, str(file)]
            turns = [(run(fit, dict(os.environ)), run(load, dict(os.environ))) for _ in range(3)]
            ours = min(fit["seconds"]["read"] for fit, _ in turns)
            theirs = min(load["read"] for _, load in turns)
            matrix, peak = turns[0][1]["bytes"], peak_of_reading(binary, file)
            print(
                f"| Compression: {compression} | {ours:.2g} s | {theirs:.2g} s | {ours / theirs:.2f} "
                f"| {matrix / 1e6:.0f} MB | {peak / 1e6:.0f} MB | {peak / matrix:.2f} |",
                flush=True,
            )


def time_other_inputs(binary: Path) -> None:
    print("| Input | File | Read | Start | Solve | Peak memory |\n|---|---|---|---|---|---|")
    for name, file_name, write, lam in CASES:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / file_name
            write_apart(write, file)
            options = ["-p", "4", "--lambda", str(lam), "--no-reduced-precision", "--json", "--quiet"]
            fit = run([str(binary), "fit", str(file), *options], dict(os.environ))
            megabytes, times = file.stat().st_size / 1e6, fit["seconds"]
            print(
                f"| {name} | {megabytes:.0f} MB | {times['read']:.2g} s "
                f"| {times['start']:.2g} s | {times['solve']:.2g} s, {fit['gradients']} gradients "
                f"| {fit['peak'] / 1e6:.0f} MB |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of the amanpg command")
    parser.add_argument("--h5ad-only", action="store_true", help="only the comparison with anndata")
    arguments = parser.parse_args()
    if not arguments.h5ad_only:
        time_other_inputs(arguments.binary)
        print()
    compare_h5ad(arguments.binary)


if __name__ == "__main__":
    main()

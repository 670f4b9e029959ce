#!/usr/bin/env python3
"""Times the `amanpg` command on large inputs of other kinds: text, sparse and square.

Writes temporary files of up to 1 GB, one at a time. Prints Markdown.
"""

import argparse
import io
import os
import tempfile
from collections.abc import Callable
from multiprocessing import Process
from pathlib import Path

import numpy as np
from compare import run
from scipy.io import mmwrite
from scipy.sparse import coo_array


def write_csv(file: Path) -> None:
    """1100 × 96000 with six decimals. Formatting is slow, so 50 rows repeat."""
    rows = io.BytesIO()
    np.savetxt(rows, np.random.default_rng(1).standard_normal((50, 96000)), fmt="%.6f", delimiter=",")
    file.write_bytes(rows.getvalue() * 22)


def write_sparse(file: Path) -> None:
    """Counts at 2% density, in which each of five groups of samples favours its own variables."""
    generator, m, n, per_sample = np.random.default_rng(1), 50000, 20000, 400
    rows = np.repeat(np.arange(m), per_sample)
    stretch = n // per_sample
    columns = np.tile(np.arange(0, n, stretch), m) + generator.integers(stretch, size=rows.size)
    counts = 1 + generator.poisson(np.where(columns // 1000 == rows % 5, 3.0, 0.5))
    mmwrite(file, coo_array((counts, (rows, columns)), shape=(m, n)))


def write_square(file: Path) -> None:
    """Pure noise, whose leading variances lie closest together and are the slowest to find."""
    np.save(file, np.random.default_rng(1).standard_normal((10000, 10000)))


CASES: list[tuple[str, str, Callable[[Path], None], float]] = [
    ("1100 × 96000 CSV", "data.csv", write_csv, 2.0),
    ("50000 × 20000 Matrix Market, 2% dense", "data.mtx", write_sparse, 0.02),
    ("10000 × 10000 .npy", "data.npy", write_square, 0.02),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of the amanpg command")
    binary = parser.parse_args().binary

    print("| Input | File | Read | Start | Solve | Peak memory |\n|---|---|---|---|---|---|")
    for name, file_name, write, lam in CASES:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / file_name
            # In another process, or its peak memory would be charged to the command.
            writer = Process(target=write, args=(file,))
            writer.start()
            writer.join()
            options = ["-p", "4", "--lambda", str(lam), "--no-reduced-precision", "--json", "--quiet"]
            fit = run([str(binary), "fit", str(file), *options], dict(os.environ))
            megabytes, times = file.stat().st_size / 1e6, fit["seconds"]
            print(
                f"| {name} | {megabytes:.0f} MB | {times['read']:.2g} s "
                f"| {times['start']:.2g} s | {times['solve']:.2g} s, {fit['gradients']} gradients "
                f"| {fit['peak'] / 1e6:.0f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main()

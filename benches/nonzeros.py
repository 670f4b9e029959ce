#!/usr/bin/env python3
"""Compares `fit --nonzeros` of two builds of the `amanpg` command, side by side.

Times are the `start` plus `solve` seconds, the best of a few runs. Prints Markdown.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

REAL = ["khan", "nci60", "alon", "meth_christensen", "meth_kirp27k"]

# Components and non-zeros.
SIZES = [(3, 20), (6, 20), (4, 50), (5, 100), (3, 300), (6, 300)]

VERY_SPARSE = Path(__file__).parent.parent / "tests/cases/answers/very-sparse.mtx"


@dataclass(frozen=True)
class Outcome:
    seconds: float
    variance: float


@dataclass(frozen=True)
class Bench:
    baseline: Path
    binary: Path
    runs: int

    def fit(self, binary: Path, arguments: list[str]) -> Outcome:
        command = [str(binary), "fit", *arguments, "--json", "--quiet"]
        run = subprocess.run(command, capture_output=True, check=True)
        result = json.loads(run.stdout)
        return Outcome(result["seconds"]["start"] + result["seconds"]["solve"], sum(result["adjusted_variance"]))

    def compare(self, name: str, file: Path, size: tuple[int, int], *options: str) -> tuple[float, float]:
        """Prints a row, and returns the ratios of speed and of variance."""
        arguments = [str(file), "-p", str(size[0]), "--nonzeros", str(size[1]), *options]
        pairs = [(self.fit(self.baseline, arguments), self.fit(self.binary, arguments)) for _ in range(self.runs)]
        old, new = (min(outcomes, key=lambda outcome: outcome.seconds) for outcomes in zip(*pairs, strict=True))
        speed, variance = old.seconds / new.seconds, new.variance / old.variance
        times = f"{old.seconds:.3g} s | {new.seconds:.3g} s | {speed:.1f}×"
        print(f"| {name} | {size[0]} × {size[1]} | {times} | {new.variance:.2f} | {variance - 1:+.3%} |", flush=True)
        return speed, variance


def write_counts(file: Path, samples: int, variables: int) -> None:
    """Poisson counts, about 5% of them non-zero: 20 kinds of sample, each high in 1% of the variables."""
    random = np.random.default_rng(1)
    kinds, depths = random.integers(20, size=samples), random.lognormal(0.0, 0.3, samples)
    with file.open("w") as out:
        out.write("%%MatrixMarket matrix coordinate integer general\n")
        size_line, stored = out.tell(), 0
        out.write(" " * 40 + "\n")
        for variable in range(1, variables + 1):
            levels = random.lognormal(-3.55, 1.0) * np.where(random.random(20) < 0.01, 20.0, 1.0)
            counts = random.poisson(depths * levels[kinds])
            rows = np.flatnonzero(counts)
            entries = zip((rows + 1).tolist(), counts[rows].tolist(), strict=True)
            out.write("".join(f"{row} {variable} {count}\n" for row, count in entries))
            stored += len(rows)
        out.seek(size_line)
        out.write(f"{samples} {variables} {stored}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of the amanpg command")
    parser.add_argument("baseline", type=Path, help="the build to compare it with")
    parser.add_argument("--data", type=Path, help="a folder of real data sets; absent ones are left out")
    parser.add_argument(
        "--counts", nargs=2, type=int, metavar=("M", "N"), help="add sparse counts, such as 50000 20000"
    )
    parser.add_argument("--runs", type=int, default=2, help="runs of each case")
    args = parser.parse_args()
    bench = Bench(args.baseline, args.binary, args.runs)

    print("| Data | Components × non-zeros | Baseline | Time | Speed | Adjusted variance | Over the baseline |")
    print("|---" * 7 + "|")
    files = [file for name in REAL if args.data and (file := args.data / f"{name}.npy").exists()]
    ratios = [bench.compare(f"`{file.stem}`", file, size) for file in files for size in SIZES]
    bench.compare("20000 × 20000, 4000 entries", VERY_SPARSE, (2, 10), "--scale", "none")
    if args.counts:
        samples, variables = args.counts
        with tempfile.TemporaryDirectory() as folder:
            write_counts(Path(folder) / "counts.mtx", samples, variables)
            bench.compare(f"{samples} × {variables} counts", Path(folder) / "counts.mtx", (16, 100))
    if ratios:
        speeds, variances = zip(*ratios, strict=True)
        mean = statistics.geometric_mean(speeds)
        print(f"\nReal data: {mean:.1f}× as a geometric mean, and {min(speeds):.1f}× at least.")
        print(f"Variance: {statistics.mean(variances) - 1:+.2%} on average, and {min(variances) - 1:+.3%} at worst.")


if __name__ == "__main__":
    main()

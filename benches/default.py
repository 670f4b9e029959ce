#!/usr/bin/env python3
"""Times the default method against an earlier build and against scikit-learn, side by side on one thread.

Our times are the `start` plus `solve` seconds, the best of several runs. Prints Markdown.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import reference
from compare import RANDOM, Result, run
from sklearn.decomposition import SparsePCA
from threadpoolctl import threadpool_limits

REAL = ["nci60", "khan", "alon", "meth_christensen"]
TARGETS = [("--lambda", "0.7"), ("--lambda", "2"), ("--sparsity", "0.5")]

# Short solves are repeated, at most this often, until this many seconds are spent.
MOST_RUNS, ENOUGH_SECONDS = 5, 1.0

Case = tuple[Path, int, tuple[str, str]]


def fit(binary: Path, case: Case, *options: str) -> Result:
    file, components, target = case
    command = [str(binary), "fit", str(file), "-p", str(components), *target, "--threads", "1", "--json", "--quiet"]
    return run([*command, *options], os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def seconds(result: Result) -> float:
    return float(result["seconds"]["start"] + result["seconds"]["solve"])


def against_baseline(title: str, binaries: tuple[Path, Path], cases: Iterator[Case]) -> None:
    print(f"\n| {title} | Baseline | Time | Speed | F of each |\n|---|---|---|---|---|")
    speeds, gains = [], []
    for case in cases:
        pairs: list[list[Result]] = []
        while len(pairs) < MOST_RUNS and sum(each["wall"] for pair in pairs for each in pair) < ENOUGH_SECONDS:
            pairs.append([fit(binary, case) for binary in binaries])
        new, old = (min(results, key=seconds) for results in zip(*pairs, strict=True))
        speeds.append(seconds(old) / seconds(new))
        # A share of zeros leaves each build its own λ, at which F does not compare.
        if case[2][0] == "--lambda":
            gains.append((old["objective"] - new["objective"]) / sum(old["pca_variance"]))
        times = f"{seconds(old):.3g} s | {seconds(new):.3g} s | {speeds[-1]:.1f}×"
        values = f"{old['objective']:.3f}, {new['objective']:.3f}"
        print(f"| `{case[0].stem}`, p = {case[1]}, `{' '.join(case[2])}` | {times} | {values} |", flush=True)
    if gains:
        print(f"\n{statistics.geometric_mean(speeds):.2f}× as a geometric mean, and {min(speeds):.2f}× at least.")
        print(f"F is lower by {statistics.mean(gains):.1e} of PCA's variance on average.")


def random_cases(folder: Path, most_variables: int) -> Iterator[Case]:
    for m, n, components, lam in RANDOM:
        if m >= 80 and n <= most_variables:
            file = folder / f"random-{m}x{n}.npy"
            np.save(file, reference.random_data(m, n, 1))
            yield file, components, ("--lambda", str(lam))
            file.unlink()


def against_scikit_learn(binary: Path, file: Path, components: int, alpha: float) -> None:
    """Fits scikit-learn's model, and then ours with as many non-zeros: in all, and in each component."""
    data = reference.normalise(np.load(file))
    with threadpool_limits(1):
        began = time.perf_counter()
        loadings = SparsePCA(n_components=components, alpha=alpha, random_state=0).fit(data).components_.T
        theirs = time.perf_counter() - began
    counts = np.count_nonzero(loadings, axis=0)
    cells = [f"`{file.stem}`, p = {components}, α = {alpha}", str(counts.sum())]
    cells.append(f"{theirs:.3g} s, {reference.adjusted_variance(data, loadings):.1f}")
    share, listed = 1 - counts.sum() / loadings.size, ",".join(map(str, sorted(counts, reverse=True)))
    for target in (("--sparsity", str(share)), ("--nonzeros", listed)):
        ours = min((fit(binary, (file, components, target)) for _ in range(MOST_RUNS)), key=seconds)
        cells.append(f"{seconds(ours):.3g} s, **{theirs / seconds(ours):.0f}×**, {sum(ours['adjusted_variance']):.1f}")
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parts = ["few", "many", "random", "scikit-learn"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of the amanpg command")
    parser.add_argument("baseline", type=Path, help="the build to compare it with")
    parser.add_argument("--data", type=Path, help="a folder of real data sets; absent ones are left out")
    parser.add_argument("--max-variables", type=int, default=96000, help="leave out larger random cases")
    parser.add_argument("--many", type=int, nargs="+", default=[20, 32, 50], help="the large numbers of components")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts, help="the tables to make")
    args = parser.parse_args()
    binaries = (args.binary, args.baseline)

    def files(names: list[str]) -> list[Path]:
        return [file for name in names if args.data and (file := args.data / f"{name}.npy").exists()]

    if "few" in args.only:
        against_baseline("Few components", binaries, product(files([*REAL, "meth_kirp27k"]), (4, 10), TARGETS))
    if "many" in args.only:
        against_baseline("Many components", binaries, product(files(REAL), args.many, TARGETS))
    if "random" in args.only:
        with tempfile.TemporaryDirectory() as folder:
            against_baseline("Random data", binaries, random_cases(Path(folder), args.max_variables))
    if "scikit-learn" in args.only:
        print(
            "\n| Data | Non-zeros | scikit-learn: time, variance | `--sparsity` | `--nonzeros` |\n" + "|---" * 5 + "|"
        )
        for file in files(REAL):
            against_scikit_learn(args.binary, file, 4, 0.5)


if __name__ == "__main__":
    main()

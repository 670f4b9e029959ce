#!/usr/bin/env python3
"""Times the default method against an earlier build and against scikit-learn, side by side.

Our times are the `start` plus `solve` seconds, the best of several runs. Prints Markdown.
"""

import argparse
import os
import statistics
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import reference
from compare import RANDOM, Result, run
from sklearn.decomposition import SparsePCA

REAL = ["nci60", "khan", "alon", "meth_christensen"]
TARGETS = [("--lambda", "0.7"), ("--lambda", "2"), ("--sparsity", "0.5")]

# Short solves are repeated, at most this often, until this many seconds are spent.
MOST_RUNS, ENOUGH_SECONDS = 5, 1.0

Target = tuple[str, str]
Case = tuple[Path, int, Target]


def fit(binary: Path, case: Case, *options: str) -> Result:
    file, components, target = case
    command = [str(binary), "fit", str(file), "-p", str(components), *target, "--json", "--quiet"]
    return run([*command, *options], dict(os.environ))


def seconds(result: Result) -> float:
    return float(result["seconds"]["start"] + result["seconds"]["solve"])


def side_by_side(binaries: tuple[Path, Path], case: Case) -> tuple[Result, Result]:
    """The fastest run of each."""
    pairs: list[list[Result]] = []
    while len(pairs) < MOST_RUNS and sum(each["wall"] for pair in pairs for each in pair) < ENOUGH_SECONDS:
        pairs.append([fit(binary, case) for binary in binaries])
    new, old = (min(results, key=seconds) for results in zip(*pairs, strict=True))
    return new, old


def summarise(speeds: list[float]) -> str:
    return f"{statistics.geometric_mean(speeds):.2f}× as a geometric mean, and {min(speeds):.2f}× at least."


def on_real_data(binaries: tuple[Path, Path], files: list[Path], components: list[int]) -> None:
    print(f"\n| Data | p | {' | '.join(f'`{flag} {value}`' for flag, value in TARGETS)} |\n" + "|---" * 5 + "|")
    speeds, gains = [], []
    for file, count in product(files, components):
        cells = [f"`{file.stem}`", str(count)]
        for target in TARGETS:
            new, old = side_by_side(binaries, (file, count, target))
            speeds.append(seconds(old) / seconds(new))
            cells.append(f"{seconds(new):.3g} s, **{speeds[-1]:.1f}×**")
            # A share of zeros leaves each build its own λ, at which F does not compare.
            if target[0] == "--lambda":
                gains.append((old["objective"] - new["objective"]) / sum(old["pca_variance"]))
        print(f"| {' | '.join(cells)} |", flush=True)
    if speeds:
        spread = f"{statistics.mean(gains):.1e} of PCA's variance on average, from {min(gains):.1e} to {max(gains):.1e}"
        print(f"\n{summarise(speeds)} F is lower by {spread}.")


def on_random_data(binaries: tuple[Path, Path], file: Path, most_variables: int, seeds: int) -> None:
    """Means over seeds, since rounding alone can change a solve's length by half."""
    print("\n| Data | Time | Gradients | The baseline's | F | The baseline's | `amanpg-d`'s |\n" + "|---" * 7 + "|")
    speeds = []
    for m, n, components, lam in (case for case in RANDOM if case[0] >= 80 and case[1] <= most_variables):
        case, runs = (file, components, ("--lambda", str(lam))), []
        for seed in range(1, seeds + 1):
            np.save(file, reference.random_data(m, n, seed))
            runs.append((*side_by_side(binaries, case), fit(binaries[0], case, "--method", "amanpg-d")))
        new, old, weighted = zip(*runs, strict=True)
        new_time, old_time = (statistics.geometric_mean(map(seconds, results)) for results in (new, old))
        speeds.append(old_time / new_time)
        cells = [f"{m} × {n}, p = {components}, λ = {lam:g}", f"{new_time:.3g} s, **{speeds[-1]:.1f}×**"]
        cells += [f"{statistics.mean(each['gradients'] for each in results):.0f}" for results in (new, old)]
        cells += [f"{statistics.mean(each['objective'] for each in results):.2f}" for results in (new, old, weighted)]
        print(f"| {' | '.join(cells)} |", flush=True)
    if speeds:
        print(f"\n{summarise(speeds)}")


def against_scikit_learn(binary: Path, file: Path, components: int, alpha: float) -> None:
    """Fits scikit-learn's model, and then ours with as many non-zeros: in all, and in each component."""
    data = reference.normalise(np.load(file))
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
    parser.add_argument("--seeds", type=int, default=4, help="random data sets of each size")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts, help="the tables to make")
    args = parser.parse_args()
    binaries = (args.binary, args.baseline)

    def files(names: list[str]) -> list[Path]:
        return [file for name in names if args.data and (file := args.data / f"{name}.npy").exists()]

    if "few" in args.only:
        on_real_data(binaries, files([*REAL, "meth_kirp27k"]), [4, 10])
    if "many" in args.only:
        on_real_data(binaries, files(REAL), args.many)
    if "random" in args.only:
        with tempfile.TemporaryDirectory() as folder:
            on_random_data(binaries, Path(folder) / "random.npy", args.max_variables, args.seeds)
    if "scikit-learn" in args.only:
        print(
            "\n| Data | Non-zeros | scikit-learn: time, variance | `--sparsity` | `--nonzeros` |\n" + "|---" * 5 + "|"
        )
        for file in files(REAL):
            against_scikit_learn(args.binary, file, 4, 0.5)


if __name__ == "__main__":
    main()

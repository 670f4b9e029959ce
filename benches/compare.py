#!/usr/bin/env python3
"""Times whole solves of the `amanpg` command against reference.py, side by side on the same files.

Every figure is the best of several runs, each in a process of its own. Prints Markdown.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import reference

Result = dict[str, Any]

# Samples, variables, components and lambda.
RANDOM = [
    (40, 3000, 4, 3.0), (40, 6000, 4, 3.0), (80, 6000, 4, 2.0), (80, 6000, 8, 2.0),
    (160, 12000, 8, 1.5), (320, 24000, 8, 1.0), (640, 48000, 16, 0.75), (1280, 96000, 16, 0.5),
]  # fmt: skip
REAL = [("meth_kirp27k", 4, 10.0), ("nci60", 4, 6.0), ("khan", 5, 4.0), ("alon", 4, 2.0)]
LARGEST = "1280 × 96000"

# At the largest size the baseline runs this many iterations, and is scaled by our count.
SAMPLED_ITERATIONS = 20

# A run is repeated, at most this often, until this many seconds are spent.
MOST_RUNS, ENOUGH_SECONDS = 7, 3.0


@dataclass(frozen=True)
class Case:
    name: str
    file: Path
    components: int
    lam: float
    methods: tuple[str, ...]


def run(command: list[str], environment: dict[str, str]) -> Result:
    """One run's JSON, with its wall time and peak memory added."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    return {**json.loads(output), "wall": time.perf_counter() - began, "peak": usage.ru_maxrss * 1024}


def seconds(result: Result) -> float:
    return float(result["seconds"]["solve"])


def best(command: list[str], environment: dict[str, str]) -> Result:
    results = [run(command, environment)]
    while len(results) < MOST_RUNS and sum(result["wall"] for result in results) < ENOUGH_SECONDS:
        results.append(run(command, environment))
    return min(results, key=seconds)


def ours(binary: Path, case: Case, method: str, *options: str, action: str = "fit") -> Result:
    problem = [str(case.file), "-p", str(case.components), "--lambda", str(case.lam), "--method", method]
    return best([str(binary), action, *problem, "--json", "--quiet", *options], dict(os.environ))


def baseline(case: Case, method: str, *options: str, **settings: str) -> Result:
    # NumPy brings its own OpenBLAS, which is at its best when left to choose its kernels and threads.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    problem = [str(case.file), str(case.components), str(case.lam), method]
    return best([sys.executable, reference.__file__, *problem, *options], environment | settings)


def compare(binary: Path, case: Case) -> str:
    """A row of the table."""
    options = ("--max-iter", str(SAMPLED_ITERATIONS)) if case.name == LARGEST else ()
    theirs = min((baseline(case, method, *options) for method in case.methods), key=seconds)
    method = theirs["method"]
    single = baseline(case, method, "--max-iter", str(SAMPLED_ITERATIONS), OPENBLAS_NUM_THREADS="1")
    same, auto = ours(binary, case, method), ours(binary, case, "auto")
    iterations = same["iterations"] if options else theirs["iterations"]
    reference_time, single_time = (seconds(result) * iterations / result["iterations"] for result in (theirs, single))
    one_thread, blas, avx2 = (
        seconds(ours(binary, case, "auto", *flags))
        for flags in (("--threads", "1"), ("--kernels", "blas"), ("--kernels", narrow_kernels()))
    )
    cells = [
        f"{case.name}, p = {case.components}, λ = {case.lam:g}",
        f"{reference_time:.3g} s ({single_time:.3g} s)",
        f"`{method}` {seconds(same):.3g} s, **{reference_time / seconds(same):.1f}×**",
        f"{seconds(auto):.3g} s, **{reference_time / seconds(auto):.0f}×**",
        f"{same['objective']:.3f}, {auto['objective']:.3f}",
        f"{one_thread / seconds(auto):.2f}",
        f"{blas / seconds(auto):.1f}",
        f"{blas / avx2:.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def narrow_kernels() -> str:
    return {"x86_64": "tuned-avx2", "aarch64": "tuned-neon"}.get(os.uname().machine, "tuned-portable")


def describe_largest(binary: Path, case: Case) -> None:
    print(f"\n| {case.name} | Products' share of the solve | Read and start's share of the run | Peak memory over A |")
    print("|---|---|---|---|")
    for method, *options in (("amanpg-d",), ("auto",), ("auto", "--no-reduced-precision")):
        fit = ours(binary, case, method, *options)
        profile = ours(binary, case, method, *options, action="profile")
        products = sum(each["seconds"] for each in profile["operations"] if each["name"] in ("objective", "gradient"))
        preparation = (fit["seconds"]["read"] + fit["seconds"]["start"]) / fit["wall"]
        memory = fit["peak"] / case.file.stat().st_size
        name = " ".join((method, *options))
        print(f"| `{name}` | {products / seconds(profile):.0%} | {preparation:.0%} | {memory:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of the amanpg command")
    parser.add_argument("--data", type=Path, help="a folder of real data sets; absent ones are left out")
    parser.add_argument("--max-variables", type=int, default=96000, help="leave out larger random cases")
    args = parser.parse_args()

    ratios = "1 thread ÷ all | `blas` ÷ tuned | `blas` ÷ AVX2"
    print(f"| Case | Baseline (on one thread) | Same method | `auto` | F of each | {ratios} |")
    print("|---" * 8 + "|")
    for name, components, lam in REAL:
        if args.data and (file := args.data / f"{name}.npy").exists():
            print(compare(args.binary, Case(f"`{name}`", file, components, lam, ("amanpg", "amanpg-d"))), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for m, n, components, lam in (case for case in RANDOM if case[1] <= args.max_variables):
            case = Case(f"{m} × {n}", Path(folder) / "random.npy", components, lam, ("amanpg-d",))
            # In another process, or its peak memory would be charged to every later child.
            script = f"import numpy, reference; numpy.save({str(case.file)!r}, reference.random_data({m}, {n}, 1))"
            subprocess.run([sys.executable, "-B", "-c", script], cwd=Path(__file__).parent, check=True)
            print(compare(args.binary, case), flush=True)
            if case.name == LARGEST:
                describe_largest(args.binary, case)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Compares two one-thread MPI ranks with one two-thread process, and counts the all-reduces. Prints Markdown.

Every time is the best of several runs. The ranks stay on this machine, and talk through shared memory.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from compare import Result, run, seconds

SAMPLES, VARIABLES, COMPONENTS, LAMBDA = 640, 48000, 16, 0.75
METHODS = ("auto", "amanpg-d")
STOPPED_EARLY = 3

MPIRUN = [
    *("mpirun", "-n", "2", "--oversubscribe", "--quiet", "--timeout", "1800"),
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "osc", "sm"),
    *("--mca", "btl_vader_single_copy_mechanism", "none"),
    *("--mca", "plm", "isolated", "--mca", "oob_tcp_if_include", "lo"),
    *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
]


def set_up_only(command: list[str]) -> Result:
    """The JSON of a run with no iterations: standardising, the start, the polish and the statistics."""
    done = subprocess.run([*command, "--max-iter", "0"], capture_output=True, text=True, check=False)
    if done.returncode != STOPPED_EARLY:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}\n{done.stderr}")
    result: Result = json.loads(done.stdout)
    return result


def time_row(method: str, alone: Result, ranks: Result) -> str:
    cells = [
        f"`{method}`",
        f"{seconds(alone):.3g} s, {seconds(ranks):.3g} s, **{seconds(ranks) / seconds(alone):.2f}×**",
        f"{alone['wall']:.3g} s, {ranks['wall']:.3g} s, {ranks['wall'] / alone['wall']:.2f}×",
        # The peak of a launcher is that of its largest child.
        f"{alone['peak'] / 1e6:.0f} MB, {ranks['peak'] / 1e6:.0f} MB, **{ranks['peak'] / alone['peak']:.2f}×**",
        f"{alone['iterations']}, {ranks['iterations']}",
        f"{abs(ranks['objective'] / alone['objective'] - 1):.0e}",
    ]
    return f"| {' | '.join(cells)} |"


def traffic_row(method: str, ranks: Result, set_up: Result) -> str:
    fixed = set_up["all_reduces"]
    calls, size = ((ranks["all_reduces"][key] - fixed[key]) / ranks["iterations"] for key in ("calls", "bytes"))
    cells = [
        f"`{method}`",
        f"{ranks['iterations']}",
        f"{(ranks['gradients'] - set_up['gradients']) / ranks['iterations']:.2f}",
        f"{calls:.1f}",
        f"{size / 1e3:.0f} kB",
        f"{fixed['calls']}, {fixed['bytes'] / 1e6:.1f} MB",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of the amanpg command, with the mpi feature")
    parser.add_argument("--runs", type=int, default=3, help="how often to run each case")
    parser.add_argument("--methods", nargs="+", default=METHODS)
    args = parser.parse_args()

    print(f"{SAMPLES} × {VARIABLES}, p = {COMPONENTS}, λ = {LAMBDA}. In each pair, one process and then two ranks.\n")
    print("| Method | Solve | Whole run | Peak memory of a process | Iterations | Relative difference in F |")
    print("|---" * 6 + "|")
    traffic = []
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "random.npy")
        shape = ["--samples", str(SAMPLES), "--variables", str(VARIABLES)]
        subprocess.run([args.binary, "generate", "random", *shape, "--out", file], check=True)
        for method in args.methods:
            fit = [args.binary, "fit", file, "-p", str(COMPONENTS), "--lambda", str(LAMBDA), "--method", method]
            commands = [*fit, "--json", "--quiet", "--threads", "2"], [*MPIRUN, *fit, "--json", "--threads", "1"]
            # In turns, so that a busy spell of the machine slows both.
            rounds = [[run(command, dict(os.environ)) for command in commands] for _ in range(args.runs)]
            alone, ranks = (min(results, key=seconds) for results in zip(*rounds, strict=True))
            print(time_row(method, alone, ranks), flush=True)
            traffic.append(traffic_row(method, ranks, set_up_only(commands[1])))

    print("\n| Method | Iterations | Gradients per iteration | All-reduces per iteration | Their size in all | Once |")
    print("|---" * 6 + "|")
    print("\n".join(traffic))


if __name__ == "__main__":
    main()

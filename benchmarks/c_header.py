"""The time of one plan from the exported C header, beside Python's `select` on the same placements.

    python benchmarks/c_header.py [TABLE ...]

Each placement is uniformly random, with as many faults as the table takes. There are too many for a
branch predictor to learn. Times are CPU time, the best of several rounds. The target is 100 ns.
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import repaircert
from repaircert.model.network import Network
from repaircert.selectors.export.c import to_c
from repaircert.selectors.table import Table
from repaircert.terminal import grid

TABLES = ("gaussian-pinwheel", "ej-pinwheel", "gaussian-corrected", "ej-corrected")
SIZES = (12, 10**9)


def measure(table: Table, n: int, placements: int = 50_000, rounds: int = 5) -> tuple[float, float, float]:
    """Nanoseconds for a plan in C, for a plan and one parent in C, and for a plan in Python."""
    network, rng = Network(table.family, n), random.Random(0)
    labels = range(1, network.order)
    inputs = [list(map(network.node, rng.sample(labels, table.sizes[-1] + 1))) for _ in range(placements)]
    numbers = [n, rounds, placements, *(c for nodes in inputs for node in nodes for c in node)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "repair.h").write_text(to_c(table, "repair"))
        program, source = Path(folder, "timer"), Path(__file__).with_suffix(".c")
        subprocess.run(["gcc", "-O2", "-I", folder, source, "-o", program], check=True)
        output = subprocess.check_output(program, input=" ".join(map(str, numbers)), text=True)
    plan, with_parent = map(float, output.split())

    def python() -> float:
        start = time.process_time_ns()
        for *faults, _ in inputs:
            repaircert.select(table.family.name, n, faults, table=table)
        return (time.process_time_ns() - start) / placements

    return plan, with_parent, min(python() for _ in range(rounds))


def main() -> None:
    rows = []
    for table in map(repaircert.load, sys.argv[1:] or TABLES):
        for n in SIZES:
            plan, with_parent, python = measure(table, n)
            rows.append([table.name, n, *map(round, (plan, with_parent, python, python / plan))])
    grid(("table", "n", "C plan (ns)", "C plan and parent (ns)", "Python plan (ns)", "Python / C"), rows)


if __name__ == "__main__":
    main()

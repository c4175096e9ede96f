"""Measure the figures of docs/performance.md in one run, and print them as Markdown.

    python -m benchmarks.speed [SECTION ...] [--into docs/performance.md]

It needs the extra `dev`, a quiet machine, and several minutes.
"""

import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from math import comb
from pathlib import Path
from random import Random
from statistics import median

import click
import psutil

import repaircert
from benchmarks import baseline
from benchmarks.sections import reporting
from repaircert.checks import oracle
from repaircert.checks.validation.chunks import chunks
from repaircert.checks.validation.job import Job
from repaircert.model.network import Network
from repaircert.model.points import Node
from repaircert.selectors.families import family_named

PAPER = {"gaussian": range(5, 13), "ej": range(2, 9)}
Method = Callable[[repaircert.Plan], object]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # The peak of the resident memory of the process and its workers, summed.
    out: str


def command(line: str, watch_memory: bool = False) -> Run:
    """The whole process, from start to exit, with an empty cache folder."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out").open("w+") as out:
        start, peak = time.perf_counter(), 0
        arguments = [sys.executable, "-m", "repaircert", *line.split()]
        process = subprocess.Popen(
            arguments, stdout=out, cwd=folder, env=os.environ | {"XDG_CACHE_HOME": folder}
        )
        while watch_memory and process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(p.memory_info().rss for p in (parent, *parent.children(True))))
            time.sleep(0.1)
        if status := process.wait():
            raise click.ClickException(f"repaircert {line} exited with {status}")
        seconds = time.perf_counter() - start
        out.seek(0)
        return Run(seconds, peak / 1e6, out.read())


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def sample(network: Network, size: int, count: int) -> list[list[Node]]:
    random = Random(0)
    return [[network.node(a) for a in random.sample(range(1, network.order), size)] for _ in range(count)]


@cache
def cost(method: Method, family: str, n: int, table: str | None = None) -> float:
    """Seconds a placement on one core, once warm, from a seeded sample of about 300,000 / N pairs."""
    network = Network(family_named(family), n)
    pairs = sample(network, 2, 1 + 300_000 // network.order)
    table = table or f"{family}-corrected"
    plans = [repaircert.select(family, n, pair, table) for pair in pairs]
    for plan in {plan.tree: plan for plan in plans}.values():
        method(plan)  # Grows each fault-free tree.
    return timed(lambda: [method(repaircert.select(family, n, p, table)) for p in pairs]) / len(pairs)


def whole(method: Method, family: str, ns: Iterable[int]) -> float:
    """Seconds for every placement of one or two faults, projected from the samples."""
    healthy = {n: family_named(family).order(n) - 1 for n in ns}
    return sum(cost(method, family, n) * (count + comb(count, 2)) for n, count in healthy.items())


def compiled_cost(table: str, n: int, size: int, count: int) -> float:
    """Seconds a placement on one core, once warm, from about `count` evenly spaced chunks."""
    loaded, job = repaircert.load(table), Job(compiled=True, csv=False, optimum=False, remote=False)
    network = Network(loaded.family, n)
    every = list(chunks(network, size, job.length(network)))
    chosen = every[:: max(1, len(every) // count)]
    cases = sum(job.examine(loaded, chunk)[0].cases for chunk in chosen)
    return timed(lambda: [job.examine(loaded, chunk) for chunk in chosen]) / cases


def show(seconds: float) -> str:
    unit, scale = next(
        (u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= s / 10 or u == "µs"
    )
    value = seconds / scale
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"


def against(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def machine() -> Iterator[Sequence[str]]:
    yield "Processor", "Cores", "Load before the run", "Python", "Z3", "Numba", "NetworkX"
    name = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        name = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    yield (
        name,
        str(os.cpu_count()),
        f"{psutil.getloadavg()[0]:.1f}",
        platform.python_version(),
        *map(version, ("z3-solver", "numba", "networkx")),
    )


def ratios() -> Iterator[Sequence[str]]:
    yield "Command", "Time", "Baseline (sampled)", "NetworkX (sampled)", "Baseline ÷ time", "Target"
    command("validate gaussian-corrected --n 5")  # Compiles the kernels, if they are not yet on disk.
    for line, ranges, target in (
        ("prove gaussian-corrected", {"gaussian": PAPER["gaussian"]}, 3),
        ("prove ej-corrected", {"ej": PAPER["ej"]}, 3),
        ("audit", PAPER, 1),
        ("validate gaussian-corrected --n 25", {"gaussian": range(25, 26)}, 200),
    ):
        seconds = command(line).seconds
        plain, graphs = (
            sum(whole(method, family, ns) for family, ns in ranges.items())
            for method in (baseline.in_plain_python, baseline.in_networkx)
        )
        over = ", ".join(
            f"{family_named(f).letter} = {ns[0]}" + (f"…{ns[-1]}" if ns[1:] else "")
            for f, ns in ranges.items()
        )
        times = show(seconds), f"{show(plain)} for {over}", show(graphs)
        yield (
            f"`{line}`",
            *times,
            f"{plain / seconds:,.2f}",
            against(f"≥ {target}", plain >= target * seconds),
        )


def beyond() -> Iterator[Sequence[str]]:
    yield "Command", "Time", "Target"
    for line, minutes in (
        ("synth gaussian --size 2 --depth n+2 -o found.toml", 10),
        ("prove gaussian-pinwheel-3", 15),
        ("prove ej-pinwheel-3", 15),
    ):
        seconds = command(line).seconds
        yield f"`{line}`", show(seconds), against(f"≤ {minutes} min", seconds <= 60 * minutes)


def select() -> Iterator[Sequence[str]]:
    yield "k", "`repaircert.select`, warm", "Baseline (sampled)", "Baseline ÷ select", "Target"
    small = sample(Network(family_named("gaussian"), 10), 2, 2000)
    table = repaircert.select("gaussian", 10, small[0]).table

    def per_call(n: int) -> float:
        pairs = [[(x * n // 10, y * n // 10) for x, y in pair] for pair in small]  # The same mix of cases.
        return median(
            timed(lambda: [repaircert.select("gaussian", n, p) for p in pairs]) for _ in range(9)
        ) / len(pairs)

    times = {n: per_call(n) for n in (10, 100, 1000, 10**18)}
    for n in (10, 100, 1000):
        rebuild = cost(baseline.in_plain_python, "gaussian", n, table)
        yield (
            f"{n:,}",
            show(times[n]),
            show(rebuild),
            f"{rebuild / times[n]:,.0f}",
            against("≤ 20 µs", times[n] <= 20e-6),
        )
    baseline.tree_edges.cache_clear()
    growth = times[10**18] / times[10]
    yield (
        "10^18",
        f"{show(times[10**18])}, {growth:.2f} times k = 10",
        "",
        "",
        against("≤ 2 times", growth <= 2),
    )


def start() -> Iterator[Sequence[str]]:
    yield "Command", "Start to finish, median of 7", "Target"
    for line in (
        "select gaussian 6 --faults (2,0),(0,3)",
        "select ej 6 --faults (2,0),(0,3),(1,1)",
        "--help",
    ):
        seconds = median(command(line).seconds for _ in range(7))
        yield f"`{line}`", show(seconds), against("≤ 0.3 s", seconds <= 0.3)


def growth() -> Iterator[Sequence[str]]:
    yield "k", "N", "Baseline", "NetworkX", "Plain oracle", "Compiled oracle", "Baseline ÷ compiled"
    for n in (12, 25, 50, 100):
        slow = [
            cost(m, "gaussian", n) for m in (baseline.in_plain_python, baseline.in_networkx, oracle.check)
        ]
        fast = compiled_cost("gaussian-corrected", n, 2, 40)
        yield (
            str(n),
            f"{family_named('gaussian').order(n):,}",
            *map(show, (*slow, fast)),
            f"{slow[0] / fast:,.0f}",
        )


def exhaustive() -> Iterator[Sequence[str]]:
    yield "`validate`", "Placements", "Failures", "Time", "Peak memory", "Target"
    for line in (
        "gaussian-corrected --n 25",
        "gaussian-corrected --n 5..40",
        "ej-corrected --n 2..40",
        "gaussian-corrected --n 12 --csv rows.csv",
        "gaussian-corrected --n 25 --csv rows.csv",
    ):
        run = command(f"validate {line} --json", watch_memory=True)
        counts = (f"{json.loads(run.out)[key]:,}" for key in ("cases", "failures"))
        yield (
            f"`{line}`",
            *counts,
            show(run.seconds),
            f"{run.megabytes:.0f} MB",
            against("< 1 GB", run.megabytes < 1000),
        )


def projection() -> Iterator[Sequence[str]]:
    yield "Table", "Triples at n = 30", "A triple (sampled)", "One core", "64 cores", "Baseline, one core"
    for family in PAPER:
        table = f"{family}-pinwheel-3"
        triples, each = comb(family_named(family).order(30) - 1, 3), compiled_cost(table, 30, 3, 200)
        slow = cost(baseline.in_plain_python, family, 30) * triples
        times = (
            show(each),
            f"{triples * each / 60:,.0f} min",
            show(triples * each / 64),
            f"{slow / 86_400:,.0f} days",
        )
        yield f"`{table}`", f"{triples:,}", *times


if __name__ == "__main__":
    reporting(__doc__, machine, ratios, beyond, select, start, growth, exhaustive, projection)()

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING

import click

from repaircert import options
from repaircert.model import limits
from repaircert.model.errors import InputError
from repaircert.terminal import Exit, emit_json, grid, progress, say

if TYPE_CHECKING:
    from repaircert.checks.validation import Count, Validation

_SHOWN = 10
_RANGE = re.compile(r"\s*([0-9]{1,100})\s*(?:(?:\.{2,3}|[-–−…])\s*([0-9]{1,100})\s*)?")


def _numbers(text: str, option: str, limit: int) -> list[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        if not (match := _RANGE.fullmatch(part)):
            raise InputError(f"cannot read {option} {text[:80]!r}; write it as 2, as 2..5 or as 2,4..6")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"the range {part.strip()} of {option} is empty; put the smaller end first")
        limits.enforce(f"for the oracle, {option} {last}", last, limit)
        numbers.update(range(first, last + 1))
    return sorted(numbers)


@click.command("validate")
@click.argument("table")
@click.option(
    "--n", "ns", metavar="RANGE", help="As in 25, 5..12 or 5,8..10.  [default: the table's first 8]"
)
@click.option("--size", "sizes", metavar="RANGE", help="Numbers of faults.  [default: all of the table's]")
@click.option("--csv", metavar="FILE", help="Write one line for each placement.")
@click.option("--optimum", is_flag=True, help="Count the plans of the least possible depth.")
@click.option(
    "--engine",
    type=click.Choice(["auto", "plain", "compiled"], case_sensitive=False),
    default="auto",
    help="Which oracle.  [default: compiled, if the extra 'fast' is installed]",
)
@click.option("--restart", is_flag=True, help="Do not resume an interrupted run.")
@options.jobs
@options.scheduler
@options.as_json
def command(
    table: str,
    ns: str | None,
    sizes: str | None,
    csv: str | None,
    optimum: bool,
    engine: str,
    restart: bool,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Check the plan of every placement by graph search.

    \b
    Example:
      repaircert validate gaussian-corrected --n 5..12 --csv rows.csv
    """
    from repaircert.checks.validation.run import placements, runs_of, validate
    from repaircert.selectors.loader import load

    loaded = load(table)
    chosen = range(loaded.least, loaded.least + 8) if ns is None else _numbers(ns, "--n", limits.ORACLE_N)
    counts = None if sizes is None else _numbers(sizes, "--size", limits.FAULTS)
    with progress("placements", placements(loaded, runs_of(loaded, chosen, counts))) as advance:
        result = validate(
            loaded,
            chosen,
            counts,
            engine=engine,
            optimum=optimum,
            csv=csv,
            jobs=jobs,
            scheduler=scheduler,
            checkpoints="restart" if restart else "resume",
            on_progress=advance,
            on_note=lambda note: print(note, file=sys.stderr),  # The progress bar makes room for this.
        )
    if as_json:
        emit_json(result.to_dict())
    else:
        _say(result)
    return Exit.FAILS if result.failures else Exit.HOLDS


def _say(result: Validation) -> None:
    family = result.table.family

    def common(count: Count) -> tuple[int, ...]:
        return count.cases, count.failures, count.max_components

    def share(count: Count) -> list[str]:
        """Rounded down, so that 100% means all."""
        return [f"{10_000 * count.optimal // max(count.cases, 1) / 100:6.2f}%"] if result.optimum else []

    optimal = ["Optimal"] if result.optimum else []
    grid(
        (family.letter, "N", "Faults", "Cases", "Fail", "Max c", "Max depth", *optimal),
        ((n, family.order(n), s, *common(c), c.max_depth, *share(c)) for (n, s), c in result.runs.items()),
    )
    say()
    grid(
        ("Case", "Cases", "Fail", "Max c", "Max repair", *optimal),
        ((name or "(no row fits)", *common(c), c.max_edges, *share(c)) for name, c in result.rows.items()),
    )
    say()
    for part in share(result.total):
        say(f"{result.total.optimal:,} plans ({part.strip()}) have the least depth possible on their tree")
    for witness in result.witnesses[:_SHOWN]:
        from repaircert.verdicts import say_witness

        say(f"{witness.row or 'the table'}: first failure ({witness.obligation})")
        say_witness(witness)
    if result.witnesses[_SHOWN:]:
        say(f"and {len(result.witnesses) - _SHOWN} more rows fail; --json has the first failure of each")
    if result.failures:
        say()
    summary = result.summary()
    say(f"{summary.subject}: ", summary.verdict, f" {summary.detail}")

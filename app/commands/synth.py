import shlex
from pathlib import Path
from typing import Any

import click

from repaircert import options
from repaircert.model.errors import InputError
from repaircert.model.family import family_named
from repaircert.model.points import show
from repaircert.model.trees import tree_from
from repaircert.selectors.files import check_outputs, replacing
from repaircert.selectors.loader import load
from repaircert.terminal import emit_json, exit_for, progress, say


@click.command("synth")
@click.argument("family")
@click.option("--size", type=int, required=True, help="Cover up to this many faults.")
@click.option("--depth", required=True, metavar="BOUND", help='The bound for every placement, as in "n+2".')
@click.option("--aim", metavar="BOUND", help="A tighter bound, to claim wherever it can be met.")
@click.option("--from", "least", type=int, default=1, show_default=True, help="The least n.")
@click.option("--tree", default="pinwheel", show_default=True, help="A name, or flags such as 1,1,1,1.")
@click.option("--extend", metavar="TABLE", help="Keep this table's rows for the fault counts that it covers.")
@click.option(
    "--timeout", type=float, default=3600, show_default=True, metavar="S", help="Seconds to search."
)
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, metavar="FILE")
@options.jobs
@options.as_json
def command(
    family: str,
    size: int,
    depth: str,
    aim: str | None,
    least: int,
    tree: str,
    extend: str | None,
    timeout: float,
    output: Path,
    jobs: int | None,
    as_json: bool,
) -> int:
    """Find a table for one tree and depth bound, prove it, and write it.

    \b
    Example:
      repaircert synth gaussian --size 2 --depth "n+2" -o mine.toml
    """
    from repaircert.checks.synthesis.goal import Goal, Impossible
    from repaircert.checks.synthesis.search import Unfinished, rows_needed, synthesise
    from repaircert.proofs.session import open_session
    from repaircert.verdicts import say_proof

    if not timeout > 0:
        raise InputError(f"the timeout must be more than 0 seconds, not {timeout}")
    goal = Goal(tree_from(family_named(family), tree), size, least, depth, aim or depth)
    base = None if extend is None else load(extend)
    check_outputs(output)
    flags = {
        "--size": size,
        "--depth": depth,
        "--aim": aim,
        "--from": least,
        "--tree": tree,
        "--extend": extend,
    }
    words = [str(word) for pair in flags.items() if pair[1] is not None for word in pair]
    line = shlex.join(["repaircert", "synth", family, *words, "-o", output.name])
    rows = len(rows_needed(goal, base))
    with progress("rows", rows) as advance, open_session(jobs=jobs) as session:
        outcome = synthesise(goal, session, timeout, output.stem, line, base, lambda: advance(1))
    if not isinstance(outcome, Impossible | Unfinished) and outcome.verdict == "proved":
        with replacing(output) as scratch:
            scratch.write_text(outcome.table.text, encoding="utf-8", errors="surrogateescape", newline="\n")

    report: dict[str, Any] = {"table": output.stem, "output": None, "witness": None, "left": []}
    if isinstance(outcome, Impossible):
        best = outcome.least_depth
        reason = f"no repair edges meet the bound {outcome.bound}: " + (
            "the faults cut the network apart" if best is None else f"the least depth is {best}"
        )
        witness = {"family": goal.family.name, "n": outcome.n, "faults": outcome.faults, "reason": reason}
        report |= {"verdict": "refuted", "witness": witness | {"least_depth": best}}
        message = f"{goal.family.letter} = {outcome.n}, faults {show(*outcome.faults)}: {reason}."
    elif isinstance(outcome, Unfinished):
        report |= {"verdict": "unknown", "left": outcome.left}
        message = f"Out of time with {outcome.found} of {rows} rows found. Left: {'; '.join(outcome.left)}."
    else:
        written = outcome.verdict == "proved"
        report |= outcome.to_dict() | {"output": str(output) if written else None}
        cases = f"{len(outcome.table.rows)} rows, {len(outcome.table.rules)} cases"
        message = f"Wrote {output}: {cases}." if written else "Nothing was written."
    if as_json:
        emit_json(report)
    else:
        if isinstance(outcome, Impossible | Unfinished):
            say(f"{output.stem}: ", report["verdict"])
        else:
            say_proof(outcome)
        say(message)
    return exit_for(report["verdict"])

from pathlib import Path

import click

from repaircert import options
from repaircert.model.errors import InputError
from repaircert.proving import prove
from repaircert.selectors.files import replacing
from repaircert.selectors.loader import load
from repaircert.selectors.table import Table
from repaircert.terminal import Exit, exit_for, progress, warn


class _NotProvedError(Exception):
    """Leaves the output file as it was. It holds the exit status."""


@click.command("export")
@click.argument("table")
@click.option("--to", "language", type=click.Choice(["c", "latex"], case_sensitive=False), required=True)
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, help="The file to write.")
@click.option("--prefix", help="C: what every name starts with.  [default: from the table's name]")
@click.option("--fragment", is_flag=True, help="LaTeX: only the table, with no preamble, for \\input.")
@click.option("--unproved", is_flag=True, help="Skip the proof. The file then says that it is not proved.")
@options.solving
def command(
    table: str,
    language: str,
    output: Path,
    prefix: str | None,
    fragment: bool,
    unproved: bool,
    solver: str,
    timeout: float | None,
    jobs: int | None,
    scheduler: str | None,
) -> int:
    """Prove a table, and write it as a C99 header or as a LaTeX table.

    \b
    Example:
      repaircert export gaussian-pinwheel --to c -o repair.h
    """
    from repaircert.selectors.export.c import prefix_for, to_c
    from repaircert.selectors.export.latex import to_latex

    if language == "c" and fragment:
        raise InputError("--fragment goes with --to latex")
    if language == "latex" and prefix is not None:
        raise InputError("--prefix goes with --to c")
    loaded = load(table)
    prefix = prefix_for(loaded, prefix)
    if output.exists() and Path(table).exists() and output.samefile(table):
        raise InputError(f"{output} is the table itself; choose another file to write")
    try:
        with replacing(output) as scratch:  # A path that cannot be written is refused before the proof.
            solvers = None if unproved else _prove(loaded, solver, timeout, jobs, scheduler)
            if language == "c":
                text = to_c(loaded, prefix, solvers)
            else:
                text = to_latex(loaded, solvers, fragment=fragment)
            scratch.write_text(text, encoding="ascii", newline="\n")
    except _NotProvedError as error:
        warn("nothing was written; --unproved exports a table without a proof")
        return int(error.args[0])
    warn(f"wrote {output}: {loaded.name}, {'NOT proved' if unproved else 'proved'}")
    return Exit.HOLDS


def _prove(
    table: Table, solver: str, timeout: float | None, jobs: int | None, scheduler: str | None
) -> dict[str, str]:
    """The solvers that proved the table."""
    from repaircert.proofs.kernel import Verdict
    from repaircert.verdicts import say_proof

    with progress("queries") as advance:
        result = prove(
            table, solver=solver, timeout=timeout, jobs=jobs, scheduler=scheduler, on_query=lambda: advance(1)
        )
    if result.verdict is not Verdict.PROVED:
        say_proof(result)
        raise _NotProvedError(exit_for(result.verdict))
    return result.solvers

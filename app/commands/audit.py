import os
from pathlib import Path

import click

from repaircert import options
from repaircert.model.errors import InputError
from repaircert.selectors.loader import load
from repaircert.selectors.table import Table
from repaircert.terminal import Exit, emit_json, exit_for, progress


@click.command("audit")
@click.argument("table", required=False)
@click.option(
    "--claim", "ids", multiple=True, metavar="ID", help="Decide and show only this claim of the paper."
)
@click.option("--html", type=Path, metavar="FILE", help="Write the report, with pictures, as one HTML file.")
@click.option("--markdown", type=Path, metavar="FILE", help="Write the report as Markdown.")
@options.solving
@options.as_json
def command(
    table: str | None,
    ids: tuple[str, ...],
    html: Path | None,
    markdown: Path | None,
    solver: str,
    timeout: float | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Give a verdict on each claim of the paper, or of your own table.

    The audit of the paper exits 0 unless a claim is undecided: refutations are its product.

    \b
    Example:
      repaircert audit --html report.html
      repaircert audit --claim lemma-7/e1-eccentricity
      repaircert audit mine.toml
    """
    from repaircert.checks.audit.result import worst
    from repaircert.checks.audit.run import audit
    from repaircert.proofs.session import open_session
    from repaircert.report import text
    from repaircert.report.html import write_html
    from repaircert.report.markdown import write_markdown

    if table is not None and ids:
        raise InputError("--claim picks a claim of the paper, so it cannot be used with a table")
    loaded = None if table is None else load(table)
    reports = [(path, write) for path, write in ((html, write_html), (markdown, write_markdown)) if path]
    _refuse_bad_paths([path for path, _ in reports], loaded)
    with (
        progress("queries" if loaded else "checks") as advance,
        open_session(solver, timeout, jobs, scheduler, lambda _: advance(1)) as session,
    ):
        result = audit(loaded, session, ids, advance)
    for path, write in reports:
        write(result, path)
    if as_json:
        emit_json(result.to_dict())
    else:
        (text.say_table if loaded else text.say_claims if ids else text.say_paper)(result)
    if loaded:
        return exit_for(worst(claim.verdict for claim in result.claims))
    return Exit.HOLDS if result.decided else Exit.UNDECIDED


def _refuse_bad_paths(paths: list[Path], table: Table | None) -> None:
    """Find a mistyped path before the work is done."""
    taken = {os.path.realpath(table.origin)} if table else set()
    for path in paths:
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            cause = "it is a folder" if os.path.isdir(path) else f"there is no folder {path.parent}"
            raise InputError(f"cannot write {path}: {cause}")
        if os.path.realpath(path) in taken:
            raise InputError(f"cannot write {path}: it is the table, or the other report")
        taken.add(os.path.realpath(path))

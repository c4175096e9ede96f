import click

from repaircert import options
from repaircert.selectors.loader import load
from repaircert.terminal import emit_json, exit_for, progress


@click.command("prove")
@click.argument("table")
@options.solver
@options.timeout
@options.jobs
@options.scheduler
@options.as_json
def command(
    table: str, solver: str, timeout: float | None, jobs: int | None, scheduler: str | None, as_json: bool
) -> int:
    """Prove a table for all n, or refute it at the least n.

    \b
    Example:
      repaircert prove gaussian-corrected
    """
    from repaircert.checks.certify import certify
    from repaircert.proofs.session import open_session
    from repaircert.verdicts import say_proof

    loaded = load(table)
    with (
        progress("queries") as advance,
        open_session(solver, timeout, jobs, scheduler, lambda _: advance(1)) as session,
    ):
        result = certify(loaded, session)
    if as_json:
        emit_json(result.to_dict())
    else:
        say_proof(result)
    return exit_for(result.verdict)

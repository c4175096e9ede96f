import click

from repaircert import options
from repaircert.selectors.loader import load
from repaircert.terminal import Exit, emit_json, exit_for, progress, say


@click.command("audit")
@click.argument("table", required=False)
@options.timeout
@options.jobs
@options.as_json
def command(table: str | None, timeout: float | None, jobs: int | None, as_json: bool) -> int:
    """Give a verdict on each claim of the paper, or of your own table.

    \b
    Example:
      repaircert audit
    """
    from repaircert.checks.audit.result import worst
    from repaircert.checks.audit.run import audit
    from repaircert.proofs.session import open_session
    from repaircert.verdicts import say_witness

    loaded = None if table is None else load(table)
    with (
        progress("queries") as advance,
        open_session("z3", timeout, jobs, None, lambda _: advance(1)) as session,
    ):
        result = audit(loaded, session)
    if as_json:
        emit_json(result.to_dict())
    else:
        for claim in result.leaves:
            fix = claim.correction
            say(f"{claim.id}: ", claim.verdict, f"; corrected: {fix.verdict}" if fix else "")
            if claim.witness:
                say_witness(claim.witness)
    if loaded:
        return exit_for(worst(claim.verdict for claim in result.claims))
    return Exit.HOLDS if result.decided else Exit.UNDECIDED

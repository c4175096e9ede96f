import click

from repaircert import options, selecting
from repaircert.model.points import show
from repaircert.terminal import emit_json, say


@click.command("select")
@click.argument("family")
@click.argument("n", type=int)
@options.faults
@options.table
@options.as_json
def command(family: str, n: int, faults: str, table: str | None, as_json: bool) -> None:
    """Give the repair plan for one placement, in O(1).

    \b
    Example:
      repaircert select gaussian 6 --faults "(2,0),(0,3)"
    """
    plan = selecting.select(family, n, faults, table)
    if as_json:
        return emit_json(plan.to_dict())
    say(f"{plan.table}, {plan.network.family.letter} = {plan.n}, faults {show(*plan.faults) or 'none'}")
    say(f"case: {plan.case}")
    say(f"tree: {list(plan.tree)}")
    say(f"components: {plan.components}")
    say(f"depth bound: {plan.depth_bound}")
    say("edges:" if plan.edges else "edges: none")
    for outside, entry in plan.edges:
        say(f"  {show(outside)} -> {show(entry)}")
    return None

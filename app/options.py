"""Options that several commands share."""

import click

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, and nothing else.")
jobs = click.option("--jobs", type=click.IntRange(1, 256), help="Cores to use.  [default: all]")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
solver = click.option(
    "--solver",
    type=click.Choice(["z3", "cvc5", "both"], case_sensitive=False),
    default="z3",
    show_default=True,
    help="With 'both', a disagreement is an internal error.",
)
timeout = click.option("--timeout", type=float, metavar="S", help="Seconds for each query.  [default: 120]")
faults = click.option("--faults", default="", metavar="POINTS", help='The faulty nodes, as in "(2,0),(0,3)".')
table = click.option("--table", metavar="TABLE", help="A shipped name or a path.  [default: the best proved]")

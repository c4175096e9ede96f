"""How a proof and its witnesses read in the terminal."""

from pathlib import Path

from repaircert.checks.certify import ProofResult, Witness
from repaircert.model.family import family_named
from repaircert.model.points import show
from repaircert.proofs.kernel import Verdict
from repaircert.selectors.loader import shipped_names
from repaircert.terminal import say

_VACUOUS = "no placement reaches it"


def placement(witness: Witness) -> str:
    size = f"{family_named(witness.family).letter} = {witness.n}"
    if not witness.faults:
        return size
    noun = "faults" if len(witness.faults) > 1 else "fault"
    return f"{size}, {noun} {' '.join(map(show, witness.faults))}"


def say_witness(witness: Witness, indent: str = "  ") -> None:
    say(f"{indent}{placement(witness)}: {witness.reason}.")
    say(f"{indent}replay: {witness.replay}")


def say_proof(result: ProofResult) -> None:
    for row in result.rows:
        deciding = [o for o in row.obligations if o.verdict is row.verdict]
        names = ", ".join(o.name for o in deciding)
        say(f"{row.name}: ", row.verdict, f" ({_VACUOUS if row.verdict is Verdict.VACUOUS else names})")
        distinct: dict[str, Witness] = {}
        for witness in filter(None, (o.witness for o in deciding)):
            distinct.setdefault(placement(witness), witness)
        for witness in distinct.values():
            say_witness(witness)
    say("every placement fits a row: ", result.covered.verdict)
    if result.covered.witness:
        say_witness(result.covered.witness)
    table = result.table
    sizes = ", ".join(map(str, table.sizes[:-1])) + " or " * (len(table.sizes) > 1) + str(table.sizes[-1])
    sizes += " fault" if table.sizes == (1,) else " faults"
    detail = ""
    if result.verdict is Verdict.PROVED:
        detail = f" for every {table.family.letter} >= {table.least} and every placement of {sizes}"
    elif first := result.witness:
        detail = (
            f", first at {placement(first)}" if first.least else f" at {placement(first)}, perhaps sooner"
        )
    say()
    # An edited copy of a shipped table must not pass for the original.
    say(f"{table.origin if table.name in shipped_names() else table.name}: ", result.verdict, detail)
    if result.undecided:
        folder = Path(result.undecided[0]).parent
        say(f"Undecided queries: {len(result.undecided)}, kept as {folder / 'unknown-*.smt2'}")

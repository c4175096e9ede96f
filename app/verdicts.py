"""How a proof and its witnesses read in the terminal."""

from pathlib import Path

from repaircert.checks.certify import ProofResult, Witness
from repaircert.model.family import family_named
from repaircert.model.points import show
from repaircert.proofs.kernel import Verdict
from repaircert.terminal import say


def placement(witness: Witness) -> str:
    faults = " ".join(show(fault) for fault in witness.faults)
    noun = "faults" if len(witness.faults) > 1 else "fault"
    return f"{family_named(witness.family).letter} = {witness.n}, {noun} {faults}"


def say_witness(witness: Witness, indent: str = "  ") -> None:
    say(f"{indent}{placement(witness)}: {witness.reason}.")
    say(f"{indent}replay: {witness.replay}")


def say_proof(result: ProofResult) -> None:
    for row in result.rows:
        unproved = [o for o in row.obligations if o.verdict is row.verdict]
        names = ", ".join(o.name for o in unproved)
        say(
            f"{row.name}: ",
            row.verdict,
            f" ({'no placement reaches it' if row.verdict is Verdict.VACUOUS else names})",
        )
        for witness in {
            (o.witness.n, o.witness.faults): o.witness for o in unproved[::-1] if o.witness
        }.values():
            say_witness(witness)
    say("every placement fits a row: ", result.covered.verdict)
    if result.covered.witness:
        say_witness(result.covered.witness)
    table = result.table
    sizes = " or ".join(map(str, table.sizes)) + (" fault" if table.sizes == (1,) else " faults")
    detail = ""
    if result.verdict is Verdict.PROVED:
        detail = f" for every {table.family.letter} >= {table.least} and every placement of {sizes}"
    elif first := result.witness:
        detail = (
            f", first at {placement(first)}" if first.least else f" at {placement(first)}, perhaps sooner"
        )
    say()
    say(f"{table.name}: ", result.verdict, detail)
    if result.undecided:
        folder = Path(result.undecided[0]).parent
        say(f"Undecided queries: {len(result.undecided)}, kept as {folder / 'unknown-*.smt2'}")

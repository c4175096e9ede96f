"""The sentences that the terminal and Markdown reports share."""

from collections.abc import Iterator

from repaircert.checks.audit.result import Aside, AuditResult, Claim
from repaircert.checks.certify import Witness
from repaircert.verdicts import placement


def tally(result: AuditResult) -> str:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in result.counts.items())
    return f"{len(result.leaves)} claim{'s' * (len(result.leaves) > 1)}: {counts}"


def witnessed(witness: Witness) -> str:
    if isinstance(witness, Aside) and witness.spans:
        return f"{witness.reason}."
    return f"{placement(witness)}: {witness.reason}."


def findings(claim: Claim) -> Iterator[tuple[str, str]]:
    """(label, text) for all that is known of a claim, but for its witness and its diff."""
    if claim.error:
        yield "What is wrong", f"the {claim.error}."
    if claim.reading:
        yield "Reading", claim.reading
    yield from (("Evidence", sentence) for sentence in claim.evidence)
    for other in claim.readings:
        witness = other.witness
        at = "" if witness is None else witnessed(witness)
        if witness and claim.witness and at == witnessed(claim.witness):
            at = "(The same witness.)"
        yield f"Other reading ({other.verdict})", " ".join(filter(None, (other.text, other.evidence, at)))
    if claim.survives is not None:
        stands = "yes" if claim.readings else "yes, as no tree or normalisation is involved"
        yield "Stands under every reading tried", f"{stands if claim.survives else 'no'}."
    if fix := claim.correction:
        yield f"Correction ({fix.verdict})", " ".join((fix.text, *fix.evidence))

"""Results as the sentences of a claim's evidence."""

import re
from collections import defaultdict
from collections.abc import Sequence

from repaircert.checks.certify import RowResult
from repaircert.checks.hunting import HuntResult
from repaircert.selectors.table import RowClaim


def obligations(row: RowResult) -> str:
    by_verdict = defaultdict(list)
    for result in row.obligations:
        by_verdict[result.verdict].append(result.name)
    return " ".join(f"{verdict.capitalize()}: {', '.join(names)}." for verdict, names in by_verdict.items())


def regions(survey: HuntResult, row: str | None, obligation: str | None = None) -> list[str]:
    return [
        f"'{failure.obligation}' fails {'exactly' if failure.exact else 'at least'} where: {failure.region}."
        for failure in survey.failures
        if failure.row == row and failure.witness and obligation in (None, failure.obligation)
    ]


def tightness(survey: HuntResult, row: str | None, obligation: str | None = None) -> list[str]:
    return [
        f"In '{row}', the bound {bound.obligation} <= {bound.bound} is {bound}."
        for bound in survey.tightness
        if bound.row == row and not bound.exceeded and obligation in (None, bound.obligation)
    ]


def in_letter(letter: str, sentences: Sequence[str]) -> list[str]:
    """With the paper's k or t for n."""
    return [re.sub(r"\bn\b", letter, sentence) for sentence in sentences]


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def formula(claims: Sequence[RowClaim]) -> str:
    """One claim, made of one piece or several."""
    claim, roots = claims[0], " and at ".join(each.piece.text for each in claims if each.piece)
    piece = f"for the piece at {roots}, " if roots else ""
    when = f"where {claim.when.text}, " if claim.when and claim.when.text != "true" else ""
    return f"{piece}{when}the claim is: {claim.holds.text}"

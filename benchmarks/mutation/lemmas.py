"""Lemmas drawn at random, and the prover's verdict on a lemma held against exhaustive search."""

from collections.abc import Iterator
from itertools import permutations, product
from random import Random

from benchmarks.mutation.tables import Data
from repaircert.checks import searched
from repaircert.checks.claims import ClaimResult
from repaircert.model.network import Network
from repaircert.model.points import Point
from repaircert.model.symmetry import Image
from repaircert.selectors.families import family_named
from repaircert.selectors.instance import Binding
from repaircert.selectors.table import Lemma, Table

REACH = {0: 6, 1: 4, 2: 3}  # The search tries every case up to this n, by the number of faults.


def _cases(table: Table, lemma: Lemma, last: int) -> Iterator[tuple[int, bool, str]]:
    """(n, whether the lemma applies, why it fails), with each integer within 2n + 2 of 0."""
    for n, rule in product(range(table.least, last + 1), lemma.rules):
        for faults in permutations(list(Network(table.family, n).nodes())[1:], rule.size):
            binding = Binding(rule, Image(table.family), n, [Point(*fault) for fault in faults])
            if binding.fits is True:
                for values in product(range(-2 * n - 2, 2 * n + 3), repeat=len(lemma.claim.forall)):
                    yield n, *searched.judge(lemma.claim, binding, searched.forest_of(binding), None, values)


def missed(table: Table, lemma: Lemma, result: ClaimResult) -> str | None:
    """What the search finds that the verdict denies."""
    last = REACH[lemma.rules[0].size]
    for n, applies, reason in _cases(
        table, lemma, min(last, result.witness.n - 1) if result.witness else last
    ):
        if reason or (applies and result.verdict == "vacuous"):
            return f"lemma {lemma.name!r} is {result.verdict}, and at n = {n} {reason or 'it applies'}"
    return None


def random_lemma(rng: Random) -> Data:
    """A file with one lemma. Its integer is bounded, so that the search can try every value."""
    family = family_named(rng.choice(["gaussian", "ej"]))
    faults = rng.choice([[], ["f"], ["f"], ["(a, 0)"], ["(a, 0)", "(0, b)"], ["(a, 0)", "(b, 0)"]])
    free = rng.choice(["r", "node"])

    def point() -> str:
        base = rng.choice(
            [*faults, *["node" if free == "node" else rng.choice(["(r, 1)", "(r // 2, r % 2)"])] * 2]
        )
        return f"({base} + d{rng.randrange(family.degree)})" if rng.random() < 0.5 else base

    def number() -> str:
        atom = rng.choice(["n", "components", f"layer({point()})", f"{point()}.x", f"wrap({point()}).y"])
        return rng.choice(["{0}", "({0} - 2) // {1}", "-{0} % {1}"]).format(atom, rng.randint(1, 3))

    def condition() -> str:
        return rng.choice(
            [
                f"{rng.choice(['', 'not '])}{rng.choice(['healthy', 'intact'])}({point()})",
                f"{rng.choice(['', 'not '])}{rng.choice(['together', 'linked'])}({point()}, {point()})",
                f"{number()} {rng.choice(['in', 'not in'])} [{rng.randint(-1, 2)}, {number()}]",
                f"{number()} <= {number()} + {rng.randint(0, 3)}",
            ]
        )

    when, holds = [condition()], f"{condition()} or {condition()}"
    if rng.random() < 0.4:
        when.append(f"intact({(subject := point())})")
        holds = f"{rng.choice(['depth', 'ecc'])}({subject}) <= {rng.choice(['n - 1', 'n', '2n - 1', '2n'])}"
    lemma = {
        "name": "random",
        "faults": faults,
        "forall": ["r"] * (free == "r"),
        "when": " and ".join(["abs(r) <= n + 1"] * (free == "r") + when),
        "holds": holds,
        "tree": [rng.randrange(2) for _ in family.directions],
    }
    return {"format": 1, "family": family.name, "from": rng.randint(1, 2), "lemma": [lemma]}

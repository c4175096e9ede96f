"""Try to get a wrong table proved: python -m benchmarks.mutation"""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from random import Random

import click

import repaircert
from benchmarks.mutation import hints
from benchmarks.mutation.judge import DISAGREEMENT, judge
from benchmarks.mutation.lemmas import random_lemma
from benchmarks.mutation.memory import remembering_session, remembering_terms
from benchmarks.mutation.mutants import cut, forms, mutants
from benchmarks.mutation.tables import Data, as_toml, random_table
from repaircert.proofs.session import Session
from repaircert.terminal import grid, progress, say

TABLES = ("gaussian-corrected", "ej-corrected", "gaussian-pinwheel", "ej-pinwheel")
Trial = tuple[str, str, str]  # The group, what was tried, and the outcome.


def _sample(pools: Mapping[str, Data], count: int, rng: Random, session: Session) -> Iterator[Trial]:
    """A sample of the distinct mutants that load, shared evenly among the tables."""
    with remembering_terms():
        for index, (name, data) in enumerate(pools.items()):
            rest = count - count // (len(pools) - index)  # What a small pool lacks, the later ones make up.
            distinct = list({as_toml(mutant.data): mutant for mutant in mutants(data)}.items())
            rng.shuffle(distinct)
            while distinct and count > rest:
                text, mutant = distinct.pop()
                try:
                    table = repaircert.loads(text, name)
                except repaircert.InputError:
                    continue
                count -= 1
                yield f"mutant: {mutant.kind}", f"{name}, {mutant.where}", judge(table, session)


def mutant_trials(
    count: int, rng: Random, session: Session, sizes: tuple[int, ...] = (1, 2)
) -> Iterator[Trial]:
    pools = {f"{name}, size {size}": cut(name, size) for size in sizes for name in TABLES}
    return _sample(pools, count, rng, session)


def form_trials(count: int, rng: Random, session: Session) -> Iterator[Trial]:
    """Mutants of forms.toml. Its rows have the most, so they come last."""
    pools = {f"forms.toml, part {index}": data for index, data in enumerate(forms(), 1)}
    for _, what, outcome in _sample(dict(reversed(pools.items())), count, rng, session):
        yield "mutant of forms.toml", what, outcome


def lemma_trials(count: int, rng: Random, session: Session) -> Iterator[Trial]:
    for _ in range(count):
        text = as_toml(random_lemma(rng))
        yield "random lemma", text, judge(repaircert.loads(text), session)


def random_trials(count: int, rng: Random, session: Session) -> Iterator[Trial]:
    with remembering_terms():
        for index in range(1, count + 1):
            text = as_toml(random_table(rng, 1 if index % 25 else 2))
            yield "random table", text, judge(repaircert.loads(text), session)


def hint_trials(count: int | None, rng: Random, session: Session) -> Iterator[Trial]:
    pool = list(hints.hints())
    for hint in pool if count is None else rng.sample(pool, min(count, len(pool))):
        yield "wrong hint", hint.where, hints.judge(hint, session)


@click.command(help=__doc__)
@click.option("--mutants", "mutant_count", type=click.IntRange(0), default=1000, show_default=True)
@click.option("--random", "random_count", type=click.IntRange(0), default=50, show_default=True)
@click.option("--forms", "form_count", type=click.IntRange(0), default=100, show_default=True)
@click.option("--lemmas", "lemma_count", type=click.IntRange(0), default=100, show_default=True)
@click.option("--hints", "hint_count", type=click.IntRange(0), help="[default: all]")
@click.option("--seed", default=1, show_default=True)
@click.option("--verbose", is_flag=True, help="Print every trial.")
def main(
    mutant_count: int,
    random_count: int,
    form_count: int,
    lemma_count: int,
    hint_count: int | None,
    seed: int,
    verbose: bool,
) -> None:
    session = remembering_session()
    tally: Counter[tuple[str, str]] = Counter()
    runs = (
        mutant_trials(mutant_count, Random(seed), session),
        random_trials(random_count, Random(seed), session),
        form_trials(form_count, Random(seed), session),
        lemma_trials(lemma_count, Random(seed), session),
        hint_trials(hint_count, Random(seed), session),
    )
    with progress("trials") as advance:
        for group, what, outcome in (trial for run in runs for trial in run):
            if verbose or outcome.startswith(DISAGREEMENT):
                say(f"{group}: {what}: {outcome}")
            tally[group, outcome.partition(":")[0]] += 1
            advance(1)
    grid(("Trial", "Outcome", "Count"), [(*key, count) for key, count in sorted(tally.items())])
    wrong = sum(count for (_, outcome), count in tally.items() if outcome == DISAGREEMENT)
    say(f"{tally.total():,} trials, {wrong} disagreements, {time.process_time():.0f} s of CPU")
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()

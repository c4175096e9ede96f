"""A seeded sample of `python -m benchmarks.mutation`."""

from collections import Counter
from itertools import product
from random import Random

from small_tables import table

import repaircert
from benchmarks.mutation import judge
from benchmarks.mutation.__main__ import (
    TABLES,
    form_trials,
    hint_trials,
    lemma_trials,
    mutant_trials,
    random_trials,
)
from benchmarks.mutation.memory import remembering_session
from benchmarks.mutation.mutants import cut, forms, mutants
from benchmarks.mutation.tables import as_toml

SESSION = remembering_session()


def outcomes(trials):
    return Counter(outcome for _, _, outcome in trials)


def test_there_are_over_a_thousand_mutants_of_every_kind_asked_for():
    kinds = Counter(mutant.kind for name in TABLES for size in (1, 2) for mutant in mutants(cut(name, size)))
    assert kinds.total() > 1000
    assert set(kinds) == {"offset", "sign", "guard", "bound", "tree", "symmetry", "dropped", "swapped"}


def test_mutants_are_refuted_or_pass_the_oracle():
    found = outcomes(mutant_trials(12, Random(1), SESSION, sizes=(1,)))
    found += outcomes(mutant_trials(1, Random(1), SESSION, sizes=(2,)))
    assert (found.total(), set(found)) == (13, {"proved", "refuted"})


def test_random_tables_are_refuted_or_pass_the_oracle():
    assert set(outcomes(random_trials(2, Random(1), SESSION))) <= {"proved", "refuted", "vacuous"}


def test_the_newer_forms_are_mutated_too():
    assert {"division", "membership", "partial"} <= {m.kind for data in forms() for m in mutants(data)}
    found = outcomes(form_trials(4, Random(1), SESSION)) + outcomes(lemma_trials(2, Random(1), SESSION))
    assert (found.total(), set(found) - {"proved", "vacuous"}) == (6, {"refuted"})


def test_the_judge_notices_a_false_verdict_on_a_lemma(monkeypatch):
    def lemma(when, holds):
        stated = [{"name": "L", "when": when, "holds": holds}]
        return repaircert.loads(as_toml({"format": 1, "family": "ej", "from": 1, "lemma": stated}))

    lies = [judge.certify(lemma(*sides), SESSION) for sides in product(["true", "false"], ["true", "n < 5"])]
    for lie in lies:  # Proved, refuted too late, and vacuous.
        monkeypatch.setattr(judge, "certify", lambda *_, lie=lie: lie)
        assert judge.judge(lemma("true", "n < 3"), SESSION).startswith(judge.DISAGREEMENT)


def test_wrong_hints_are_stopped():
    found = outcomes(hint_trials(6, Random(1), SESSION))
    assert "stopped by a lemma" in found
    assert not any(outcome.startswith(judge.DISAGREEMENT) for outcome in found)


def test_the_judge_notices_a_false_proof_and_a_witness_that_is_not_least(monkeypatch):
    proved, late = (judge.certify(table('"n + 2"', f'"min(n + 2, {top})"'), SESSION) for top in ("3n + 2", 9))
    for lie in (proved, late):
        monkeypatch.setattr(judge, "certify", lambda *_, lie=lie: lie)
        assert judge.judge(table('"n + 2"', '"n + 1"'), SESSION).startswith(judge.DISAGREEMENT)

"""A lemma as a sentence. It is made from the data that the solver's formula is made from."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

from repaircert.model.points import Cut
from repaircert.selectors.claims import PARTIAL_WORDS, mentioned
from repaircert.selectors.evaluate import free_names
from repaircert.selectors.syntax import parse, source
from repaircert.selectors.table import Lemma, Table


def listed(parts: Sequence[str], last: str = "and") -> str:
    """For example "a, b and c"."""
    return f" {last} ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def statement(
    lemma: Lemma, table: Table, formula: Callable[[ast.expr], str] = source, text: Callable[[str], str] = str
) -> str:
    """`formula` and `text` write the file's expressions and words."""
    rule, claim = lemma.rules[0], lemma.claim
    ranges = [f"every {formula(parse(table.family.sizes_from(table.least), 'the sizes').tree)}"]
    for name in rule.constants:
        values = dict.fromkeys(other.constants[name] for other in lemma.rules)
        each = ast.Compare(ast.Name(name), [ast.In()], [ast.List([ast.Constant(v) for v in values])])
        ranges.append(f"each {formula(each)}")
    if names := [formula(ast.Name(name)) for name in claim.forall]:
        ranges.append(f"{'all integers' if names[1:] else 'every integer'} {', '.join(names)}")
    if faults := [formula(fault.tree) for fault in rule.pattern.faults]:
        ranges.append(f"every placement of the fault{'s' * (len(faults) > 1)} {', '.join(faults)}")
        ranges[-1] += " with no link at a dead node" * (
            len(faults) > 1 and any(Cut in k for k in rule.pattern.kinds)
        )
    if "node" in mentioned(claim, rule):
        ranges.append("every healthy node")
    setting = f", on the tree {text(lemma.tree)}" * bool(lemma.tree)
    setting += " with no faults" * bool(lemma.tree and not faults)
    body = formula(claim.holds.tree)
    if claim.when:
        lacking = sorted(free_names([claim.when], rule.definitions) & PARTIAL_WORDS)
        meant = f" (and each {listed(lacking)} there has a value)" * bool(lacking)
        body = f"if {formula(claim.when.tree)}{meant}, then {body}"
    return f"for {listed(ranges)}{setting}: {body}"

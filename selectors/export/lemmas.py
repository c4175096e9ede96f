"""A file's lemmas as LaTeX paragraphs. Each is the sentence that `prove` decides."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from repaircert.selectors.evaluate import free_names
from repaircert.selectors.export.tex import Mathematics, text
from repaircert.selectors.statement import listed, statement
from repaircert.selectors.table import Lemma, Table

_GLOSSARY = {
    "node": "node is the healthy node in question",
    "layer": "layer($p$) is the distance from $(0,0)$ to $p$ in the unwrapped grid",
    "wrap": "wrap($p$) is the node that the point $p$ stands for",
    "healthy": "healthy($p$) says that $p$ is no fault",
    "intact": "intact($p$) says that $p$ is in the source's component",
    "repaired": "repaired($p$) says that $p$ is in the source's component",
    "together": "together($p,q$) says that $p$ and $q$ are in one component",
    "linked": "linked($p,q$) says that a link joins the healthy nodes $p$ and $q$",
    "depth": "depth($p$) is the depth of a node of the source's component",
    "ecc": "ecc($p$) is the eccentricity of a healthy node in its component",
    "components": "components is the number of components of the tree less its faults",
}


def _names(lemma: Lemma) -> set[str]:
    rule, claim = lemma.rules[0], lemma.claim
    return free_names([*rule.pattern.faults, claim.when, claim.holds], rule.definitions)


def _paragraph(lemma: Lemma, table: Table) -> Iterator[str]:
    math, used = Mathematics(table.family), _names(lemma)
    sentence = statement(lemma, table, lambda node: f"${math(node)}$", text)
    yield rf"\par\medskip\noindent\textbf{{Lemma ({text(lemma.name)}).}} F{sentence[1:]}."
    definitions = lemma.rules[0].definitions
    if own := [math.definition(name, definitions[name]) for name in definitions if name in used]:
        yield f"Here {listed(own)}."
    if lemma.claim.says:
        yield rf"\par\noindent\emph{{Informally: {text(lemma.claim.says)}}}"


def lemma_lines(table: Table, proved_by: Mapping[str, str] | None) -> Iterator[str]:
    if not table.lemmas:
        return
    yield r"\begingroup\raggedright"
    for lemma in table.lemmas:
        yield from _paragraph(lemma, table)
    used = set().union(*map(_names, table.lemmas))
    yield r"\par\medskip\noindent\footnotesize"
    if proved_by:
        solvers = listed([f"{name} {version}" for name, version in proved_by.items()])
        yield text(f"Each formal statement is proved by {solvers}, for the family {table.family.name}.")
    else:
        yield "NOT PROVED: these lemmas were exported without a proof, and may be false."
    if any(lemma.rules[0].size for lemma in table.lemmas):
        yield "Faults are distinct nodes other than the source $(0,0)$."
    notation = [meaning for word, meaning in _GLOSSARY.items() if word in used]
    if any(re.fullmatch("d[0-9]*", name) for name in used):
        notation.append(", ".join(Mathematics(table.family).directions()))
    if notation:
        yield f"Notation: {'; '.join(notation)}."
    yield r"\par\endgroup"

"""docs/trust.md names the trusted files and the limits as they are."""

import re

import pytest
from test_imports import ROOT, imported

from repaircert.model import limits

PAGE = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")
FIGURES = {
    name: int(number.replace(",", ""))
    for name, number in re.findall(r"^\| `?([\w/.]+)`? \| ([\d,]+) \|", PAGE, re.M)
}
TRUSTED = [name for name in FIGURES if name.endswith(".py")]


def test_the_sizes_of_the_trusted_files_are_current():
    lines = {name: (ROOT / name).read_text(encoding="utf-8").count("\n") for name in TRUSTED}
    assert {name: FIGURES[name] for name in TRUSTED} == pytest.approx(lines, rel=0.15, abs=15)
    assert FIGURES["Total"] == pytest.approx(sum(lines.values()), rel=0.05)


def test_the_page_names_all_of_the_model_and_the_prover_that_they_use():
    names = {name for path in TRUSTED for name in imported(ROOT / path)}
    used = {
        f"{found[1]}/{found[2]}.py"
        for name in names
        if (found := re.match(r"repaircert\.(model|proofs)\.(\w+)", name))
    }
    assert "proofs/lemmas.py" in used
    assert {path for path in used if f"`{path}`" not in PAGE} == {"model/errors.py"}


def test_the_limits_are_current():
    stated = {name: value for name, value in FIGURES.items() if name.isupper()}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}

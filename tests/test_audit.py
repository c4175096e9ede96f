"""The audit of the paper. It is run in full once."""

import json
import re
from dataclasses import replace
from pathlib import Path

import msgspec
import pytest

import repaircert
from repaircert.checks import oracle
from repaircert.checks.audit import counts, evidence, networks, paper, readings, rows
from repaircert.checks.audit.bench import Bench
from repaircert.checks.audit.result import Status, worst
from repaircert.checks.audit.run import audit
from repaircert.checks.theorems import THEOREMS
from repaircert.model.family import EJ, GAUSSIAN
from repaircert.model.network import Network
from repaircert.proofs.session import open_session
from repaircert.report import text
from repaircert.report.html import render_html
from repaircert.report.markdown import render_markdown

DOCS = Path(__file__).parents[1] / "docs"
pytestmark = pytest.mark.filterwarnings("ignore:(gaussian|ej)-printed")


@pytest.fixture(scope="module")
def result():
    with open_session() as session:
        return audit(None, session)


@pytest.fixture(scope="module")
def bench():
    with open_session() as session:
        yield Bench(session)


def plan(family, n, faults, table=None):
    return repaircert.select(family, n, faults, table or f"{family}-printed")


def test_the_errata_are_current(result):
    """To renew the page: repaircert audit --markdown docs/errata.md"""
    assert (DOCS / "errata.md").read_text(encoding="utf-8") == render_markdown(result)


def test_every_numbered_claim_has_a_verdict(result):
    numbered = {"lemma": 11, "theorem": 3, "table": 9, "example": 9}
    ids = ["abstract", "model", *(f"{kind}-{i + 1}" for kind, last in numbered.items() for i in range(last))]
    assert [claim.id for claim in result.claims] == ids
    assert result.decided
    assert not {Status.VACUOUS, Status.UNKNOWN} & set(result.counts)
    for claim in result.claims:
        assert claim.verdict == worst(part.verdict for part in claim.parts or [claim])
    assert {result[id].verdict for id in ("lemma-2", "lemma-3", "theorem-3")} == {"checked"}
    assert {result[id].verdict for id in ("lemma-5", "theorem-1/bound", "theorem-2/bound")} == {"proved"}


def test_the_sixteen_rows(result):
    found = [claim for claim in result.leaves if claim.row]
    assert len(found) == 16
    assert {claim.corrected for claim in found} == {"proved"}
    assert {claim.row[1]: claim.survives for claim in found if claim.verdict != "proved"} == {
        "O6": True,
        "two off-axis": True,
        "one ray": True,
        "other ray pairs": True,
    }
    assert [r.verdict for r in result["table-2/mixed"].readings] == ["refuted"]
    (strict,) = result["table-4/ray-and-sector"].readings
    assert (strict.verdict, strict.witness.n) == ("refuted", 3)
    assert result["table-2/o6"].readings[-1].witness.faults == ((2, 0), (0, 4))
    assert "exactly where: a <= t - 2" in " ".join(result["table-4/one-ray"].evidence)
    assert "depth <= k + 2 is attained for k >= 5" in " ".join(result["table-3/o6"].evidence)


def test_each_refutation_has_a_reading_a_witness_and_a_correction_that_holds(result):
    for claim in result.leaves:
        if claim.verdict == "refuted":
            assert all((claim.reading, claim.witness, claim.error, claim.correction.text)), claim.id
            assert claim.correction.verdict in ("proved", "checked"), claim.id
            assert claim.survives is not None
            assert not claim.row or "\n+" in claim.correction.diff
        elif claim.verdict != "underspecified":
            assert (claim.witness, claim.correction) == (None, None), claim.id


def test_the_reports_open_with_the_result_and_account_for_each_refutation(result):
    headline = "The bounds of Theorems 1 and 2 hold. 4 of the 16 printed rows need changes"
    page, markdown = render_html(result), render_markdown(result)
    assert headline in markdown.splitlines()[2]
    assert page.index(headline) < page.index('class="counts"')
    assert not re.search(r"\b(together|intact|repaired|healthy|ecc)\(", markdown)
    refuted = [claim.id for claim in result.leaves if claim.verdict == "refuted"]
    assert sorted(id for cause in result.causes for id in cause.claims) == sorted(refuted)

    top = result["theorem-1"]
    undecided = replace(top, parts=tuple(replace(part, verdict=Status.UNKNOWN) for part in top.parts))
    doubtful = replace(result, claims=tuple(undecided if claim is top else claim for claim in result.claims))
    assert "Theorems 1 and 2 are unknown and proved." in render_markdown(doubtful)


def test_a_claim_that_a_reading_rescues_is_not_refuted(result):
    assert all(claim.survives for claim in result.leaves if claim.verdict == "refuted")
    for id in ("lemma-7/e3-entry", "lemma-11/mixed-entry", "lemma-5/reflections", "table-2/caption"):
        assert result[id].verdict in ("proved", "checked")
        assert {reading.verdict for reading in result[id].readings} == {"refuted"}


def test_the_corrected_e2_needs_the_corrected_e4():
    corrected = repaircert.load("gaussian-corrected").text
    half = repaircert.loads(corrected.replace("(-1, b) -> (-1, b+1)", "(1, b) -> (1, b+1)"))
    assert oracle.check(plan("gaussian", 5, [(1, 0), (0, 1)], half)).depth > 7


def test_the_json_has_the_promised_keys_and_the_new_theorems(result):
    report = json.loads(json.dumps(result.to_dict()))
    for claim in report["claims"]:
        assert {"id", "statement", "verdict", "reading", "witness", "correction"} <= set(claim)
        assert claim["witness"] is None or {"family", "n", "faults", "reason"} <= set(claim["witness"])
    verdicts = {theorem["id"]: theorem["verdict"] for theorem in report["theorems"]}
    assert verdicts == {theorem.id: "proved" if theorem.quick else None for theorem in THEOREMS}


def test_the_summary_is_one_screen(result, capsys):
    text.say_paper(result)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 34
    assert max(map(len, lines)) <= 100
    assert sum(bool(re.match(r"table-[24]/\S+ +(proved|refuted) +proved", line)) for line in lines) == 16


def test_the_page_shows_every_claim(result):
    page = render_html(result)
    assert all(f'id="claim-{claim.id}"' in page for claim in result.entries)


def test_one_claim_can_be_asked_for(cli):
    status, out, _ = cli("audit", "--claim", "Table-7/mixed-cases", "--claim", "lemma-4")
    assert status == 0
    assert "42,912, not 43,912" in out
    assert "3 claims: 2 proved, 1 refuted" in out
    status, _, err = cli("audit", "--claim", "lemma7")
    assert (status, "did you mean 'lemma-7'" in err) == (2, True)


def test_an_undecided_part_is_seen_behind_a_refuted_one(result):
    top = result["lemma-7"]
    hidden = replace(top, parts=(replace(top.parts[0], verdict=Status.UNKNOWN), *top.parts[1:]))
    assert not replace(result, claims=(hidden,)).decided


@pytest.mark.parametrize(
    ("family", "n", "faults", "obligation", "latitudes_that_fail"),
    [
        ("gaussian", 5, [(5, 0), (0, 4)], "exact count", 3),
        ("gaussian", 5, [(4, 0), (0, 4)], "exact count", 3),
        ("gaussian", 5, [(1, 0), (0, 1)], "exact count", 3),
        ("gaussian", 5, [(3, 1), (2, 2)], "exact count", 3),
        ("ej", 3, [(1, 0)], "depth", 3),
        ("ej", 2, [(1, 0), (1, -1)], "exact count", 3),
    ],
)
def test_small_cases(family, n, faults, obligation, latitudes_that_fail):
    printed, table = plan(family, n, faults), repaircert.load(f"{family}-printed")
    assert obligation in oracle.check(printed).failures
    assert oracle.check(plan(family, n, faults, f"{family}-corrected")).ok
    assert (
        sum(not readings.repairable(table, printed, each) for each in readings.LATITUDES)
        == latitudes_that_fail
    )


def test_small_depths():
    assert oracle.check(plan("gaussian", 5, [(4, 0), (0, 1)])).depth == 8
    assert oracle.check(plan("ej", 3, [(1, 0)])).depth == 5


def test_the_mixed_row_picks_one_link_twice_below_the_axis():
    faults = [(3, 0), (3, -1)]
    assert oracle.check(plan("gaussian", 5, faults)).ok
    below = repaircert.loads(repaircert.load("gaussian-printed").text.replace("f.y >= 1", "f.y <= -1"))
    assert [set(edge) for edge in plan("gaussian", 5, faults, below).edges] == [{(4, 0), (4, -1)}] * 2


def test_the_findings_on_the_model_and_the_counts(result):
    assert "(5,0) - (-1,4) is a link, but its image (5,0) - (-1,-4)" in result["table-1"].witness.reason
    assert "7, not 19" in result["model/ej-order"].witness.reason
    assert "146,576, not 146,156" in result["abstract/gaussian-cases"].witness.reason
    wrong = [part.id for part in result["table-7"].parts if part.verdict == "refuted"]
    assert wrong == ["table-7/mixed-cases", "table-7/two-off-axis-cases"]


@pytest.mark.parametrize(("family", "n"), [(GAUSSIAN, 5), (EJ, 3)])
def test_case_sizes_are_those_of_the_selector(bench, family, n):
    examined = bench.table(family.name, "printed")
    nodes = list(Network(family, n).nodes())[1:]
    everywhere = [[node] for node in nodes] + [[a, b] for a in nodes for b in nodes if a < b]
    cases = [plan(family.name, n, faults).case for faults in everywhere]
    for row in set(cases) - {"diagonal patch", "mixed"}:
        signatures = counts.Cases(family=family.name, rows=(row,), printed=(0,)).signatures(examined)
        assert sum(counts.size_of(signature)(n) for signature in signatures) == cases.count(row)


@pytest.mark.parametrize(
    ("id", "change"),
    [
        ("lemma-4/first-bound", {"holds": "d + 1 + e <= k + 1"}),
        ("model/gaussian-order", {"alpha": ("k", "k + 2")}),
        ("model/gaussian-kernel", {"alpha": ("k + 1", "k")}),
        ("table-8/nodes", {"printed": (19, 37, 61, 91, 127, 169, 218)}),
        ("table-9/one-ray-cases", {"printed": (211,)}),
        ("table-9/one-ray-components", {"printed": (1,)}),
        ("table-9/one-ray-components", {"printed": (3,)}),
        ("example-1/e1", {"holds": "entry == (-1, 3)"}),
        ("example-3/depth", {"holds": "depth(node) <= 6"}),
    ],
)
def test_a_check_refutes_a_wrong_claim(bench, id, change):
    wrong = msgspec.structs.replace(paper.entries()[id].check, **change)
    assert wrong.run(bench).verdict == "refuted"


def test_a_claim_that_nothing_tests_does_not_pass(bench):
    assert networks.Always(family="ej", given="a < 0", holds="false").run(bench).verdict != "proved"
    example = rows.Example(family="ej", row="one ray", n=3, faults=((3, 0),), piece="(4, 0)", holds="true")
    assert example.run(bench).verdict == "vacuous"


def test_the_finite_evidence_sees_a_broken_plan():
    assert evidence.Certificate(at_least_n=True).flaw(plan("gaussian", 5, [(1, 0)])) is None
    assert evidence.Certificate(at_least_n=True).flaw(replace(plan("gaussian", 5, [(1, 0)]), edges=()))

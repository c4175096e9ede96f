import csv
import json
import sys
from itertools import combinations
from math import comb
from random import Random

import numba
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_tables import ONE_FAULT, edited, table

import repaircert
from benchmarks.mutation.tables import as_toml, random_table
from repaircert.checks import oracle
from repaircert.checks.optimum import least_depth
from repaircert.checks.validation import compiled, plain, run, validate
from repaircert.checks.validation.chunks import chunks
from repaircert.checks.validation.jit import kernel
from repaircert.checks.validation.job import Job
from repaircert.checks.validation.sheet import as_text
from repaircert.model.network import Network
from repaircert.selectors.families import EJ, GAUSSIAN
from repaircert.selectors.faults import as_nodes

pytest_plugins = ["own_cache"]
pytestmark = pytest.mark.usefixtures("cache_folder")


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "ns", "cases", "most_components", "slack"),
    [
        ("gaussian-corrected", "5..12", 146_576, {1: 2, 2: 5}, {1: 2, 2: 2}),
        ("ej-corrected", "2..8", 52_395, {1: 2, 2: 4}, {1: 1, 2: 2}),
    ],
)
def test_the_corrected_tables_have_no_failure_on_the_papers_ranges(
    cli, name, ns, cases, most_components, slack
):
    status, out, err = cli("validate", name, "--n", ns, "--json")
    report = json.loads(out)
    assert (status, err, report["table"], report["cases"], report["failures"]) == (0, "", name, cases, 0)
    assert sum(row["cases"] for row in report["rows"]) == cases
    for one in report["runs"]:
        size = one["size"]
        assert (one["cases"], one["failures"]) == (comb(one["nodes"] - 1, size), 0)
        assert (one["max_components"], one["max_depth"]) == (most_components[size], one["n"] + slack[size])


@pytest.mark.parametrize(
    ("family", "n", "size"), [(GAUSSIAN, 1, 4), (GAUSSIAN, 3, 3), (EJ, 3, 2), (EJ, 4, 1)]
)
def test_the_chunks_hold_every_placement_once(family, n, size):
    network = Network(family, n)
    found = [sorted(faults) for chunk in chunks(network, size, 7) for faults in chunk.placements()]
    assert sorted(found) == sorted(map(sorted, combinations(list(network.nodes())[1:], size)))


def test_the_engines_agree_on_random_tables():
    seen = set()

    @given(st.integers(0, 10**6), st.sampled_from([1, 1, 1, 2]), st.integers(0, 2))
    @settings(max_examples=12)
    def agree(seed, size, extra):
        random = Random(seed)
        drawn = repaircert.loads(as_toml(random_table(random, size)))
        every = list(chunks(Network(drawn.family, drawn.least + extra), size, 40))
        for chunk in random.sample(every, min(len(every), 3)):
            expected = list(plain.outcomes(drawn, chunk))
            assert compiled.outcomes(compiled.batches(drawn, chunk)) == expected
            in_bulk, one_by_one = (
                Job(fast, False, False, False).examine(drawn, chunk) for fast in (True, False)
            )
            assert in_bulk == one_by_one
            seen.update(failure for outcome in expected for failure in outcome.failures or ["none"])

    agree()
    assert seen >= {"none", "covered", "non-blocking", "exact count", "components"}


def test_the_engines_agree_on_three_faults():
    three, random = repaircert.load("gaussian-pinwheel-3"), Random(0)
    for chunk in random.sample(list(chunks(Network(GAUSSIAN, 5), 3, 100)), 8):
        assert compiled.outcomes(compiled.batches(three, chunk)) == list(plain.outcomes(three, chunk))


def test_results_are_the_same_for_any_jobs_and_either_engine(tmp_path):
    def result(**options):
        return validate("ej-printed", [2, 3], **options).to_dict() | {"engine": None}

    expected = result(engine="plain", jobs=1, csv=tmp_path / "plain.csv")
    assert expected["failures"] > 0
    assert result(jobs=1) == result(jobs=3) == result(jobs=2, csv=tmp_path / "compiled.csv") == expected
    assert (tmp_path / "plain.csv").read_bytes() == (tmp_path / "compiled.csv").read_bytes()


@pytest.mark.parametrize("factor", [2**62, 2**64, 10**40])
def test_numbers_too_large_for_a_machine_word_do_not_wrap(factor):
    wide = table('when = "1 <= a <= n"', f'when = "a >= 1 and {factor}*a <= {factor}*(n - 4) + n"')
    result = validate(wide, [6])
    assert (result.rows["ray"].cases, result.rows[None].failures) == (4 * 2, 4 * 4)


def test_a_wrong_table_fails_with_a_replay_command(cli):
    status, out, _ = cli("validate", "gaussian-printed", "--n", "5", "--size", "2")
    assert status == 1
    assert 'replay: repaircert select gaussian 5 --faults "(1,0),(0,1)" --table gaussian-printed' in out
    assert "k N Faults Cases Fail Max c Max depth" in " ".join(out.split())
    assert "5 61 2 1,770 64 5 8" in " ".join(out.split())
    assert out.endswith("refuted by 64 of 1,770 placements\n")


@pytest.mark.filterwarnings("ignore:ej-printed")
def test_each_line_of_the_csv_is_what_select_and_the_oracle_say(tmp_path):
    result = validate("ej-printed", [2], engine="plain", optimum=True, csv=tmp_path / "rows.csv", jobs=2)
    rows = rows_of(tmp_path / "rows.csv")
    assert len({row["faults"] for row in rows}) == len(rows) == 18 + 153
    for row in rows:
        plan = repaircert.select(row["family"], int(row["n"]), row["faults"], "ej-printed")
        report = oracle.check(plan)
        assert (row["case"], json.loads(row["tree"])) == (plan.case, list(plan.tree))
        assert as_nodes(row["edges"].replace("->", " ")) == sum(plan.edges, ())
        fields = "components useful_edges depth connected acyclic exact_count fault_exclusion within_depth ok"
        assert [row[key] for key in fields.split()] == [str(getattr(report, key)) for key in fields.split()]
        least = least_depth(plan.network, plan.tree, plan.faults)
        assert row["optimal"] == str(report.exact_count and report.depth == least)
    optimal = sum(row["optimal"] == "True" for row in rows)
    assert 0 < optimal < len(rows)
    assert result.to_dict()["optimal"] == sum(one["optimal"] for one in result.to_dict()["runs"]) == optimal


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" +A1", "' +A1"),
        ("-2", "'-2"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("\t=A1\r\n", "\\t=A1\\r\\n"),
        ('a;"=A1', "a;'\"=A1"),
        ("off-axis, é", "off-axis, é"),
    ],
)
def test_a_name_stays_text_in_the_csv(tmp_path, name, cell):
    assert as_text(name) == cell
    validate(table('"ray"', json.dumps(name)), [1], engine="plain", csv=tmp_path / "rows.csv", jobs=2)
    assert [row["case"] for row in rows_of(tmp_path / "rows.csv")] == [cell] * 4


def test_without_numba_the_plain_oracle_runs_and_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    arguments = "validate", "ej-corrected", "--n", "2", "--json", "--jobs", "2"
    status, out, err = cli(*arguments)
    assert (status, json.loads(out)["engine"], err) == (0, "plain", "")
    monkeypatch.setattr(run, "_MANY_VISITS", 100)
    assert "[fast]" in cli(*arguments)[2]
    status, _, err = cli(*arguments, "--engine", "compiled")
    assert (status, "[fast]" in err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--n 4..6", "k >= 5"),
        ("--n 9..7", "empty"),
        ("--n five", "cannot read --n"),
        ("--n 5..", "cannot read --n"),
        ("--n 1001", "limit of 1,000"),
        (f"--n 5..{10**30}", "limit of 1,000"),
        ("--size 3", "repairs 1 or 2"),
        ("--n 5 --csv no/such/folder.csv", "cannot write"),
        ("--engine quick", "--engine"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, arguments, cause):
    status, out, err = cli("validate", "gaussian-corrected", *arguments.split())
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_a_run_too_large_to_number_is_refused():
    with pytest.raises(repaircert.InputError, match="number of placements"):
        validate(table("sizes = [1]", "sizes = [1, 6]"), [1000])


def test_the_csv_never_replaces_the_table(cli, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(edited())
    status, _, err = cli("validate", path, "--csv", path)
    assert (status, "it is the input" in err, path.read_text()) == (2, True, ONE_FAULT)


RAYS_ONLY = edited("from = 1", "from = 1\npartial = true", text=ONE_FAULT[: ONE_FAULT.rindex("[[row]]")])


@pytest.mark.parametrize("engine", ["plain", "compiled"])
def test_a_partial_table_is_judged_only_where_a_row_fits(tmp_path, engine):
    result = validate(table(text=RAYS_ONLY), [3], engine=engine, csv=tmp_path / "rows.csv")
    assert (result.verdict, result.cases, result.skipped, result.witnesses) == ("checked", 12, 12, [])
    assert "wherever a row fits; 12 are outside the table" in repr(result)
    assert [row["case"] for row in rows_of(tmp_path / "rows.csv")] == ["ray"] * 12
    wrong = validate(table('"n + 2"', '"n"', text=RAYS_ONLY), [3], engine=engine)
    assert (wrong.verdict, [witness.row for witness in wrong.witnesses]) == ("refuted", ["ray"])


def test_a_partial_table_that_fits_nothing_is_no_pass(cli, tmp_path):
    (path := tmp_path / "far.toml").write_text(edited("1 <= a", "9 <= a", text=RAYS_ONLY))
    status, out, _ = cli("validate", path, "--n", 3, "--engine", "plain")
    assert (status, out.splitlines()[-1].startswith("far: vacuous as no row fits")) == (1, True)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("keep", [0, 40])
def test_a_damaged_kernel_cache_is_compiled_again_and_mended(tmp_path, monkeypatch, pattern, keep):
    def double(x):
        return 2 * x

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert kernel(double)(2) == 4
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(path.read_bytes()[:keep])
    again, last = kernel(double), kernel(double)
    assert (again(3), last(4)) == (6, 8)
    assert (len(again.stats.cache_hits), len(last.stats.cache_hits)) == (0, 1)


def test_a_run_needs_no_home_folder(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    monkeypatch.setattr("repaircert.checks.validation.checkpoint.SECONDS", 0)
    status, _, err = cli("validate", "ej-pinwheel", "--n", 1, "--engine", "plain")
    assert (status, err, list(tmp_path.iterdir())) == (0, "", [])

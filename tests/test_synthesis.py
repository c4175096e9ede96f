import json
import random
from itertools import combinations
from pathlib import Path

import pytest
from small_tables import table as small_table

import repaircert
from repaircert.checks import oracle
from repaircert.checks.optimum import least_depth
from repaircert.checks.synthesis.goal import Goal
from repaircert.checks.synthesis.guards import Guards
from repaircert.checks.synthesis.moves import Repertoire
from repaircert.checks.synthesis.samples import Sample, Samples, draw
from repaircert.checks.synthesis.search import rows_needed
from repaircert.model.errors import InputError
from repaircert.model.network import Network
from repaircert.model.points import Point
from repaircert.model.trees import tree_from
from repaircert.selectors.families import EJ, GAUSSIAN

EXAMPLE = Path(__file__).parent.parent / "examples" / "pinwheel.toml"


def plans(table, n, size):
    nodes = list(Network(table.family, n).nodes())[1:]
    return [repaircert.select(table.family.name, n, f, table) for f in combinations(nodes, size)]


def test_a_table_is_found_for_a_tree_that_rotation_moves(cli, tmp_path):
    path = tmp_path / "found.toml"
    status, out, _ = cli("synth", "gaussian", "--size", 1, "--depth", "k+4", "--tree", "0,1,0,1", "-o", path)
    assert (status, out.splitlines()[-1].startswith(f"Wrote {path}")) == (0, True)
    table = repaircert.load(path)
    assert (table.symmetry, len(table.rows)) == ("half-turn", 4)
    for plan in plans(table, 6, 1):
        assert plan.tree == (0, 1, 0, 1)
        assert oracle.check(plan).ok


def test_a_table_is_extended_and_the_aim_is_met_wherever_it_can_be(cli, tmp_path):
    one, two = tmp_path / "one.toml", tmp_path / "two.toml"
    assert cli("synth", "ej", "--size", 1, "--depth", "n+1", "-o", one)[0] == 0
    arguments = "--size", 2, "--depth", "n+2", "--aim", "n+1", "--extend", one, "-o", two, "--json"
    status, out, _ = cli("synth", "ej", *arguments)
    assert (status, json.loads(out)["verdict"], json.loads(out)["sizes"]) == (0, "proved", [1, 2])
    table = repaircert.load(two)
    assert [p.edges for p in plans(table, 4, 1)] == [p.edges for p in plans(repaircert.load(one), 4, 1)]
    loose = [plan.faults for n in (2, 3, 4) for plan in plans(table, n, 2) if plan.depth_bound > n + 1]
    assert len(loose) == 6
    assert {least_depth(Network(EJ, 3), (0,) * 6, faults) for faults in loose} == {5}


def test_a_bound_that_cannot_be_met_gives_the_placement_and_keeps_the_old_file(cli, tmp_path):
    path = tmp_path / "kept.toml"
    path.write_text("mine")
    status, out, _ = cli("synth", "gaussian", "--size", 1, "--depth", "n+1", "-o", path, "--json")
    witness = json.loads(out)["witness"]
    assert (status, witness["n"], witness["faults"], witness["least_depth"]) == (1, 3, [[1, 0]], 5)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["mine"]
    assert json.loads(out)["try_from"] is None  # The bound fails at every larger size too.


def test_a_bound_that_fails_only_at_small_sizes_names_the_size_to_start_from():
    depth = "n + 1 if n <= 5 else n + 2"
    refuted = repaircert.synth("gaussian", 1, depth, jobs=1)
    assert (refuted.outcome.n, refuted.to_dict()["try_from"]) == (3, 6)
    assert refuted.message.endswith("try --from 6.")
    assert repaircert.synth("gaussian", 1, depth, least=6, jobs=1)


@pytest.mark.parametrize(
    ("family", "tree", "symmetry", "rows"),
    [
        (GAUSSIAN, "1111", "rotations", 12),
        (GAUSSIAN, "x-first", "half-turn", 24),
        (GAUSSIAN, "1100", "none", 44),
        (EJ, "100100", "half-turn", 48),
        (EJ, "101010", "none", 90),
    ],
)
def test_the_symmetry_is_the_largest_that_keeps_the_tree(family, tree, symmetry, rows):
    goal = Goal(tree_from(family, tree), 2, 1, "n+4", "n+4")
    assert (goal.symmetry(None), len(rows_needed(goal))) == (symmetry, rows)


def test_a_table_that_is_extended_keeps_its_smaller_symmetry():
    goal = Goal(tree_from(GAUSSIAN, "x-first"), 2, 1, "n+4", "n+4")
    assert len(rows_needed(goal, small_table('"rotations"', '"none"'))) == 36
    with pytest.raises(InputError, match="symmetry 'half-turn' or 'none'"):
        rows_needed(goal, small_table())
    with pytest.raises(InputError, match="not be partial"):
        rows_needed(goal, small_table('"rotations"', '"none"\npartial = true'))


def test_running_out_of_time_says_what_is_left(cli, tmp_path):
    path = tmp_path / "late.toml"
    status, out, _ = cli("synth", "ej", "--size", 1, "--depth", "n+1", "--timeout", 1e-6, "-o", path)
    assert (status, "Left: ray 0; sector 0." in out, path.exists()) == (3, True, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--depth", "n*n"], "not linear"),
        (["--depth", "n+1", "--aim", "n+2"], "looser than the depth bound 'n+1' at n = 1"),
        (["--depth", "min(n+2, 500)", "--aim", "n+2"], "at n = 499"),
        (["--depth", "n+1", "--extend", EXAMPLE], "pinwheel.toml is looser than the depth bound"),
        (["--depth", "m+2"], "unknown name 'm'"),
        (["--depth", "n+2", "--tree", "1,1,1"], "4 flags"),
        (["--depth", "n+2", "--from", 0], "at least 1"),
        (["--depth", "n+2", "--extend", "ej-pinwheel"], "must be for the gaussian family"),
        (["--depth", "n+2", "--extend", "gaussian-pinwheel"], "must cover fewer than 2 faults"),
    ],
)
def test_bad_goals_are_refused(cli, tmp_path, arguments, cause):
    status, _, err = cli("synth", "gaussian", "--size", 2, *arguments, "-o", tmp_path / "t.toml")
    assert (status, cause in err) == (2, True)


GOAL = Goal(tree_from(GAUSSIAN, "pinwheel"), 2, 1, "n+2", "n+2")


def test_a_guard_separates_samples_even_by_a_large_constant():
    samples, rng = Samples(), random.Random(0)
    for vector in filter(None, dict.fromkeys(draw(GOAL, (0, 1), rng) for _ in range(1500))):
        samples.add(Sample(GOAL, (0, 1), vector))
    bad = samples.by("bad", lambda s: s.n == 11 or s.vector[1] == s.vector[3] + 1)[True]
    good = samples.everything & ~bad
    guard, admitted = Guards(samples, (0, 1)).learn(good & -good, good, bad)
    assert admitted == sum(bit for bit, sample in samples.members(good | bad) if guard.holds(sample.vector))
    assert admitted & good & -good
    assert not admitted & bad


def test_an_edge_far_from_its_fault_is_written_from_the_last_layer():
    sample = Sample(GOAL, (1,), (12, 1, 1))
    move = Repertoire(GOAL, (1,)).learn(sample, (sample.network.canonical((12, 1)), (11, 1)))
    assert str(move.entry) == "f1 + (n - layer(f1))*(1, 0)"
    assert move.entry.point(GOAL.tree, 50, [Point(2, 3)]).node == (47, 3)
    assert move.entry.node(Sample(GOAL, (1,), (50, 2, 3))) == (47, 3)

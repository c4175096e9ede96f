import random
from itertools import combinations, product

import networkx as nx
import pytest

from repaircert.checks.optimum import Damage, improvable, least_depth
from repaircert.model.network import Network
from repaircert.model.points import Point
from repaircert.model.trees import SectorTree
from repaircert.selectors.families import EJ, GAUSSIAN


def forest(network, flags, faults):
    tree = SectorTree(network.family, flags)
    graph = nx.Graph((v, tree.parent(Point(*v)).node) for v in network.nodes() if v != (0, 0))
    graph.remove_nodes_from(faults)
    return graph


def depth_with(graph, edges):
    repaired = nx.Graph([*graph.edges, *edges])
    repaired.add_nodes_from(graph)
    return nx.eccentricity(repaired, (0, 0)) if nx.is_tree(repaired) else None


def brute_force(network, flags, faults):
    """Try every choice of one link into each piece."""
    graph = forest(network, flags, faults)
    pieces = [piece for piece in nx.connected_components(graph) if (0, 0) not in piece]
    links = [[(w, v) for v in p for w in network.neighbours(v) if w in graph and w not in p] for p in pieces]
    return min(filter(None, (depth_with(graph, edges) for edges in product(*links))))


@pytest.mark.parametrize(("family", "n"), [(GAUSSIAN, 3), (EJ, 2)])
def test_the_search_agrees_with_brute_force(family, n):
    network, rng = Network(family, n), random.Random(1)
    for faults in rng.sample(list(combinations(list(network.nodes())[1:], 2)), 25):
        flags = tuple(rng.choices((0, 1), k=family.degree))
        best = brute_force(network, flags, faults)
        assert least_depth(network, flags, faults) == best
        assert depth_with(forest(network, flags, faults), Damage(network, flags, faults).within(best)) == best
        assert improvable(network, flags, faults, best + 1)
        assert not improvable(network, flags, faults, best)


def test_known_hard_placements():
    assert least_depth(Network(EJ, 3), (0,) * 6, [(1, 0), (0, 1)]) == 3 + 2
    assert least_depth(Network(EJ, 4), (0,) * 6, [(1, 0), (0, 1)]) == 4 + 1
    assert least_depth(Network(GAUSSIAN, 7), (0,) * 4, [(1, 0), (0, 1), (0, -1)]) == 7 + 6


def test_a_source_with_no_healthy_neighbour_has_no_repair():
    assert least_depth(Network(GAUSSIAN, 3), (0,) * 4, GAUSSIAN.directions) is None

"""The oracle, compiled: the checks of `oracle.check`, on 64 placements at a time.

Placements that share a tree each own one bit of a word per node. One breadth-first search then
moves all 64 frontiers at once. Each bit still meets only its own faults and its own repair edges,
so the real graph of every placement is searched, and no symmetry is assumed.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from repaircert.checks.oracle import branches
from repaircert.checks.validation.jit import kernel, leaf
from repaircert.checks.validation.program import Array
from repaircert.model.network import Network

# The rows of a report.
COMPONENTS, USEFUL_EDGES, DEPTH, CONNECTED, ACYCLIC, EXACT_COUNT, FAULT_EXCLUSION = range(7)
WITHIN_DEPTH, REAL_LINKS, FAILURES = range(7, 10)
# The bits of FAILURES.
_OBLIGATIONS = ("changes", "components", "depth", "exact count", "non-blocking", "wrapped")
_CHANGES, _COMPONENTS, _DEPTH, _COUNT, _BLOCKING, _WRAPPED = (1 << i for i in range(6))

_WORD = 64
_FAULTY = -1  # In place of a component's number.


@lru_cache
def obligations(failures: int) -> tuple[str, ...]:
    return tuple(name for bit, name in enumerate(_OBLIGATIONS) if failures >> bit & 1)


class Tree(NamedTuple):
    """A fault-free tree, indexed by label. The source, label 0, also stands for "none"."""

    parent: Array
    child: Array  # The first one.
    sibling: Array  # The next child of the same parent.
    x: Array
    y: Array
    generators: Array
    weights: Array  # The labels of (1, 0) and (0, 1).


def _grow(network: Network, flags: tuple[int, ...]) -> Tree:
    grown: Array = np.fromiter(branches(network, flags), np.dtype((np.int32, 4)))
    parent, x, y = (np.empty(network.order, kind) for kind in (np.uint32, np.int16, np.int16))
    labels = grown[:, 0]
    parent[labels], x[labels], y[labels] = grown[:, 1:].T
    generators = np.array([network.label(d) for d in network.family.directions])
    weights = np.array([network.label(d) for d in ((1, 0), (0, 1))])
    return Tree(parent, *_children(parent), x, y, generators, weights)


_small_trees, _large_trees = lru_cache(maxsize=128)(_grow), lru_cache(maxsize=4)(_grow)


def tree(network: Network, flags: tuple[int, ...]) -> Tree:
    return (_small_trees if network.diameter <= 200 else _large_trees)(network, flags)


@kernel
def _children(parent: Array) -> tuple[Array, Array]:
    child, sibling = np.zeros_like(parent), np.zeros_like(parent)
    for label in range(1, len(parent)):
        sibling[label], child[parent[label]] = child[parent[label]], label
    return child, sibling


@kernel
def check(tree: Tree, faults: Array, steps: Array, bounds: Array) -> Array:
    """A report on each placement. The last axis of every array runs over the placements.

    `faults[i]` is (x, y), `steps[i]` is (used, outside x, outside y, entry x, entry y), and
    `bounds` is the row's claims on (depth, components, changes).
    """
    order, placements = len(tree.parent), faults.shape[2]
    report = np.zeros((FAILURES + 1, placements), np.int64)
    healthy = np.empty(order, np.int64)
    labels = np.empty((len(faults), _WORD), np.int64)
    roots = np.zeros(1 + len(faults) * len(tree.generators), np.int64)
    scratch = np.empty((2, len(roots)), np.int64)
    links = np.empty((1 + _WORD * len(steps), 3), np.int64)
    for start in range(0, placements, _WORD):
        lanes = min(_WORD, placements - start)
        healthy[:] = -1 if lanes == _WORD else (1 << lanes) - 1
        count = 0
        for lane in range(lanes):
            at = start + lane
            for i in range(len(faults)):
                labels[i, lane] = _label(tree, faults[i, 0, at], faults[i, 1, at])
                healthy[labels[i, lane]] &= ~(1 << lane)
            components = 1
            for i in range(len(faults)):
                child = tree.child[labels[i, lane]]
                while child:
                    if healthy[child] >> lane & 1:
                        roots[components] = child
                        components += 1
                    child = tree.sibling[child]
            count = _follow(tree, healthy, lane, roots[:components], steps, at, report, links, count, scratch)
        depths, changes, unreached = _search(tree, healthy, links[:count])
        for lane in range(lanes):
            at = start + lane
            report[DEPTH, at] = depths[lane]
            report[CONNECTED, at] = not unreached >> lane & 1
            report[WITHIN_DEPTH, at] = depths[lane] <= bounds[0, at]
            if not report[FAILURES, at]:
                report[FAILURES, at] = _DEPTH * (depths[lane] > bounds[0, at])
                report[FAILURES, at] |= _CHANGES * (changes[lane] > bounds[2, at])
            report[FAILURES, at] |= _COMPONENTS * (report[COMPONENTS, at] > bounds[1, at])
    return report


@leaf
def _label(tree: Tree, x: int, y: int) -> int:
    return int(tree.weights[0] * x + tree.weights[1] * y) % len(tree.parent)


@leaf
def _component(tree: Tree, healthy: Array, lane: int, roots: Array, label: int) -> int:
    """Climb to the root of a node's component, and give that root's number."""
    if not healthy[label] >> lane & 1:
        return _FAULTY
    parent, node = tree.parent, np.uint32(label)
    while node and healthy[parent[node]] >> lane & 1:
        node = parent[node]
    number = 0
    while roots[number] != node:
        number += 1
    return number


@leaf
def _follow(
    tree: Tree,
    healthy: Array,
    lane: int,
    roots: Array,
    steps: Array,
    at: int,
    report: Array,
    links: Array,
    count: int,
    scratch: Array,
) -> int:
    """Judge one plan's edges in order, and append those that work to the first `count` links."""
    entered, group = scratch[0], scratch[1]
    for number in range(len(roots)):
        entered[number], group[number] = 0, number
    edges = working = useful = failures = 0
    stray, real, excluded = False, True, True
    for i in range(len(steps)):
        if not steps[i, 0, at]:
            continue
        edges += 1
        ax, ay, bx, by = steps[i, 1, at], steps[i, 2, at], steps[i, 3, at], steps[i, 4, at]
        a, b = _label(tree, ax, ay), _label(tree, bx, by)
        stray |= tree.x[a] != ax or tree.y[a] != ay or tree.x[b] != bx or tree.y[b] != by
        gap, link = b - a if b >= a else b - a + len(healthy), False
        for generator in tree.generators:
            link |= gap == generator
        outside, entry = _component(tree, healthy, lane, roots, a), _component(tree, healthy, lane, roots, b)
        sound = outside != _FAULTY and entry != _FAULTY
        real, excluded = real and link, excluded and sound
        if not (link and sound) or entry == 0 or (outside != 0 and not entered[outside]):
            failures |= _BLOCKING
        if entry != _FAULTY:
            entered[entry] += 1
        if link and sound:
            links[count + working, 0], links[count + working, 1], links[count + working, 2] = a, b, lane
            working += 1
            old, new = group[outside], group[entry]
            useful += old != new
            for number in range(len(roots)):
                if group[number] == old:
                    group[number] = new
    for number in range(1, len(roots)):
        if entered[number] != 1:
            failures |= _COUNT
    report[COMPONENTS, at], report[USEFUL_EDGES, at] = len(roots), useful
    report[ACYCLIC, at], report[EXACT_COUNT, at] = useful == working, useful == edges == len(roots) - 1
    report[FAULT_EXCLUSION, at], report[REAL_LINKS, at] = excluded, real and not stray
    report[FAILURES, at] = _WRAPPED if stray else failures
    return count + working


@kernel
def _search(tree: Tree, waiting: Array, links: Array) -> tuple[Array, Array, int]:
    """Search from the source: each lane's depth and changed parents, and the lanes that miss a node.

    `waiting` starts as the lanes in which each node is healthy, and loses those that reach it.
    """
    parent, first_child, sibling = tree.parent, tree.child, tree.sibling
    # The repair edges at each node, as a linked list of ends. End 0 closes a list.
    first_end, next_end = np.zeros(len(waiting), np.uint16), np.empty(2 * len(links) + 2, np.uint16)
    for end in range(2, len(next_end)):
        node = links[end // 2 - 1, end % 2]
        next_end[end], first_end[node] = first_end[node], end
    depths, changes = np.full(_WORD, -1, np.int64), np.zeros(_WORD, np.int64)
    arriving = np.zeros(len(waiting), np.int64)
    frontier, following = np.empty(len(waiting), np.uint32), np.empty(len(waiting), np.uint32)
    masks = np.empty(len(waiting), np.int64)
    found = _reach(waiting, arriving, following, 0, 0, waiting[0])
    while found:
        width, lanes = found, 0
        for i in range(width):
            node = frontier[i] = following[i]
            masks[i], arriving[node] = arriving[node], 0
            lanes |= masks[i]
        for lane in range(_WORD):
            depths[lane] += lanes >> lane & 1
        found = 0
        for i in range(width):
            node, mask = frontier[i], masks[i]
            child = first_child[node]
            while child:
                lanes = mask & waiting[child]
                if lanes:
                    found = _reach(waiting, arriving, following, found, child, lanes)
                child = sibling[child]
            lanes = mask & waiting[parent[node]]
            if lanes:
                found = _reach(waiting, arriving, following, found, parent[node], lanes)
                while lanes:
                    changes[trailing_zeros(lanes)] += 1  # type: ignore[call-arg]
                    lanes &= lanes - 1
            end = first_end[node]
            while end:
                other, lane = links[end // 2 - 1, 1 - end % 2], links[end // 2 - 1, 2]
                lanes = mask & waiting[other] & 1 << lane
                if lanes:
                    found = _reach(waiting, arriving, following, found, other, lanes)
                    changes[lane] += 1
                end = next_end[end]
    unreached = 0
    for node in range(len(waiting)):
        unreached |= waiting[node]
    return depths, changes, unreached


@leaf
def _reach(waiting: Array, arriving: Array, following: Array, found: int, node: int, lanes: int) -> int:
    """These lanes reach a node. It joins the next frontier, which has `found` nodes, if it is new there."""
    waiting[node] ^= lanes
    following[found] = node
    found += 1 if arriving[node] == 0 else 0
    arriving[node] |= lanes
    return found

"""Paths in a sector tree. However long it is, a path is at most three straight stretches."""

from math import gcd

from repaircert.model.comb import comb
from repaircert.model.points import Node, Point, along
from repaircert.model.trees import SectorTree


def foot(tree: SectorTree, node: Node) -> tuple[int, int]:
    """The ray that a node hangs on, and how far out along it. For the source that is 0 along ray 0."""
    position = comb(tree, Point(*node))
    assert isinstance(position.trunk, int)
    return position.arms.index(any(position.arms)), position.trunk


def corners(tree: SectorTree, start: Node, end: Node) -> list[Node]:
    """The ends and bends of the path between two nodes that hang on one ray."""
    feet = [along(tree.family.direction(arm), out).node for arm, out in (foot(tree, start), foot(tree, end))]
    return [start, end] if feet[0] == feet[1] else [start, *feet, end]


def between(node: Node, start: Node, end: Node) -> bool:
    """Whether a node lies on a straight stretch, ends included."""
    ax, ay, bx, by = start[0] - node[0], start[1] - node[1], end[0] - node[0], end[1] - node[1]
    return ax * by == ay * bx and ax * bx + ay * by <= 0


def towards(node: Node, goal: Node) -> Node:
    """The next node along a straight stretch."""
    dx, dy = goal[0] - node[0], goal[1] - node[1]
    steps = gcd(dx, dy) or 1
    return node[0] + dx // steps, node[1] + dy // steps

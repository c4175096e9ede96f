"""What to synthesise, and the ways in which a search can end."""

from __future__ import annotations

from dataclasses import dataclass

from repaircert.model.family import Family
from repaircert.model.points import Node
from repaircert.model.symmetry import GROUPS, images
from repaircert.model.terms import Int
from repaircert.model.trees import SectorTree
from repaircert.selectors import vocabulary
from repaircert.selectors.evaluate import Scope
from repaircert.selectors.syntax import parse
from repaircert.selectors.table import Table

LEAST_N = 100  # The search walks whole networks, from the least n on.


@dataclass(frozen=True)
class Goal:
    tree: SectorTree
    size: int  # The table covers up to this many faults.
    least: int
    depth: str  # An expression in n that every placement must meet.
    aim: str  # A bound that is claimed wherever it can be met. It may be `depth` itself.

    @property
    def family(self) -> Family:
        return self.tree.family

    @property
    def groups(self) -> list[str]:
        """Those that keep the tree, the largest first. A row's image under any other would switch trees."""
        members = {group: images(self.family, group) for group in GROUPS}
        flags = self.tree.flags
        keeping = [group for group in GROUPS if all(image.flags(flags) == flags for image in members[group])]
        return sorted(keeping, key=lambda group: -len(members[group]))

    def symmetry(self, base: Table | None) -> str:
        """A table that is extended keeps its own, for which its rows were written."""
        return base.symmetry if base else self.groups[0]

    def bound(self, text: str, n: Int) -> Int:
        scope = Scope(vocabulary.constants(self.family, n), {}, vocabulary.arithmetic(self.family))
        return scope.number(parse(text, "the depth bound"))


@dataclass(frozen=True)
class Impossible:
    """A placement that no choice of edges repairs within the bound."""

    n: int
    faults: tuple[Node, ...]
    bound: int
    least_depth: int | None  # None if the faults cut the network apart.
    last_failure: int | None = None  # The largest size at which a sample failed too.
    try_from: int | None = None  # The next size, if the samples of a few from there on all pass.

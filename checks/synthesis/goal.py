"""What to synthesise, and the ways in which a search can end."""

from __future__ import annotations

from dataclasses import dataclass

from repaircert.model.family import Family
from repaircert.model.points import Node
from repaircert.model.symmetry import Image
from repaircert.model.terms import Int
from repaircert.model.trees import SectorTree
from repaircert.selectors import vocabulary
from repaircert.selectors.evaluate import Scope
from repaircert.selectors.syntax import parse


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
    def symmetry(self) -> str:
        """Rotated rows would rotate the tree, so they serve only a tree that rotation keeps."""
        return "rotations" if Image(self.family, 1).flags(self.tree.flags) == self.tree.flags else "none"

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

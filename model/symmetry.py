"""Rotations and mirror images of the ball.

All of them keep layers and sector trees. Only rotations keep the wraparound links.
"""

from __future__ import annotations

from dataclasses import dataclass

from repaircert.model.family import Family
from repaircert.model.points import Point

GROUPS = ("none", "half-turn", "rotations", "dihedral")


@dataclass(frozen=True)
class Image:
    """The linear map that takes d_i to d_(turns + i), or to d_(turns - i) if mirrored."""

    family: Family
    turns: int = 0
    mirrored: bool = False

    def __call__(self, point: Point) -> Point:
        u, v = self.family.coordinates(0, point)
        if self.mirrored:
            return self.family.compose(self.turns - 1, v, u)
        return self.family.compose(self.turns, u, v)

    @property
    def inverse(self) -> Image:
        return self if self.mirrored else Image(self.family, -self.turns % self.family.degree)

    def place(self, place: int) -> int:
        """Where a ray or sector goes, in the numbering of `places`."""
        return (2 * self.turns + (-place if self.mirrored else place)) % (2 * self.family.degree)

    def flags(self, flags: tuple[int, ...]) -> tuple[int, ...]:
        """The image of a sector tree. A mirror swaps the two sides of each sector."""
        sources = (self.inverse.place(2 * i + 1) // 2 for i in range(self.family.degree))
        return tuple(flags[source] ^ self.mirrored for source in sources)


def images(family: Family, group: str) -> list[Image]:
    """The identity, then the other rotations, then the mirror images."""
    turns = range(0, family.degree, {"none": family.degree, "half-turn": family.degree // 2}.get(group, 1))
    hands = (False, True) if group == "dihedral" else (False,)
    return [Image(family, turn, mirrored) for mirrored in hands for turn in turns]

"""Where a table, a claim or a lemma fails."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from repaircert.model.family import family_named
from repaircert.model.points import Node, show


def place(family: str, n: int, faults: tuple[Node, ...]) -> str:
    """For example "k = 3, fault (1,0)"."""
    size = f"{family_named(family).letter} = {n}"
    if not faults:
        return size
    return f"{size}, {'faults' if len(faults) > 1 else 'fault'} {' '.join(map(show, faults))}"


@dataclass(frozen=True)
class Witness:
    """A placement on which a table fails."""

    family: str
    n: int
    faults: tuple[Node, ...]
    reason: str
    table: str  # As a command takes it.
    row: str | None
    obligation: str
    least: bool = True  # False if an undecided query leaves room for a smaller n.
    replayed: bool = True  # False if n is past the oracle's limit.
    explanation: tuple[str, ...] = ()  # Lines: the row, its image, its names, and the edges that it tried.

    @property
    def place(self) -> str:
        return place(self.family, self.n, self.faults)

    @property
    def replay(self) -> str:
        """The command that shows the plan."""
        placement = f'{self.family} {self.n} --faults "{show(*self.faults)}"'
        return f"repaircert select {placement} --table {shlex.quote(self.table)} --explain"

    @property
    def recheck(self) -> str:
        """The command that shows the failure, and exits with 1."""
        return f"{self.replay} --check"

    def to_dict(self) -> dict[str, Any]:
        lists = {"faults": [list(fault) for fault in self.faults], "explanation": list(self.explanation)}
        return {**vars(self), **lists, "replay": self.replay, "recheck": self.recheck}


@dataclass(frozen=True)
class ClaimWitness(Witness):
    """Where a row's claim fails, or with no `row` a lemma."""

    values: Mapping[str, int | Node] = field(default_factory=dict, hash=False)  # Of its names.

    @property
    def replay(self) -> str:
        """A lemma has no plan to show."""
        return self.recheck if self.row is None else super().replay

    @property
    def recheck(self) -> str:
        return f"repaircert prove {shlex.quote(self.table)}" + " --claims" * (self.row is not None)

    def to_dict(self) -> dict[str, Any]:
        values = {name: v if isinstance(v, int) else list(v) for name, v in self.values.items()}
        return {**super().to_dict(), "values": values}

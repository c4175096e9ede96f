"""The plan that users get: it can be moved to any source, drawn, and written for other tools."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repaircert.model.errors import InputError, InternalError
from repaircert.model.points import Node, show
from repaircert.model.text import printable
from repaircert.selectors import plan
from repaircert.selectors.files import check_outputs

if TYPE_CHECKING:
    import networkx

    from repaircert.figures.plans import Picture
    from repaircert.selectors.dispatch import Dispatch
    from repaircert.selectors.trace import Trace


class Plan(plan.Plan):
    """Its faults, edges and parents are the network's addresses, whatever the source."""

    @property
    def source(self) -> Node:
        return 0, 0

    @property
    def centred(self) -> Plan:
        """The same plan as its source sees it, with itself at (0, 0)."""
        return self

    def selected_by(self, dispatch: Dispatch) -> None:
        """Remember the table, for `trace`. It is no field: it is not compared, shown or pickled."""
        self.centred.__dict__["_dispatch"] = dispatch

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def trace(self) -> Trace | None:
        """How the table came to this plan, as the source sees it. None if no row was used or is known."""
        from repaircert.selectors.trace import selected, trace

        plan = self.centred
        dispatch = plan.__dict__.get("_dispatch")
        if not (dispatch and (binding := selected(dispatch, plan.n, (*plan.faults, *plan.links)))):
            return None
        found = trace(binding)
        if tuple((edge.outside, edge.entry) for item in found.items if (edge := item.taken)) != plan.edges:
            raise InternalError(f"the trace does not give the edges of {plan}")
        return found

    def explain(self) -> str:
        """The row, the image, the values of the names, and the fate of each candidate edge, in lines."""
        from repaircert.selectors.explanation import whole

        if self.trace is None:
            if self.faults or self.links:
                raise InputError("only a plan as `select` gave it knows its table")
            return "no row is used"
        moved = [] if self.source == (0, 0) else [f"as the source {show(self.source)} sees it, from (0,0)"]
        return "\n".join(map(printable, [*moved, *whole(self.trace)]))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"source": list(self.source)}

    def to_networkx(self) -> networkx.DiGraph[Node]:
        """The repaired tree, with edges from parent to child, in Θ(N)."""
        from repaircert.plan_files import Listing

        return Listing(self.centred, self.source).graph()

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the repaired tree as csv, edges, graphml or anynet; by default as the path's suffix says."""
        from repaircert.plan_files import Listing, format_of

        kind = format_of(Path(path), format)
        check_outputs(path)
        Listing(self.centred, self.source).write(Path(path), kind)

    def draw(
        self,
        path: str | os.PathLike[str],
        *,
        crop: bool | None = None,
        bare: bool = False,
        rejected: bool | None = None,
    ) -> None:
        """Write a picture as SVG, PDF or PNG. `bare` leaves out the title and the key.

        `rejected` marks the candidates that were passed over; by default they go with the key.
        """
        from repaircert.figures.output import save

        check_outputs(path)
        picture = self._picture(not bare if rejected is None else rejected)
        save(picture.scene(crop, titled=not bare, keyed=not bare), picture.title, Path(path))

    def _repr_svg_(self) -> str:
        from repaircert.figures.svg import to_svg

        picture = self._picture()
        return to_svg(picture.scene(), picture.title)

    def _picture(self, marked: bool = True) -> Picture:
        from repaircert.figures.plans import Picture
        from repaircert.figures.rejected import rejected

        return Picture(self.centred, self.source, rejected(self.trace) if marked and self.trace else ())


@dataclass(frozen=True, kw_only=True)
class MovedPlan(Plan):
    """A plan in the addresses of the network, for any source. Translations are automorphisms."""

    at: Node
    original: Plan = field(repr=False)

    @classmethod
    def of(cls, original: Plan, source: Node) -> Plan:
        """The original itself, if its points are those addresses already."""
        network = original.network
        if source == (0, 0) and not network.boxed:
            return original

        def address(node: Node) -> Node:
            return network.address((node[0] + source[0], node[1] + source[1]))

        moved = {each.name: getattr(original, each.name) for each in fields(original)}
        moved["faults"] = tuple(map(address, original.faults))
        moved |= {key: tuple((address(a), address(b)) for a, b in moved[key]) for key in ("edges", "links")}
        result = cls(**moved, at=source, original=original)
        result.__dict__["network"] = network
        return result

    @property
    def source(self) -> Node:
        return self.at

    @property
    def centred(self) -> Plan:
        return self.original

    def _address(self, node: Node) -> Node:
        return self.network.address((node[0] + self.at[0], node[1] + self.at[1]))

    def tree_parent(self, node: Node) -> Node | None:
        above = self.original.tree_parent(plan.shifted(self.network, node, self.at, -1))
        return above and self._address(above)

    def parent(self, node: Node) -> Node | None:
        above = self.original.parent(plan.shifted(self.network, self._healthy(node), self.at, -1))
        return above and self._address(above)

    def parents(self) -> dict[Node, Node]:
        parents = self.original.parents()
        moved = {node: self._address(node) for node in self.network.nodes()}
        return {moved[node]: moved.get(above, above) for node, above in parents.items()}

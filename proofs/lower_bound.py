"""Why no repair on the pinwheel tree can be shallower, whichever c-1 edges it takes.

A fault on a ray detaches the tail of its arm. A spanning tree that keeps this piece reaches all of
it through one edge (outside, entry). No path to `outside` is shorter than its layer, so a node w of
the piece ends at depth layer(outside) + 1 + distance(entry, w) or more. The solver shows that for
every such edge one of two nodes ends too deep: the tip of the ray, or the end of the first tooth.
"""

from repaircert.model.family import layer
from repaircert.model.forest import Forest
from repaircert.model.points import Point, along
from repaircert.model.terms import Int, and_, implies, not_, variable
from repaircert.proofs.session import Query


def queries(forest: Forest, farthest: Int, depth: Int) -> list[Query]:
    """For one fault on ray 0 at layer `farthest` or less: if all are unsat, some node is `depth` deep."""
    ball, family, (fault,) = forest.ball, forest.tree.family, forest.faults
    outside, entry = (Point(variable(f"x_{end}"), variable(f"y_{end}")) for end in ("outside", "entry"))
    root = fault + Point(*family.direction(0))
    ends = (
        along(family.direction(0), ball.diameter),
        root + along(family.direction(-1), ball.diameter - root.x),
    )
    placed = fault.x <= farthest
    link = and_(ball.contains(outside), ball.contains(entry), ball.linked(outside, entry))
    way_in = and_(
        link, forest.healthy(outside), forest.same_piece(entry, root), not_(forest.same_piece(outside, root))
    )
    shallow = (
        implies(
            and_(forest.healthy(end), forest.same_piece(end, root)),
            layer(family, outside) + 1 + forest.distance(entry, end) < depth,
        )
        for end in ends
    )
    return [
        Query("If unsat: there is such a fault at every size.", farthest < 1),
        Query(
            "If unsat: a link gains at most one layer, so no path is shorter than the layer of its end.",
            and_(link, layer(family, entry) > layer(family, outside) + 1),
        ),
        Query(
            "If unsat: the fault detaches the tail of its arm.",
            and_(placed, not_(forest.same_piece(root, root))),
        ),
        Query(
            "If unsat: every edge into that tail leaves a node as deep as the bound.",
            and_(placed, way_in, *shallow),
        ),
    ]

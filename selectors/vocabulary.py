"""The names and functions that every table can use."""

from collections.abc import Callable
from functools import reduce

from repaircert.model.errors import InputError
from repaircert.model.family import Family
from repaircert.model.forest import Repair
from repaircert.model.network import layer
from repaircert.model.points import Point
from repaircert.model.symmetry import Image
from repaircert.model.terms import Bool, Int, absolute, and_, ite, maximum
from repaircert.selectors.evaluate import Datum, Function, number, point

NETWORK_FUNCTIONS = ("wrap", "healthy", "intact", "repaired", "depth")


def constants(family: Family, n: Int) -> dict[str, Datum]:
    directions = {f"d{i}": Point(*direction) for i, direction in enumerate(family.directions)}
    return {"n": n, "k": n, "t": n, **directions}


def arithmetic(family: Family) -> dict[str, Function]:
    def direction(index: Datum) -> Point:
        i = number(index)
        if not isinstance(i, int):
            raise InputError("d(i) needs a constant i; `each` repeats a row for several")
        return Point(*family.direction(i))

    return {
        "d": (1, direction),
        "abs": (1, lambda a: absolute(number(a))),
        "sgn": (1, lambda a: ite(number(a) > 0, 1, ite(number(a) < 0, -1, 0))),
        "max": (None, lambda *values: reduce(maximum, map(number, values))),
        "min": (None, lambda *values: -reduce(maximum, (-number(a) for a in values))),
        "layer": (1, lambda p: layer(family, point(p))),
    }


def network(image: Image, so_far: Callable[[], Repair]) -> dict[str, Function]:
    """Questions about the real network. A row's point is mapped back and wrapped first."""

    def node(value: Datum) -> Point:
        return so_far().forest.ball.wrap(image(point(value)))

    def healthy_and(holds: Callable[[Point], Bool]) -> Function:
        return 1, lambda p: and_(so_far().forest.healthy(node(p)), holds(node(p)))

    return {
        "wrap": (1, lambda p: image.inverse(node(p))),
        "healthy": healthy_and(lambda _: True),
        "intact": healthy_and(lambda v: so_far().forest.intact(v)),
        "repaired": healthy_and(lambda v: so_far().connected(v)),
        "depth": (1, lambda p: so_far().depth(node(p))),
    }

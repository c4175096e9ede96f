from dataclasses import replace

import pytest
import sympy

from repaircert.model.family import EJ, GAUSSIAN
from repaircert.model.network import Network
from repaircert.model.places import locate
from repaircert.proofs import algebra


def failing(family):
    return {identity.name for identity in algebra.identities(family) if not identity.holds}


@pytest.mark.parametrize("family", [GAUSSIAN, EJ], ids=str)
def test_every_identity_holds(family):
    names = [identity.name for identity in algebra.identities(family) if identity.holds]
    assert names == ["norm", "ball", "kernel", "short", "bijection", "rotation"]


@pytest.mark.parametrize(
    ("family", "changes", "expected"),
    [
        # The mirrored lattice has the right norm, but the label map does not kill it.
        (GAUSSIAN, {"period": lambda n: (n + 1, n)}, {"kernel", "bijection"}),
        (EJ, {"period": lambda n: (n + 1, n)}, {"kernel", "bijection"}),
        (GAUSSIAN, {"one": (1, 0)}, {"kernel", "bijection", "rotation"}),
        (GAUSSIAN, {"weights": lambda n: (n + 2, n + 3)}, {"kernel", "bijection", "rotation"}),
        (EJ, {"weights": lambda n: (n + 1, 2 * n + 3)}, {"kernel", "bijection", "rotation"}),
        # A sublattice: its vectors are killed, but they are not the whole kernel.
        (GAUSSIAN, {"period": lambda n: (2 * n, 2 * n + 2)}, {"norm", "kernel", "short", "bijection"}),
        (
            EJ,
            {"order": lambda n: n * n + n + 1},
            {"norm", "ball", "kernel", "short", "bijection", "rotation"},
        ),
        # Sound Gaussian networks, which are larger and smaller than the ball.
        (
            GAUSSIAN,
            {
                "order": lambda n: GAUSSIAN.order(n + 1),
                "weights": lambda n: GAUSSIAN.weights(n + 1),
                "period": lambda n: GAUSSIAN.period(n + 1),
            },
            {"ball", "bijection"},
        ),
        (
            GAUSSIAN,
            {
                "order": lambda n: n * n + 1,
                "weights": lambda n: (1, n),
                "period": lambda n: (n, -1),
                "one": (1, 0),
            },
            {"ball", "short", "bijection"},
        ),
    ],
)
def test_a_wrong_map_or_lattice_is_rejected(family, changes, expected):
    assert failing(replace(family, **changes)) == expected


def test_the_sizes_of_a_ray_and_a_sector_are_those_counted():
    found = [locate(EJ, node)[0] for node in list(Network(EJ, 7).nodes())[1:]]
    assert found.count(4) == algebra.ray_size().subs(algebra.n, 7)
    assert found.count(5) == algebra.sector_size().subs(algebra.n, 7)


def test_a_multiple_needs_an_integer_quotient_and_positive_means_for_every_n():
    n = algebra.n
    assert algebra._multiple(2 * n * n + 2 * n, n + 1)
    assert not algebra._multiple(n + 1, 2 * n + 2)
    assert algebra._positive(2 * n - 1)
    assert not any(map(algebra._positive, (n - 1, 1000 - n, (n - 500) ** 2, sympy.Integer(0))))

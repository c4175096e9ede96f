"""Tables for the tests of the Coq export."""

from small_tables import edited

HOSTILE = 'x *) Axiom no : False. (* \\" (* \\u00e9\\n{{ 1 }}'

# Its names try to leave their comments. It divides, rounds, and has a bound that depends on the fault.
AWKWARD = edited(
    "format = 1",
    f'format = 1\nname = "{HOSTILE}"',
    'name = "ray"',
    f'name = "{HOSTILE}"',
    'first = "(a+1, 1) -> (a+1, 0)"',
    'first = ["(a+1, 1) -> (a+1, 0) if (n - a) % 3 == 1", "(a+1, -1) -> (a+1, 0)"]',
    'depth = "n + 2"',
    'depth = "n + 2 + n // 4"',
    'depth = "n"',
    'depth = "n + f.x // 5"\nchanges = 1',
    '"f.x > 0 and f.y > 0"',
    '"2*f.x > 1 and 3*f.y >= 2"',
)

"""Tables as plain data: writing them as TOML, and drawing them at random."""

import json
from random import Random
from typing import Any

from repaircert.model.family import Family
from repaircert.model.symmetry import GROUPS
from repaircert.selectors.families import FAMILIES

Data = dict[str, Any]


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def as_toml(data: Data) -> str:
    return "".join(f"{key} = {_inline(value)}\n" for key, value in data.items())


def _number(rng: Random, faults: str) -> str:
    f = rng.choice(faults)
    atoms = [f"{f}.x", f"{f}.y", f"layer({f})", f"abs({f}.x)", f"min({f}.x, {f}.y)", f"sgn({f}.y)", "n"]
    linear = f"{rng.choice([1, 1, -1, 2])}*{rng.choice(atoms)} + {rng.randint(-2, 2)}"
    return f"({linear}) {rng.choice(['//', '%'])} {rng.randint(2, 3)}" if rng.random() < 0.3 else linear


def _condition(rng: Random, family: Family, faults: str) -> str:
    if rng.random() < 0.25:
        question = rng.choice(["healthy", "intact", "not intact"])
        return f"{question}({rng.choice(faults)} + d{rng.randrange(family.degree)})"
    if rng.random() < 0.2:
        return f"{_number(rng, faults)} {rng.choice(['in', 'not in'])} [1, {_number(rng, faults)}]"
    return f"{_number(rng, faults)} {rng.choice(['<', '<=', '!=', '==', '>='])} {_number(rng, faults)}"


def _entry(rng: Random, family: Family, faults: str, piece: str) -> Data:
    """Usually a sensible way into the piece, so that a table can fail late, or not at all."""
    sides = [f"{piece} + d{i}" for i in rng.sample(range(family.degree), 4)]
    entry = {
        "piece": piece,
        "when": f"not repaired({piece})",
        "first": [f"{side} -> {piece} if repaired({side})" for side in sides],
    }
    match rng.randrange(24):
        case 0:
            del entry["when"]
        case 1:
            entry["when"] = _condition(rng, family, faults)
        case 2:
            entry["first"] = [f"{side} -> {piece}" for side in sides]
        case 3:
            entry["first"] = [f"{piece} -> {sides[0]}"]
        case 4:
            entry["first"] = [f"({_number(rng, faults)}, 3*n) -> {piece}", f"{sides[0]} -> {piece}"]
        case 5 | 6 | 7 | 8:
            edges = (f"{side} -> {piece} if repaired({side})" for side in sides)
            entry["first"] = (
                f"[{sides[0]} -> {piece} if {_condition(rng, family, faults)}, {', '.join(edges)}]"
            )
    return entry


def random_table(rng: Random, size: int = 1) -> Data:
    """A table with a row for a first fault on ray 0, one for sector 0, and perhaps a special case."""
    family, faults = rng.choice(list(FAMILIES.values())), "fgh"[:size]
    on_ray, in_sector = "f.x >= 1 and f.y == 0", "f.x + f.y >= 1 and f.y <= -1"
    if family.degree == 4:
        in_sector = "f.x >= 1 and f.y >= 1"
    guards = [on_ray, in_sector]
    if rng.random() < 0.4:
        guards.insert(0, f"{rng.choice(guards)} and {_condition(rng, family, faults)}")
    rows = []
    for index, guard in enumerate(guards):
        flags = [rng.randrange(2) for _ in family.directions]
        teeth = [1] * flags[0] + [family.degree - 1] * (1 - flags[-1])
        headings = [0, *teeth] if guard.startswith(on_ray) else [flags[0]]
        pieces = [f"f + d{i}" for i in headings]
        pieces += [f"{other} + d{rng.randrange(family.degree)}" for other in faults[1:]]
        rng.shuffle(pieces)
        rows.append(
            {
                "name": f"row {index + 1}",
                "faults": list(faults),
                "when": guard,
                "tree": flags,
                "depth": rng.choice(["n + 2", "n + 4", "2*n + 3", "3*n + 6", "3*n + 6"]),
                "components": rng.choice([len(pieces), *[len(pieces) + 1] * 7]),
                "changes": rng.choice([len(pieces) - 1, *[len(pieces)] * 7]),
                "repair": [_entry(rng, family, faults, piece) for piece in pieces],
            }
        )
    return {
        "format": 1,
        "family": family.name,
        "from": rng.randint(1, 4),
        "sizes": [size],
        "symmetry": rng.choices(GROUPS, [1, 2, 6, 5])[0],
        "partial": rng.random() < 0.3,
        "row": rows,
    }

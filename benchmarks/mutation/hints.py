"""Wrong hints: every one-token change to the closed forms of `model.comb` and `model.forest`."""

import ast
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from random import Random
from types import CodeType, FunctionType

import repaircert
from benchmarks.mutation.judge import DISAGREEMENT
from benchmarks.mutation.tables import as_toml
from repaircert.model import comb, forest
from repaircert.model.errors import InternalError
from repaircert.model.network import Network
from repaircert.model.points import SOURCE, Point
from repaircert.proofs.kernel import foundations
from repaircert.proofs.obligations import all_placements
from repaircert.proofs.session import Session
from repaircert.selectors.dispatch import Dispatch

# Its rays have no tooth, either tooth and both, and its one row takes every pair of faults.
_TABLE = repaircert.loads(
    as_toml(
        {"format": 1, "family": "gaussian", "from": 1, "sizes": [2], "tree": [0, 1, 1, 0]}
        | {"depth": 0, "components": 0}
        | {"row": [{"name": "any", "faults": ["f", "h"], "repair": [{"piece": "f", "first": "f -> h"}] * 4}]}
    )
)
_OPERATORS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.USub: ast.UAdd, ast.Eq: ast.NotEq}
_OPERATORS |= {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_SWAPS = {"and_": "or_", "all_of": "any_of", "trunk": "tooth", "entry": "outside", "u": "v", "a": "b"}
_NAMES = _SWAPS | {b: a for a, b in _SWAPS.items()} | {"layer": "trunk", "top": "self", "other": "self"}


@dataclass(frozen=True)
class Hint:
    where: str
    function: FunctionType
    code: CodeType

    @contextmanager
    def planted(self) -> Iterator[None]:
        right, self.function.__code__ = self.function.__code__, self.code
        try:
            yield
        finally:
            self.function.__code__ = right


def _changes(node: ast.AST) -> list[tuple[str, object]]:
    """Each (field, wrong value) for one node of a syntax tree."""
    match node:
        case ast.Constant(bool(value)):
            return [("value", not value)]
        case ast.Constant(int(value)):
            return [("value", value + 1), ("value", value - 1)]
        case ast.BinOp(op=op) | ast.UnaryOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            return [("op", _OPERATORS[type(op)]())]
        case ast.Compare(ops=[comparison]) if type(comparison) in _OPERATORS:
            return [("ops", [_OPERATORS[type(comparison)]()])]
        case ast.Name(name, ast.Load()) if name in _NAMES:
            return [("id", _NAMES[name])]
        case ast.Attribute(attr=name) if name in _NAMES:
            return [("attr", _NAMES[name])]
        case ast.Call(ast.Name("and_" | "or_"), parts):
            return [("args", parts[:i] + parts[i + 1 :]) for i in range(len(parts))]
        case ast.Call(ast.Name("not_" | "absolute")):
            return [("func", ast.parse("lambda term: term", mode="eval").body)]
    return []


def hints() -> Iterator[Hint]:
    for module in (comb, forest):
        for owner in [module, *(value for value in vars(module).values() if inspect.isclass(value))]:
            for member in vars(owner).values():
                function = getattr(member, "fget", member)
                if inspect.isfunction(function) and function.__code__.co_filename == module.__file__:
                    yield from _in_function(function)


def _in_function(function: FunctionType) -> Iterator[Hint]:
    lines, start = inspect.getsourcelines(function)
    tree = ast.parse(inspect.cleandoc("\n" + "".join(lines)))
    for node in ast.walk(tree):
        for field, wrong in _changes(node):
            right = getattr(node, field)
            setattr(node, field, wrong)
            where = f"{function.__qualname__}, line {start + node.lineno - 1}: {ast.unparse(node)}"
            compiled = compile(tree, "<wrong hint>", "exec")
            setattr(node, field, right)
            yield Hint(where, function, next(c for c in compiled.co_consts if isinstance(c, CodeType)))


def _values() -> Iterator[object]:
    """What the closed forms give on integers, for random faults and random ways to attach the pieces."""
    rng, network = Random(0), Network(_TABLE.family, 4)
    nodes = [Point(*node) for node in network.nodes()]
    for _ in range(150):
        cut = forest.Forest(network.ball, _TABLE.rules[0].tree, rng.sample(nodes[1:], 2))
        healthy = list(filter(cut.healthy, nodes))
        steps, connected = (
            [forest.Step(False, SOURCE, rng.choice(healthy))],
            list(filter(cut.intact, healthy)),
        )
        for piece in (piece for piece in cut.pieces if piece.exists):
            members = [node for node in healthy if cut.same_piece(piece.root, node)]
            steps.append(forest.Step(True, rng.choice(connected), rng.choice(members)))
            connected += members
        repair = forest.Repair(cut, steps)
        yield cut.components, repair.changes(), [node.node for node in connected]
        yield [(repair.depth(node), repair.before(2).connected(node)) for node in healthy]


@cache
def _right_values() -> list[object]:
    return list(_values())


def judge(hint: Hint, session: Session) -> str:
    """No verdict is given before the lemmas pass, so a hint that changes any value must fail one."""
    right = _right_values()
    with hint.planted():
        try:
            situations = [s for p in all_placements(Dispatch(_TABLE)) for s in p.situations()]
            foundations(situations, _TABLE, session)
        except InternalError:
            return "stopped by a lemma"
        except (AssertionError, AttributeError, LookupError, NameError, TypeError, ValueError):
            return "stopped by an exception"
        same = list(_values()) == right
    return "equivalent" if same else f"{DISAGREEMENT}: it passes the lemmas, and gives other values"

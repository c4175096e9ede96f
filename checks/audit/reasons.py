"""Why a row's claim fails at one placement, in words and in the real network's coordinates."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import replace

from repaircert.model.points import Point, show
from repaircert.selectors.claims import ClaimScope

_PREDICATES = {
    "healthy": "{} is {no}healthy",
    "intact": "{} is {no}in the source's component",
    "repaired": "{} is {no}connected by then",
    "together": "{} is {no}in the component of {}",
    "linked": "{} is {no}linked to {}",
}
_TERMS = {
    "depth(outside) + 1 + ecc(entry)": "the value",
    "depth(outside)": "the outside end's depth",
    "layer(outside)": "the outside end's layer",
    "ecc(entry)": "the entry's eccentricity",
    "entry": "the entry",
    "piece": "the piece's root",
}
_RELATIONS: dict[type[ast.cmpop], str] = {ast.LtE: "at most ", ast.Eq: ""}


def why(scope: ClaimScope) -> str:
    for met, lack, node in scope.needs:
        if met is False:
            return lack.format(show(node.node))
    named = {**scope.binding.rule.constants, **scope.binding.names}
    where = [f"{name} = {show(v.node) if isinstance(v, Point) else v}" for name, v in named.items()]
    where += [f"node = {show(scope.node.node)}"] * scope.uses_node
    if (edge := scope.edge).used is True:
        where.append(f"the edge {show(edge.outside.node)} -> {show(edge.entry.node)}")
    elif scope.root:
        where.append(f"the piece at {show(scope.root.node)}")
    context = f"for {', '.join(where)}, " if where else ""
    return context + ", and ".join(_facts(scope, scope.claim.holds.tree))


def _truth(scope: ClaimScope, tree: ast.expr) -> bool:
    return scope.scope.condition(replace(scope.claim.holds, tree=tree)) is True


def _value(scope: ClaimScope, tree: ast.expr) -> str:
    expression = replace(scope.claim.holds, tree=tree)
    try:
        return str(scope.scope.number(expression))
    except ValueError:  # It is a point.
        plain = scope.binding.image(scope.scope.point(expression))
        real = scope.binding.ball.wrap(plain)
        return show(plain.node) + f", which wraps to {show(real.node)}," * (real.node != plain.node)


def _facts(scope: ClaimScope, tree: ast.expr) -> Iterator[str]:
    """The facts that give a condition its truth value."""
    true = _truth(scope, tree)
    match tree:
        case ast.BoolOp(op, parts):
            agreeing = [part for part in parts if _truth(scope, part) == true]
            for part in agreeing if true == isinstance(op, ast.And) else agreeing[:1]:
                yield from _facts(scope, part)
        case ast.UnaryOp(ast.Not(), operand):
            yield from _facts(scope, operand)
        case ast.IfExp(test, body, otherwise):
            yield from _facts(scope, body if _truth(scope, test) else otherwise)
        case ast.Call(ast.Name(name), points) if name in _PREDICATES:
            yield "the node " + _PREDICATES[name].format(
                *(_value(scope, p) for p in points), no="not " * (not true)
            )
        case ast.Compare(left, [relation], [right]) if (
            not true and ast.unparse(left) in _TERMS and type(relation) in _RELATIONS
        ):
            found, wanted = _value(scope, left), _equation(scope, right, "=") or _value(scope, right)
            yield f"{_TERMS[ast.unparse(left)]} is {found}, not {_RELATIONS[type(relation)]}{wanted}"
        case _:
            sides = [tree.left, *tree.comparators] if isinstance(tree, ast.Compare) else []
            values = ", ".join(filter(None, (_equation(scope, side, "is") for side in sides)))
            yield f"{ast.unparse(tree)} is {str(true).lower()}" + f" ({values})" * bool(values)


def _equation(scope: ClaimScope, tree: ast.expr, verb: str) -> str:
    """A term with its value. It is empty for a constant."""
    text, value = ast.unparse(tree), _value(scope, tree)
    return "" if value == text.replace(" ", "") else f"{_TERMS.get(text, text)} {verb} {value}"

"""What a worker process does: decide one query, given as SMT-LIB text, in a fresh solver."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from importlib import metadata
from typing import Literal

from repaircert.model.errors import InputError, InternalError, unknown
from repaircert.proofs.smtlib import constant

SOLVERS = ("z3", "cvc5", "both")
_PACKAGES = {"z3": "z3-solver", "cvc5": "cvc5"}


@dataclass(frozen=True)
class Answer:
    status: Literal["sat", "unsat", "unknown"]
    model: dict[str, int] = field(default_factory=dict)
    reason: str = ""  # Why it is unknown.
    least: bool = True  # False if the solver gave up while making the model least.


def versions(solver: str) -> dict[str, str]:
    """The version of each solver that this choice runs. It refuses one that is not installed."""
    if solver not in SOLVERS:
        raise unknown("solver", solver, SOLVERS)
    try:
        return {s: metadata.version(package) for s, package in _PACKAGES.items() if solver in (s, "both")}
    except metadata.PackageNotFoundError:
        raise InputError("cvc5 is not installed; in a checkout, run: pip install '.[cvc5]'") from None


def _milliseconds(seconds: float) -> int:
    return max(1, round(min(seconds, 4e6) * 1000))  # 0 means no limit, and Z3 takes 32 bits.


def _z3(text: str, names: Sequence[str], seconds: float) -> Answer:
    import z3

    context = z3.Context()
    solver = z3.SimpleSolver(ctx=context)
    solver.set("timeout", _milliseconds(seconds), "ctrl_c", False)
    solver.set("arith.solver", 2, "relevancy", 0)
    solver.from_string(text)
    result = solver.check()
    if result == z3.unsat:
        return Answer("unsat")
    if result != z3.sat:
        return Answer("unknown", reason=solver.reason_unknown())
    model = solver.model()
    values = {name: model.eval(z3.Int(name, context), model_completion=True) for name in names}
    return Answer("sat", {name: value.as_long() for name, value in values.items()})


def _cvc5(text: str, names: Sequence[str], seconds: float) -> Answer:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    for option in ("produce-models", "check-models", "produce-proofs", "check-proofs"):
        solver.setOption(option, "true")
    solver.setOption("tlimit-per", str(_milliseconds(seconds)))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic QF_LIA)\n{text}", "query")
    symbols = parser.getSymbolManager()
    while not (command := parser.nextCommand()).isNull():
        if reply := command.invoke(solver, symbols).strip():  # An error comes back as text.
            raise InternalError(f"cvc5 refused a query: {reply}")
    result = solver.checkSat()
    if result.isUnsat():
        return Answer("unsat")
    if not result.isSat():
        return Answer("unknown", reason=result.getUnknownExplanation().name.lower())
    terms = {term.getSymbol(): term for term in symbols.getDeclaredTerms()}
    return Answer("sat", {name: int(solver.getValue(terms[name]).getIntegerValue()) for name in names})


def _both(text: str, names: Sequence[str], seconds: float) -> Answer:
    first, second = _z3(text, names, seconds), _cvc5(text, names, seconds)
    if {first.status, second.status} == {"sat", "unsat"}:
        raise InternalError(f"the solvers disagree: Z3 says {first.status}, cvc5 says {second.status}")
    return second if second.status == "unknown" else first


_BY_NAME: dict[str, Callable[[str, Sequence[str], float], Answer]] = {"z3": _z3, "cvc5": _cvc5, "both": _both}


def solve(
    solver: str, seconds: float, text: str, names: Sequence[str], least: Sequence[tuple[str, int]]
) -> Answer:
    """Decide a query. A model is made least in each (name, lower bound) of `least`, in turn.

    That is a bisection with fresh plain queries, because optimising and incremental solving are
    the less tested paths of a solver.
    """
    decide = _BY_NAME[solver]
    best = decide(text, names, seconds)
    for name, low in least if best.status == "sat" else ():
        probe = low  # Most failures already show at the lower bound.
        while low < best.model[name]:
            answer = decide(f"{text}(assert (<= {name} {constant(probe)}))\n", names, seconds)
            if answer.status == "unknown":
                return replace(best, least=False)
            if answer.status == "sat":
                best = answer
            else:
                low = probe + 1
            probe = (low + best.model[name] - 1) // 2
        text += f"(assert (= {name} {constant(low)}))\n"
    return best

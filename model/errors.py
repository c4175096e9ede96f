"""The failures that callers can tell apart."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec


class InputError(ValueError):
    """A table, fault list or argument is unusable. The message names the cause."""


class NoRowError(LookupError):
    """No row of the table fits a placement that the table claims."""


class InternalError(RuntimeError):
    """Two parts of repaircert disagree, or a worker died. No verdict is given."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest right one or else the choices."""
    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(name.lower()[:80], choices, n=1)
    if nearest:
        return InputError(f"unknown {kind} {name[:80]!r}; did you mean {choices[nearest[0]]!r}?")
    return InputError(f"unknown {kind} {name[:80]!r}; known: {', '.join(choices.values())}")


def require(module: str, extra: str, purpose: str) -> None:
    """Refuse a job whose optional dependency is missing, and name the command that installs it."""
    if find_spec(module) is None:
        raise InputError(
            f"{purpose} needs {module}; in the repaircert checkout, run: pip install '.[{extra}]'"
        )

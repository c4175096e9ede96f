"""How the kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Machine code that runs outside the interpreter's lock, and is kept on disk between runs."""
    try:
        return cast(_F, njit(nogil=True, cache=True)(function))
    except RuntimeError:  # There is no folder to keep it in.
        return cast(_F, njit(nogil=True)(function))


def leaf(function: _F) -> _F:
    """A part of a kernel that allocates nothing. Counting references to its arrays would double its time."""
    return cast(_F, njit(_nrt=False)(function))  # type: ignore[call-overload]

"""Proved constant-time repair of broadcast trees in dense Gaussian and Eisenstein-Jacobi networks.

Importing this package and calling `select` load no solver, no sympy and no compiler.
"""

from repaircert.api.auditing import audit
from repaircert.api.hunting import hunt
from repaircert.api.synthesising import synth
from repaircert.api.validating import validate
from repaircert.model.errors import InputError, InternalError, NoRowError
from repaircert.plan import Plan
from repaircert.proving import prove
from repaircert.selecting import TableWarning, select
from repaircert.selectors.loader import load, loads
from repaircert.selectors.table import Table

__all__ = [
    "InputError",
    "InternalError",
    "NoRowError",
    "Plan",
    "Table",
    "TableWarning",
    "audit",
    "hunt",
    "load",
    "loads",
    "prove",
    "select",
    "synth",
    "validate",
]

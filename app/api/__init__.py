"""The names that `repaircert` offers. Each call has a module, and loads its heavy parts only when it runs."""

from repaircert.api.auditing import audit
from repaircert.api.hunting import hunt
from repaircert.api.proving import prove
from repaircert.api.repairing import CutOffWarning, check, repair
from repaircert.api.selecting import TableWarning, select
from repaircert.api.synthesising import synth
from repaircert.api.validating import validate
from repaircert.model.errors import InputError, InternalError, NoRowError
from repaircert.plan import Plan
from repaircert.selectors.loader import load_any as load
from repaircert.selectors.loader import loads
from repaircert.selectors.table import Table

__all__ = [
    "CutOffWarning",
    "InputError",
    "InternalError",
    "NoRowError",
    "Plan",
    "Table",
    "TableWarning",
    "audit",
    "check",
    "hunt",
    "load",
    "loads",
    "prove",
    "repair",
    "select",
    "synth",
    "validate",
]

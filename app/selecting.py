"""Another name of `repaircert.api.selecting`, which programs may import."""

import sys

from repaircert.api import selecting
from repaircert.api.selecting import TableWarning, select

__all__ = ["TableWarning", "select"]
sys.modules[__name__] = selecting

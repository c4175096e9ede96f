"""Another name of `repaircert.api.proving`, which programs may import."""

import sys

from repaircert.api import proving
from repaircert.api.proving import prove

__all__ = ["prove"]
sys.modules[__name__] = proving

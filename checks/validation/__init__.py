"""Exhaustive validation: the oracle judges the selected plan of every placement."""

from repaircert.checks.validation.result import Validation
from repaircert.checks.validation.run import validate
from repaircert.checks.validation.tally import Count

__all__ = ["Count", "Validation", "validate"]

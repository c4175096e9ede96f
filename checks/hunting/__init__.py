"""Every way a table fails, each with its least witness and its region; and how tight its bounds are."""

from repaircert.checks.hunting.regions import Region
from repaircert.checks.hunting.survey import Failure, HuntResult, hunt
from repaircert.checks.hunting.tightness import Tightness

__all__ = ["Failure", "HuntResult", "Region", "Tightness", "hunt"]

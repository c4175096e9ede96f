import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from repaircert import cli as command_line
from repaircert.proofs.session import open_session

sys.path.append(str(Path(__file__).parents[1]))  # Some tests run a sample of a benchmark.

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def session():
    with open_session() as opened:
        yield opened


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and gives (exit status, stdout, stderr)."""

    def run(*arguments):
        status = command_line.run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run

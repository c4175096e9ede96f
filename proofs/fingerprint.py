"""Which code this is. Results from a checkpoint or from a cluster count only if it was the same."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from repaircert import model


@cache
def fingerprint() -> str:
    """SHA-256 of the source of the four packages that compute verdicts."""
    digest = sha256()
    root = Path(model.__file__).parent.parent
    for package in ("model", "selectors", "proofs", "checks"):
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()

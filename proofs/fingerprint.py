"""Which code this is. Results from a checkpoint or from a cluster count only if it was the same."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from repaircert import model


@cache
def fingerprint() -> str:
    """SHA-256 of the four packages that compute verdicts: their source, and the data that they ship."""
    digest = sha256()
    root = Path(model.__file__).parent.parent
    for package in ("model", "selectors", "proofs", "checks"):
        files = (path for path in (root / package).rglob("*") if path.suffix in (".py", ".toml"))
        for name in sorted(path.relative_to(root).as_posix() for path in files):
            digest.update(f"{name}\0{(root / name).read_text('utf-8')}\0".encode())
    return digest.hexdigest()

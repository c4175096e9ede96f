import pytest


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    """Checkpoints, also those of a command that a test starts, stay out of the user's cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "repaircert"

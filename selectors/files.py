"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from repaircert.model import limits
from repaircert.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # UTF-16 with no mark: a table starts with an ASCII character.
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def read_text(path: Path) -> str:
    """Decode a file. A byte of some legacy code page becomes a lone surrogate: we do not guess."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
        limits.enforce(f"{path}: the size in bytes", len(data), limits.FILE_BYTES)
        text = data.decode(_encoding(data), "surrogateescape")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"{path} is not a text file; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Name the path and the cause when the block cannot write."""
    try:
        yield
    except BrokenPipeError:
        raise  # The reader has seen enough, which is no fault of the path.
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only if the block ends well."""
    if str(path) == "-":
        raise InputError("'-' does not stand for stdout here; write /dev/stdout")
    with writing(path):
        mode = path.stat().st_mode if path.exists() else None
        if mode is not None and stat.S_ISDIR(mode):
            raise InputError(f"cannot write {path}: it is a folder")
        if mode is not None and not stat.S_ISREG(mode):  # A pipe or a device holds nothing to keep.
            yield path
            return
        target = path.resolve()
        scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            if mode is not None:
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")

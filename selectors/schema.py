"""The keys of a table file, and where in the file each one stands."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import msgspec

from repaircert.model import limits
from repaircert.model.errors import InputError, unknown

FORMAT = 1
KeyPath: TypeAlias = tuple[str | int, ...]


class EntrySpec(msgspec.Struct, forbid_unknown_fields=True):
    piece: str
    first: str | list[str]
    when: str | None = None


class ClaimSpec(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    holds: str
    piece: str | None = None
    when: str | None = None
    says: str = ""


class Inherited(msgspec.Struct, forbid_unknown_fields=True, kw_only=True):
    """Keys that a case takes from its row, and a row from its table, unless it has its own."""

    tree: str | list[int] | None = None
    depth: str | int | None = None
    components: str | int | None = None
    changes: str | int | None = None
    let: dict[str, str | int] = {}


class CaseSpec(Inherited, kw_only=True):
    faults: list[str] | None = None
    when: str | None = None
    each: dict[str, list[int]] = {}
    repair: list[EntrySpec] | None = None
    claim: list[ClaimSpec] = []


class RowSpec(CaseSpec, kw_only=True):
    name: str
    reading: str = ""
    change: str = ""
    case: list[CaseSpec] = []


class TableSpec(Inherited, kw_only=True):
    format: int
    name: str = ""
    about: str = ""
    caution: str = ""
    family: str
    least: int = msgspec.field(name="from")
    sizes: list[int]
    symmetry: str = "none"
    partial: bool = False
    trees: dict[str, list[int]] = {}
    row: list[RowSpec]


_SPEC_UNDER: dict[str, type[msgspec.Struct]] = {
    "row": RowSpec,
    "case": CaseSpec,
    "repair": EntrySpec,
    "claim": ClaimSpec,
}
# Counting one of these keys finds an item's line. The other may be the one that is mistyped.
_ONCE_IN_ITEM = {"repair": ("first", "piece"), "claim": ("holds", "name")}
_LEGACY = re.compile("[\udc80-\udcff]")  # What `read_text` makes of a byte that is not UTF-8.
_HINTS = {
    re.compile("[“”]"): 'text needs plain "double quotes"',
    re.compile("\u00a0"): "the line has a no-break space",
    re.compile("^ *```"): "remove the Markdown fence around the table",
    _LEGACY: "save the file as UTF-8",
}
_TYPE_NAMES = {
    "str": "text in quotes",
    "int": "a whole number",
    "bool": "true or false",
    "array": "a list",
    "object": "a table",
}
_HEADER = re.compile(r"\s*\[(\[?)\s*([\w.]+)\s*\]")
_KEY = re.compile(r"""(?:^|[{,])\s*(?:"([^"]+)"|'([^']+)'|([\w-]+))\s*=(?!=)""")


@dataclass(frozen=True)
class Document:
    """A table's text, and the name of its file."""

    text: str
    origin: str

    @cached_property
    def data(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.text)
        except RecursionError:
            raise InputError(f"{self.origin}: the nesting is past the limit") from None
        except ValueError as error:
            at = re.search(r"at line (\d+)", str(error))
            line = self.text.split("\n")[int(at[1]) - 1] if at else ""
            hint = "".join(f"; {advice}" for sign, advice in _HINTS.items() if sign.search(line))
            raise InputError(f"{self.origin}: not valid TOML: {error}{hint}") from None

    @cached_property
    def _lines(self) -> dict[KeyPath, list[int]]:
        """The lines of each key, under its section. `tomllib` keeps no positions."""
        lines: dict[KeyPath, list[int]] = {}
        latest: dict[KeyPath, int] = {}
        section: KeyPath = ()
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := _HEADER.match(line):
                section = ()
                *outer, last = header[2].split(".")
                for part in outer:
                    section += (part,)
                    section += (latest[section],) if section in latest else ()
                section += (last,)
                if header[1]:
                    latest[section] = latest.get(section, -1) + 1
                    section += (latest[section],)
                lines[section] = [number]
            elif not line.lstrip().startswith("#"):
                for key in _KEY.findall(line):
                    lines.setdefault((*section, "".join(key)), []).append(number)
        return lines

    def _line(self, path: KeyPath) -> int:
        for end in range(len(path), 0, -1):
            if path[:end] not in self._lines:
                continue
            line, inner = self._lines[path[:end]][0], path[end:]
            if inner and isinstance(inner[0], int):  # An item of a list of inline tables.
                markers = _ONCE_IN_ITEM.get(str(path[end - 1]), ("",))
                found = (self._lines.get((*path[: end - 1], marker), []) for marker in markers)
                starts = max(([n for n in lines if n >= line] for lines in found), key=len)
                if inner[0] < len(starts):
                    return starts[inner[0]]
            return line
        return 1

    def where(self, *path: str | int) -> str:
        """For example "mine.toml:12: row 'axis', key 'repair[1].first'"."""
        parts = []
        keys = path
        if path[:1] == ("row",) and len(path) > 1 and isinstance(path[1], int):
            row, keys = self.data["row"][path[1]], path[2:]
            name = row.get("name") if isinstance(row, dict) else None
            parts.append(f"row {name!r}" if isinstance(name, str) else f"row {path[1] + 1}")
        if keys:
            key = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in keys)
            parts.append(f"key {key[1:]!r}")
        return f"{self.origin}:{self._line(path)}" + (": " if parts else "") + ", ".join(parts)

    def spec(self) -> TableSpec:
        if not self.data:
            raise InputError(f"{self.origin}: the file is empty, or holds only comments")
        self._check_values()
        version = self.data.get("format")
        if isinstance(version, int) and version != FORMAT:
            age = "is newer than this repaircert; upgrade it" if version > FORMAT else "does not exist"
            raise InputError(f"{self.where('format')}: format {version} {age} (it reads format {FORMAT})")
        try:
            return msgspec.convert(self.data, TableSpec)
        except msgspec.ValidationError as error:
            raise self._explained(str(error)) from None

    def _check_values(self) -> None:
        for path, value in _values(self.data, ()):
            try:
                limits.enforce("the nesting", len(path), limits.NESTING)
                if isinstance(value, int):
                    limits.enforce_digits(value)
                # Comments may be in any code page. In a value we would have to guess which.
                elif isinstance(value, str) and _LEGACY.search(value):
                    raise InputError("this is not UTF-8; save the file as UTF-8")
            except InputError as error:
                raise InputError(f"{self.where(*path[:8])}: {error}") from None

    def _explained(self, complaint: str) -> InputError:
        message, _, at = complaint.rpartition(" - at `$") if " - at `$" in complaint else (complaint, "", "")
        path = tuple(int(i) if i else key for key, i in re.findall(r"\.(\w+)|\[(\d+)\]", at))
        if stray := re.fullmatch(r"Object contains unknown field `(.*)`", message, re.DOTALL):
            owner = _SPEC_UNDER[str(path[-2])] if path else TableSpec
            error = unknown("key", stray[1], owner.__struct_encode_fields__)
            return InputError(f"{self.where(*path, stray[1])}: {error}")
        if missing := re.fullmatch(r"Object missing required field `(.*)`", message):
            return InputError(f"{self.where(*path, missing[1])}: this key is missing")
        message = message.replace(" | null", "").replace(" | ", " or ").replace("`", "").lower()
        message = re.sub(r"\w+", lambda word: _TYPE_NAMES.get(word[0], word[0]), message)
        return InputError(f"{self.where(*path)}: {message}")


def _values(value: object, path: KeyPath) -> Iterator[tuple[KeyPath, object]]:
    yield path, value
    if isinstance(value, dict):
        for key, item in value.items():
            yield path, key
            yield from _values(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _values(item, (*path, index))

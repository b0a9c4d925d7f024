"""Whole files in memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _io, _native
from ._diagnostics import Diagnostic, warn_of
from ._options import ReadOptions, to_json
from ._rows import EXACT, RowStyle

if TYPE_CHECKING:
    from typing_extensions import CapsuleType, Unpack


class Field(NamedTuple):
    """A column. Its type is spelled as in DTL, such as ``i``, ``a(s)`` or ``e(open,shut)``."""

    name: str
    type: str


class Table:
    """A table. Any library that reads Arrow can use it as a data frame.

    The cells are kept as the file spelled them until you first use `rows`. From then on the table
    holds those dicts instead, so any change that you make to them changes the table.
    """

    def __init__(
        self,
        name: str,
        fields: Mapping[str, str] | Iterable[tuple[str, str]],
        rows: Iterable[dict[str, Any]] = (),
    ) -> None:
        self.name = name
        pairs = fields.items() if isinstance(fields, Mapping) else fields
        self.fields = [Field(*pair) for pair in pairs]
        self._rows: list[dict[str, Any]] | _native.Table = list(rows)
        self._style = RowStyle()
        self._header: tuple[str, str, str] | None = None
        self._options = "{}"

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each row."""
        if isinstance(self._rows, _native.Table):
            self._rows = self._rows.rows(self._style.maker(self.name))
        return self._rows

    @rows.setter
    def rows(self, rows: list[dict[str, Any]]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return (self.name, self.fields, self.rows) == (other.name, other.fields, other.rows)

    def __repr__(self) -> str:
        fields = ",".join(f"{name}:{type}" for name, type in self.fields)
        return f"<pipetab.Table {self.name}|{fields}|{len(self)}>"

    def __arrow_c_stream__(self, requested_schema: object = None) -> CapsuleType:
        return self._native().arrow_stream()

    def __getstate__(self) -> tuple[dict[str, Any], bool]:
        if not isinstance(self._rows, _native.Table):
            return vars(self), False
        return vars(self) | {"_rows": self._rows.rows(EXACT.maker(self.name))}, True

    def __setstate__(self, state: tuple[dict[str, Any], bool]) -> None:
        members, was_native = state
        vars(self).update(members)
        if was_native:
            self._rows = self._native()

    def _native(self, header: tuple[str, str, str] | None = None) -> _native.Table:
        rows, header = self._rows, header or self._header
        fields = [(name, type) for name, type in self.fields]
        if isinstance(rows, _native.Table):
            if (rows.name, rows.fields, rows.header) == (self.name, fields, header):
                return rows
            rows = rows.rows(EXACT.maker(self.name))
        return _native.Table(self.name, fields, rows, header, self._options)


@dataclass
class Document:
    """The tables of a file. Only DTL has a version, a domain and a profile."""

    tables: list[Table] = field(default_factory=list)
    version: str | None = None
    domain: str | None = None
    profile: str | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list, compare=False, repr=False)
    """The warnings and infos from reading the file."""

    def __getitem__(self, name: str) -> Table:
        for table in self.tables:
            if table.name == name:
                return table
        raise KeyError(name)

    def __contains__(self, name: object) -> bool:
        return any(table.name == name for table in self.tables)

    def __iter__(self) -> Iterator[Table]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def _header(self) -> tuple[str, str, str] | None:
        if not (self.version or self.domain or self.profile):
            return None
        return self.version or "1.0", self.domain or "dtWEB", self.profile or "pDefault"


def load(
    source: _io.Source,
    format: str | None = None,
    *,
    decimals: bool = False,
    raw_dates: bool = False,
    **options: Unpack[ReadOptions],
) -> Document:
    """Reads and checks a whole file, in any format that `convert` reads.

    If you pass an option such as `key` or `secret`, the file is verified before any row is
    returned. With `decimals`, each float is a `Decimal`. With `raw_dates`, each date and timestamp
    is a string.
    """
    given = _io.source(source)
    tables, report = _native.load(given, to_json(options, ReadOptions, format=format))
    style = RowStyle(decimals, raw_dates, bool(options.get("strict")))
    document = Document(diagnostics=warn_of(report, given[1]))
    for native in tables:
        table = Table(native.name, native.fields)
        table._rows, table._style, table._header = native, style, native.header
        table._options = to_json({}, ReadOptions, lossy=options.get("lossy", False))
        document.tables.append(table)
        if native.header:
            document.version, document.domain, document.profile = native.header
    return document


def loads(
    text: str | bytes,
    format: str | None = None,
    *,
    decimals: bool = False,
    raw_dates: bool = False,
    **options: Unpack[ReadOptions],
) -> Document:
    """Like `load`, but takes the text of a file."""
    data = _io.encode(text) if isinstance(text, str) else text
    return load(data, format, decimals=decimals, raw_dates=raw_dates, **options)

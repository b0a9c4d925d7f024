"""Writing dicts, tables and data frames."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _io, _native
from ._diagnostics import Error
from ._options import WriteOptions, to_json
from ._tables import Document, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Rows: TypeAlias = ArrowStream | Iterable[dict[str, Any]]
Tables: TypeAlias = Mapping[str, Rows] | Document | Table


def dump(
    tables: Tables,
    destination: _io.Target,
    format: str | None = None,
    **options: Unpack[WriteOptions],
) -> None:
    """Writes a document, or a dict from names to lists of dicts, tables or data frames.

    The format comes from the extension, unless it is named. A path is replaced whole or not at all.
    """
    library, target = to_json(options, WriteOptions), _io.target(destination)
    frames: list[tuple[str, object]]
    if isinstance(tables, Table):
        tables = Document([tables])
    if isinstance(tables, Document):
        frames = [(table.name, table._native(tables._header())) for table in tables]
    elif isinstance(tables, Mapping):
        # A schema is for all tables, so it can stand for the columns only of a lone one.
        own = library if len(tables) == 1 else "{}"
        frames = [(name, _frame(name, rows, own)) for name, rows in tables.items()]
    else:
        raise TypeError('name the table, as in `{"ORDERS": rows}`')
    _native.dump(frames, target, format, library)


def dumps(tables: Tables, format: str = "dtl", **options: Unpack[WriteOptions]) -> str:
    """As `dump`, but it gives the text."""
    if format.lower() in ("parquet", "xlsx"):
        raise Error(f"{format} is not text", "give `dump` a path, or an `io.BytesIO`")
    out = io.BytesIO()
    dump(tables, out, format, **options)
    return out.getvalue().decode()


def _frame(name: str, rows: Rows, options: str) -> object:
    if isinstance(rows, Table):
        return rows._native()
    if hasattr(rows, "__arrow_c_stream__"):
        return rows.__arrow_c_stream__()
    return _native.Table(name, None, rows, None, options)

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
    """Writes a `Document`, a `Table`, or a dict of tables such as ``{"ORDERS": rows}``.

    Each value in the dict is a list of dicts, a `Table` or a data frame. Without `format`, the
    destination's extension decides the format. A path is replaced only on success.
    """
    library, target = to_json(options, WriteOptions, to=format), _io.target(destination)
    frames: list[tuple[str, object]]
    if isinstance(tables, Table):
        tables = Document([tables])
    if isinstance(tables, Document):
        frames = [(table.name, table._native(tables._header())) for table in tables]
    elif isinstance(tables, Mapping):
        # `schema` applies to all tables, so it gives an empty table its columns only if there is
        # no other table.
        own = library if len(tables) == 1 else "{}"
        frames = [(name, _frame(name, rows, own)) for name, rows in tables.items()]
    else:
        raise TypeError('name the table, as in `{"ORDERS": rows}`')
    _native.dump(frames, target, library)


def dumps(tables: Tables, format: str = "dtl", **options: Unpack[WriteOptions]) -> str:
    """Like `dump`, but returns the text."""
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

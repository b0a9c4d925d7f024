"""One table of a file, in constant memory."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from . import _io, _native
from ._diagnostics import Error
from ._options import ReadOptions, to_json
from ._rows import RowStyle
from ._tables import Field

if TYPE_CHECKING:
    from typing_extensions import CapsuleType, Self, Unpack


class Scan:
    """The result of `scan`. Iterate over it for dicts, or pass it to a library that reads Arrow."""

    def __init__(
        self, first: _native.Scan, reopen: Callable[[], _native.Scan] | None, style: RowStyle
    ) -> None:
        self.name = first.name
        self.fields = [Field(*pair) for pair in first.fields]
        self._first, self._reopen = first, reopen
        self._unread = [first]
        self._maker = style.maker(first.name)
        self._reading: _native.Scan | None = None
        self._ready: Iterator[dict[str, Any]] = iter(())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> dict[str, Any]:
        row = next(self._ready, None)
        if row is not None:
            return row
        self._reading = self._reading or self._start()
        self._ready = iter(self._reading.next_rows(self._maker))
        return next(self._ready)

    def __arrow_c_stream__(self, requested_schema: object = None) -> CapsuleType:
        return self._first.arrow_stream(self._start)

    def close(self) -> None:
        """Closes the file without reading to its end."""
        self._ready, self._reopen = iter(()), None
        for scan in (self._first, self._reading):
            if scan:
                scan.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _start(self) -> _native.Scan:
        """Returns a scan that is still at the first row, reopening the file if needed."""
        if self._unread:
            return self._unread.pop()
        if not self._reopen:
            raise Error("this scan cannot be read again", "scan a path, or use `load`")
        again = self._reopen()
        if again.fields != self.fields:
            raise Error("the file has changed since it was scanned")
        return again


def scan(
    source: _io.Source,
    format: str | None = None,
    *,
    decimals: bool = False,
    raw_dates: bool = False,
    **options: Unpack[ReadOptions],
) -> Scan:
    """Streams the rows of one table. If the file has several, name one with `table`.

    The scan raises an exception at the first mistake, and some mistakes are found only at the end
    of the file. So you know that the file is valid only once the scan has ended without one. The
    arguments are the same as for `load`.
    """
    given, library = _io.source(source), to_json(options, ReadOptions, format=format)

    def start() -> _native.Scan:
        return _native.Scan(given, library)

    content = given[0]
    # A stream or a pipe cannot be read again from its start.
    is_repeatable = isinstance(content, bytes) or (
        isinstance(content, str) and (os.path.isfile(content) or os.path.isdir(content))
    )
    style = RowStyle(decimals, raw_dates, bool(options.get("strict")))
    return Scan(start(), start if is_repeatable else None, style)

"""Calling an operation of the library by its name."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _io, _native
from ._diagnostics import warn_of


class Reply(NamedTuple):
    output: bytes
    details: Any
    diagnostics: list[dict[str, Any]]
    rule: _native.Rule | None


def call(
    name: str,
    *sources: _io.Source | tuple[bytes, str],
    options: str = "{}",
    target: tuple[str | Callable[[bytes], object], str] | None = None,
    rule: _native.Rule | None = None,
    warns: bool = True,
) -> Reply:
    """A source may also be bytes with their name. If `warns`, the call's warnings are issued."""
    inputs = [source if isinstance(source, tuple) else _io.source(source) for source in sources]
    output, text, loaded = _native.call(name, inputs, target, options, rule)
    report = json.loads(text)
    if warns:
        for diagnostic in report["diagnostics"]:
            warn_of([diagnostic], diagnostic["path"])
    return Reply(output, report["details"], report["diagnostics"], loaded)

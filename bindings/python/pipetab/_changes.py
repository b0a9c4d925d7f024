"""Tables that change: diff, update and merge."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _io
from ._calls import Reply, call
from ._diagnostics import Diagnostic, diagnostics
from ._options import DiffOptions, MergeOptions, UpdateOptions, target, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Diff:
    """What differs between two files. It is false if nothing does, and prints as the command's."""

    tables: list[dict[str, Any]]
    """The tables that differ, as in the command's JSON. A float is a `Decimal`."""
    seal: list[dict[str, Any]]
    """What has changed in the readers, the modes and the signer."""
    markdown: str = field(repr=False)
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return bool(self.tables or self.seal)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Updated:
    """How many rows `update` has added, changed and removed."""

    table: str
    added: int
    changed: int
    removed: int
    diff: Diff | None
    """The differences, after a dry run."""


@dataclass(frozen=True)
class Merged:
    """The result of `merge`."""

    clean: bool
    diagnostics: list[Diagnostic]
    """An error for each conflict, at its line in the output, and any warnings and infos."""

    def __bool__(self) -> bool:
        return self.clean


def diff(old: _io.Source, new: _io.Source, **options: Unpack[DiffOptions]) -> Diff:
    """Compares the tables of two files of any format. `by` names the columns of their key."""
    return _diff(call("diff", old, new, options=to_json(options, DiffOptions)))


def update(
    source: _io.Source, rows: _io.Source, destination: _io.Target, **options: Unpack[UpdateOptions]
) -> Updated:
    """Makes a table of a DTL or TDAT file hold the rows in the file `rows`.

    Its types, its comments and every unchanged line stay. `destination` may be `source`. With
    `dry_run`, nothing is written to it.
    """
    is_dry = options.get("dry_run")
    library = to_json(options, UpdateOptions, signs=True)
    out = None if is_dry else target(destination, options)
    reply = call("update", source, rows, options=library, target=out)
    done = reply.details
    return Updated(
        done["table"],
        done["added"],
        done["changed"],
        done["removed"],
        _diff(reply) if is_dry else None,
    )


def merge(
    base: _io.Source,
    ours: _io.Source,
    theirs: _io.Source,
    destination: _io.Target,
    **options: Unpack[MergeOptions],
) -> Merged:
    """Merges two changed versions of a DTL or TDAT file.

    A conflict raises nothing: the result is false, and `destination` has git's markers.
    """
    library, out = to_json(options, MergeOptions, signs=True), target(destination, options)
    reply = call("merge", base, ours, theirs, options=library, target=out, warns=False)
    return Merged(reply.details["clean"], diagnostics(reply.diagnostics))


def _diff(reply: Reply) -> Diff:
    found = json.loads(reply.output, parse_float=Decimal)
    markdown, text = reply.details["markdown"], reply.details["text"]
    return Diff(found["tables"], found.get("seal", []), markdown, text)

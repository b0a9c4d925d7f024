"""Checking, fixing and converting files."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _io
from ._calls import Reply, call
from ._diagnostics import Diagnostic, diagnostics
from ._options import CheckOptions, ConvertOptions, ValidateOptions, target, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Guess:
    """One change that `fix` made by guessing, with its line in the old text."""

    code: str
    line: int
    old: str
    new: str


@dataclass(frozen=True)
class Rewrite:
    """The result of `fix` or `format`. The file itself is not changed; save `data` to do that."""

    data: bytes
    status: Literal["changed", "unchanged", "sealed"]
    """A sealed file is left as it is."""
    fixed: dict[str, int]
    """How many fixes of each code were applied."""
    guesses: list[Guess]
    diagnostics: list[Diagnostic]
    """The diagnostics that remain in the new text after `fix`."""

    @property
    def text(self) -> str:
        """The data as text."""
        return self.data.decode()


def validate(
    source: _io.Source, format: str | None = None, **options: Unpack[ValidateOptions]
) -> list[Diagnostic]:
    """Checks a DWD, DTL or TDAT file, and returns its errors, warnings and infos.

    It returns at most `max_errors` of each severity. With the path of a ``pipetab.toml`` as
    `config`, it checks the constraints too.
    """
    library = to_json(options, ValidateOptions, format=format)
    return diagnostics(call("validate", source, options=library, warns=False).diagnostics)


def fix(
    source: _io.Source,
    format: str | None = None,
    *,
    unsafe: bool = False,
    recount: bool = False,
    **options: Unpack[CheckOptions],
) -> Rewrite:
    """Fixes the mistakes that need no guessing. With `unsafe`, it applies guesses too.

    With `recount`, it renews the row counts, as after settling a merge conflict.
    """
    library = to_json(options, CheckOptions, format=format, unsafe_fixes=unsafe, recount=recount)
    return _rewrite(call("fix", source, options=library, warns=False))


def format(
    source: _io.Source,
    format: str | None = None,
    *,
    compact: bool = False,
    **options: Unpack[CheckOptions],
) -> Rewrite:
    """Gives a valid file its canonical layout. `compact` leaves TDAT unaligned."""
    library = to_json(options, CheckOptions, format=format, compact=compact)
    return _rewrite(call("format", source, options=library, warns=False))


def convert(
    source: _io.Source,
    destination: _io.Target,
    to: str | None = None,
    *,
    format: str | None = None,
    **options: Unpack[ConvertOptions],
) -> None:
    """Checks a file and converts it to the format `to`.

    Without `to`, the destination's extension decides the format. A path is replaced only on
    success. If an exception is raised, discard whatever was written to a file object.
    """
    library = to_json(options, ConvertOptions, format=format, to=to)
    call("convert", source, options=library, target=target(destination, options))


def _rewrite(reply: Reply) -> Rewrite:
    rest = reply.details
    guesses = [Guess(it["code"], it["line"], it["old"], it["new"]) for it in rest["guesses"]]
    left = diagnostics(reply.diagnostics)
    return Rewrite(reply.output, rest["status"], dict(rest["fixed"]), guesses, left)

"""Sealed files and tokens."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from . import _io, _native
from ._calls import call
from ._options import (
    AppendOptions,
    EditOptions,
    IssueOptions,
    RekeyOptions,
    SealOptions,
    TokenOptions,
    VerifyOptions,
    target,
    to_json,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def seal(
    source: _io.Source, destination: _io.Target, **options: Unpack[SealOptions]
) -> dict[str, Any]:
    """Hashes, encrypts or signs a DTL file as `mode` says. Returns its `digest` and `signer`."""
    library = to_json(options, SealOptions, signs=True)
    return dict(call("seal", source, options=library, target=target(destination, options)).details)


def rekey(
    source: _io.Source, destination: _io.Target, **options: Unpack[RekeyOptions]
) -> dict[str, Any]:
    """Encrypts a file again with a new key, to add or remove recipients or secrets."""
    library = to_json(options, RekeyOptions, signs=True)
    return dict(call("rekey", source, options=library, target=target(destination, options)).details)


def append(
    source: _io.Source, rows: _io.Source, destination: _io.Target, **options: Unpack[AppendOptions]
) -> int:
    """Adds the rows in the file `rows` to a table, renews any seal, and returns their number."""
    library, out = to_json(options, AppendOptions, signs=True), target(destination, options)
    return int(call("append", source, rows, options=library, target=out).details["rows"])


def edit(
    source: _io.Source, text: _io.Source, destination: _io.Target, **options: Unpack[EditOptions]
) -> dict[str, Any] | None:
    """Seals the plain DTL in `text` as the new content of a sealed file, which keeps its readers.

    Returns what `seal` does, or None if the text is what the file already holds.
    """
    library, out = to_json(options, EditOptions, signs=True), target(destination, options)
    sealed = call("edit", source, text, options=library, target=out).details
    return None if sealed is None else dict(sealed)


def verify(source: _io.Source, **options: Unpack[VerifyOptions]) -> dict[str, Any]:
    """Checks a sealed file, and returns the `proof` object of ``pipetab dtl verify``'s JSON.

    The file may change afterwards. To use its data, give the same keys to `load` or `scan` instead.
    """
    return dict(json.loads(call("verify", source, options=to_json(options, VerifyOptions)).output))


def issue_token(
    claims: Mapping[str, Sequence[dict[str, Any]]],
    kind: Literal["id", "access"],
    *,
    compact: bool = False,
    **options: Unpack[IssueOptions],
) -> str:
    """Returns a signed and encrypted token. `claims` maps each table's name to its rows.

    With `compact`, the token is one line of base64url, for an HTTP header.
    """
    library = to_json(options, IssueOptions, signs=True, kind=kind, compact=compact)
    source = _native.exact_json(dict(claims)).encode(), "<claims>"
    return call("issue_token", source, options=library).output.decode()


def verify_token(token: str | bytes, **options: Unpack[TokenOptions]) -> dict[str, Any]:
    """Checks a token's seal, times and claims, and returns its tables as lists of dicts.

    `token` is the token itself, and never a path. `key` is the issuer's public key.
    """
    if isinstance(at := options.get("at"), datetime):
        options["at"] = at.isoformat()
    source = _io.encode(token) if isinstance(token, str) else bytes(token), "<token>"
    reply = call("verify_token", source, options=to_json(options, TokenOptions))
    return dict(json.loads(reply.output))

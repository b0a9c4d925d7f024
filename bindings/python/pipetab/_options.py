"""Which keyword arguments each function takes, and how they cross to the library."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _declared as groups
from . import _io, _native
from ._declared import KEYS, Key
from ._diagnostics import Error

if TYPE_CHECKING:
    from typing_extensions import Required


class CheckOptions(groups.Checking, total=False): ...


class OpenOptions(groups.Secrets, groups.Identities, groups.Proofs, total=False): ...


class VerifyOptions(OpenOptions, groups.Readers, groups.Verifying, total=False): ...


class ValidateOptions(
    CheckOptions, groups.Constraints, groups.Secrets, groups.Identities, total=False
): ...


class TableOptions(CheckOptions, groups.Selection, groups.Types, total=False): ...


class ImportOptions(TableOptions, groups.Finding, groups.Dialect, total=False): ...


class ReadOptions(ImportOptions, VerifyOptions, total=False): ...


class WriteOptions(TableOptions, groups.Writing, total=False): ...


class ConvertOptions(ReadOptions, WriteOptions, total=False): ...


class SignOptions(CheckOptions, OpenOptions, groups.Signing, total=False): ...


class SealOptions(SignOptions, groups.Sealing, groups.Recipients, total=False): ...


class ChangeOptions(SignOptions, groups.Readers, groups.Changing, total=False): ...


class RekeyOptions(ChangeOptions, groups.Recipients, groups.Rekeying, total=False): ...


class EditOptions(ChangeOptions, groups.Constraints, total=False): ...


class AppendOptions(EditOptions, ImportOptions, total=False): ...


class DiffOptions(
    ReadOptions, groups.Constraints, groups.Matching, groups.Comparing, total=False
): ...


class UpdateOptions(AppendOptions, groups.Matching, groups.Updating, total=False): ...


class MergeOptions(
    SignOptions, groups.Readers, groups.Constraints, groups.Matching, groups.Merging, total=False
):
    allow_plaintext: bool | None


class IssueOptions(groups.Secrets, total=False):
    key: Required[Key]
    key_passphrase: str | None
    algorithm: Literal["ed25519", "secp256k1"] | None


class TokenOptions(groups.Secrets, groups.Identities, groups.Tokens, total=False):
    key: Required[groups.Keys]


# A string that looks like a key is never read as a path. Otherwise a file named like a trusted
# wallet could substitute another key.
_SPELLINGS = {
    "Wallet": re.compile(r"\s*0[xX][0-9a-zA-Z]*\s*"),
    "Recipient": re.compile(r"\s*(age1[0-9a-z]+\s*|ssh-\S+ .*)", re.DOTALL),
}


def to_json(
    given: Mapping[str, Any], allowed: type[object], *, signs: bool = False, **own: object
) -> str:
    """Writes the keyword arguments in `given`, and `own`, as JSON for the library.

    `allowed` lists the valid names. If `signs` is true, `key` is a private key to sign with.
    """
    for name in given.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    options = {**given, **own}
    if isinstance(options.get("schema"), Mapping):
        pairs = options["schema"].items()
        options["schema"] = ",".join(f"{_quoted(name)}:{type}" for name, type in pairs)
    for name in ("config", "path"):
        if options.get(name) is not None:
            options[name] = os.fspath(options[name])
    if isinstance(options.get("files"), Mapping):
        options["files"] = {
            os.fspath(path): {"hex": content.hex()} if isinstance(content, bytes) else content
            for path, content in options["files"].items()
        }
    for name in options.keys() & KEYS.keys():
        spelling = None if signs and name == "key" else _SPELLINGS.get(KEYS[name])
        if isinstance(options[name], str | bytes | os.PathLike):
            options[name] = _key(name, options[name], spelling)
        elif options[name] is not None:
            options[name] = [_key(name, key, spelling) for key in options[name]]
    return json.dumps(options, default=list)


def target(
    destination: _io.Target, given: Mapping[str, Any]
) -> tuple[str | Callable[[bytes], object], str]:
    """Like `_io.target`, but raises if writing would overwrite one of the call's key files."""
    out, name = _io.target(destination)
    if not isinstance(out, str) or not os.path.exists(out):
        return out, name
    for option in given.keys() & KEYS.keys():
        keys = given[option] or ()
        for key in [keys] if isinstance(keys, str | bytes | os.PathLike) else keys:
            if not isinstance(key, bytes) and os.path.exists(key) and os.path.samefile(key, out):
                problem = f"{name} is the file given as `{option}`"
                raise Error(problem, "the output would destroy it")
    return out, name


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _key(name: str, key: Key, spelling: re.Pattern[str] | None) -> str | dict[str, str]:
    """Returns a key that is spelled out, or else the bytes of its file, which Rust decodes."""
    if isinstance(key, str) and spelling and spelling.fullmatch(key):
        return key
    if isinstance(key, bytes):
        return {"hex": key.hex()}
    try:
        with open(os.fspath(key), "rb") as file:
            return {"hex": file.read(_native.MOST_KEY_BYTES + 1).hex()}
    except OSError as error:
        errno = error.errno or 0
    # This is outside the handler, since that error has the path, which may be the secret itself.
    raise OSError(errno, f"cannot read the file given as `{name}`: {os.strerror(errno)}")

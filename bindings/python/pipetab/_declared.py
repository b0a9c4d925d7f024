"""`cargo xtask docs` writes this file from crates/pipetab-api/src/options/mod.rs."""

# ruff: noqa: E501

import os
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal, TypeAlias, TypedDict

Key: TypeAlias = str | os.PathLike[str] | bytes
"""The path or the bytes of a key file. A wallet or a recipient may also be given as a string."""
Keys: TypeAlias = Key | Sequence[Key]


class Checking(TypedDict, total=False):
    strict: bool | None
    """Fail on warnings too."""
    ignore: str | Sequence[str] | None
    """Do not report or fix these codes. Only `validate` can ignore an error, since anything else would then lose rows."""
    max_errors: int | None
    """Keep at most this many diagnostics of each severity, and count the rest. The default is 100, and 0 keeps all."""
    threads: int | None
    """Use at most this many threads. The default is one for each core, and no result depends on it."""


class Constraints(TypedDict, total=False):
    config: str | os.PathLike[str] | None
    """A `pipetab.toml`, whose constraints `validate` checks and `append`, `edit`, `update` and `merge` keep. Python takes its path. The other packages take its text, and find the input in it by `name`."""
    files: Mapping[str, str | bytes] | None
    """The other files that `config` names: the text or the bytes of each, under its path from `pipetab.toml`."""


class Selection(TypedDict, total=False):
    table: str | None
    """Read only this table. If the input's table has no name, as in CSV, this names it."""
    lossy: bool | None
    """If a value cannot be converted exactly, replace it and warn instead of failing."""
    columns: str | Sequence[str] | None
    """Keep only these columns, in this order. In a single text, put a name that contains a comma in double quotes."""
    where: str | Sequence[str] | None
    """Keep only the rows that pass all of these tests, such as `state=open`, `qty>=100` or `country in NO, SE`. A table that lacks a column named here or in `columns` is left out with a warning."""


class Finding(TypedDict, total=False):
    no_header: bool | None
    """Read the first row as data, and name the columns column_1, column_2 and so on."""
    skip_rows: int | None
    """Skip this many lines or rows at the start. By default, titles above the header are skipped with a warning."""
    skip_footer: int | None
    """Skip this many rows at the end, not counting empty ones."""
    comment: str | None
    """Skip the lines or rows that start with this character."""
    range: str | None
    """Read only these cells of a worksheet or a CSV file, such as A5:F15."""
    rows_at: str | None
    """The path to the rows in JSON input, such as /result/records."""
    orient: Literal["columns"] | str | None
    """Read each member of a JSON object as a column, as in `{"id":[1,2]}`."""


class Types(TypedDict, total=False):
    schema: str | Mapping[str, str] | None
    """Set column types in DTL's notation, such as `id:i,zip:s,state:e(open,paid)`. If a column is listed twice, the later type is used."""
    null: str | Sequence[str] | None
    """Read this word as null in any column."""
    date_order: Literal["dmy", "mdy"] | str | None
    """Whether the day or the month comes first in dates such as 03/04/2026."""
    decimal: Literal["point", "comma"] | str | None
    """The decimal mark, which decides how to read numbers such as 1,234."""
    assume_tz: str | None
    """The time zone to assume for times without one, such as UTC, +01:00 or Europe/Oslo."""
    raw_text: bool | None
    """Do not add or remove the apostrophe that stops a spreadsheet from running CSV or TSV text as a formula."""


class Dialect(TypedDict, total=False):
    no_infer: bool | None
    """Read every column as text, unless `schema` or the file states its type."""
    delimiter: str | None
    """The delimiter of CSV input: one character, or `tab`. By default it is detected."""
    quote: str | None
    """The quote character of CSV input, or `none`. The default is the double quote."""
    escape: str | None
    """The escape character of CSV input, such as a backslash. It makes the quote, delimiter or line break after it part of the value."""
    encoding: str | None
    """The encoding of CSV or JSON input, such as windows-1251 or shift_jis. By default it is detected."""


class Writing(TypedDict, total=False):
    with_schema: bool | None
    """In JSON output, include the file's header and each column's type."""
    out_delimiter: str | None
    """The delimiter of CSV or TSV output: one character, or `tab`."""
    bom: bool | None
    """Start CSV or TSV output with a byte order mark, so that Excel reads it as UTF-8."""
    hit_policy: str | None
    """How a converted rule answers when several scenarios match. For a rule made from a sheet, the default is `unique`."""
    values: str | Sequence[str] | None
    """List every value that an input or output of a converted rule can have, highest priority first, as in `risk=High,Low`."""
    layout: Literal["grid", "rows"] | str | None
    """When writing a rule as a table, give each scenario a column (grid, the default) or a row (rows)."""


class Matching(TypedDict, total=False):
    by: str | Sequence[str] | None
    """The columns that identify a row. The default is the table's key in `config`. With no key, rows are matched by their order."""
    path: str | None
    """The path by which `config` knows the file. Its extension also tells `merge` the format."""


class Comparing(TypedDict, total=False):
    ignore_columns: str | Sequence[str] | None
    """Leave these columns out of a diff."""


class Updating(TypedDict, total=False):
    upsert: bool | None
    """Add and change rows by their key, and remove none. The new rows may lack other columns."""
    delete: bool | None
    """Remove the rows that have the keys of the new rows."""
    alter: bool | None
    """Let the table's columns and types follow those of the new rows."""
    allow_empty: bool | None
    """Allow the table to lose all its rows."""
    dry_run: bool | None
    """Write nothing, and give the differences instead."""


class Secrets(TypedDict, total=False):
    secret: Keys | None
    """Decrypt the file with this secret, and fail if it was not encrypted with it. Sealing and rekeying encrypt with it, and only they accept several. While a secret, an identity or a recipient is set, no diagnostic shows a cell."""
    passphrase: str | None
    """A passphrase to use as a secret."""


class Identities(TypedDict, total=False):
    identity: Key | None
    """Decrypt the file with this private key, and fail if it was not encrypted to it."""
    key_passphrase: str | None
    """The passphrase that protects the private key in `identity` or `key`."""


class Proofs(TypedDict, total=False):
    signers: Key | None
    """Trust each key in this list, in addition to `key` or `trust`."""
    require: str | None
    """Require every data table to be sealed with at least these modes, such as S2,W1."""
    legacy: bool | None
    """Accept a file sealed by `dtl-parser` 1.2, although it cannot prove that its rows are complete."""


class Readers(TypedDict, total=False):
    readers: Keys | None
    """Require that only these recipients, and the holders of the secrets given, can read the file. When rekeying, this applies to the result."""


class Verifying(TypedDict, total=False):
    key: Keys | None
    """Require a signature by one of these keys. Each is a wallet or a key file."""
    all_keys: bool | None
    """Require every row of every table to be signed by all the keys given."""
    integrity_only: bool | None
    """When verifying, accept a signed file without checking who signed it."""


class Signing(TypedDict, total=False):
    key: Key | None
    """The private key to sign with."""
    trust: Keys | None
    """When a file is changed or sealed again, require it to be signed already by one of these keys, one of `signers`, or `key`."""
    reseal: bool | None
    """When sealing, replace hashes and signatures that no longer match. When changing a file, drop other people's row signatures that the change invalidates."""
    algorithm: Literal["ed25519", "secp256k1"] | str | None
    """The algorithm of `key`. Only a key in hex needs it."""


class Sealing(TypedDict, total=False):
    mode: str | None
    """The modes to seal with, such as S2,W1. The default is the modes that the file declares."""
    tables: str | Sequence[str] | None
    """Seal only these tables, together with `table` if that is set."""
    rows: str | None
    """In mode W2, sign only these rows, such as 1,4-6. They count from 1."""
    chain_id: str | None
    """The blockchain id to record in the file's `@sec` line."""


class Changing(TypedDict, total=False):
    base: str | None
    """Require the file to have this digest still, so that your change cannot undo a later one."""
    allow_plaintext: bool | None
    """Let an edit put the text of an encrypted row in the clear."""


class Merging(TypedDict, total=False):
    base_signers: Key | None
    """Also trust each key in this list, but only for the base, which someone who has left may have signed."""


class Recipients(TypedDict, total=False):
    recipient: Keys | None
    """Encrypt to these public keys, or to each key in these files. When rekeying, they replace the file's recipients."""


class Rekeying(TypedDict, total=False):
    add_recipient: Keys | None
    """Also encrypt to these public keys."""
    remove_recipient: Keys | None
    """Stop encrypting to these public keys."""
    drop_other_secrets: bool | None
    """Allow the secrets that are not given to stop opening the file."""


class Tokens(TypedDict, total=False):
    kind: Literal["id", "access"] | str | None
    """The kind of token to issue or to require."""
    issuer: str | None
    """Require an ID token with this issuer."""
    audience: str | None
    """Require an ID token that lists this audience."""
    scope: str | None
    """Require an access token that grants this scope on the `resource`."""
    resource: str | None
    """The resource on which `scope` must be granted."""
    at: datetime | str | None
    """The time at which a token must be valid. The default is now."""
    leeway: int | None
    """The number of seconds by which the clock of a token's issuer may be off."""


# The options that take keys, and how a key is spelled in place of its file.
KEYS = {
    "secret": "None",
    "identity": "None",
    "signers": "None",
    "readers": "Recipient",
    "key": "Wallet",
    "trust": "Wallet",
    "base_signers": "None",
    "recipient": "Recipient",
    "add_recipient": "Recipient",
    "remove_recipient": "Recipient",
}

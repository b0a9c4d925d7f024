"""Read, write, validate and convert DWD, DTL and TDAT files.

A `source` argument is a path, bytes or a file object. Keyword arguments have the names of the
command's flags, so ``date_order="dmy"`` is ``--date-order dmy``.
"""

from . import _native
from ._changes import Diff, Merged, Updated, diff, merge, update
from ._diagnostics import DataWarning, Diagnostic, Error, InvalidData, VerifyError
from ._files import Guess, Rewrite, convert, fix, format, validate
from ._rules import Rule
from ._scan import Scan, scan
from ._sealing import append, edit, issue_token, rekey, seal, verify, verify_token
from ._tables import Document, Field, Table, load, loads
from ._writing import dump, dumps

__version__: str = _native.VERSION

__all__ = [
    "DataWarning",
    "Diagnostic",
    "Diff",
    "Document",
    "Error",
    "Field",
    "Guess",
    "InvalidData",
    "Merged",
    "Rewrite",
    "Rule",
    "Scan",
    "Table",
    "Updated",
    "VerifyError",
    "append",
    "convert",
    "diff",
    "dump",
    "dumps",
    "edit",
    "fix",
    "format",
    "issue_token",
    "load",
    "loads",
    "merge",
    "rekey",
    "scan",
    "seal",
    "update",
    "validate",
    "verify",
    "verify_token",
]

# Make tracebacks and pickles use the public names, since the private modules may move.
for _name in __all__:
    globals()[_name].__module__ = __name__

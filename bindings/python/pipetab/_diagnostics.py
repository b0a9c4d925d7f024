"""What can be wrong with an input: diagnostics, exceptions and warnings."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields
from types import FrameType
from typing import Any, Literal


@dataclass(frozen=True)
class Diagnostic:
    """One error, warning or info about an input.

    Lines and columns count from 1. They are None if it is not about one place in the input.
    """

    code: str
    severity: Literal["error", "warning", "info"]
    message: str
    help: str | None
    line: int | None
    column: int | None
    end_line: int | None
    end_column: int | None

    def __str__(self) -> str:
        place = "" if self.line is None else f"{self.line}:{self.column}: "
        return f"{place}{self.severity}[{self.code}]: {self.message}"


class Error(ValueError):
    """The base class of pipetab's errors.

    When it is raised itself, the arguments are wrong or do not fit the input.
    """

    def __init__(
        self, message: str, help: str | None = None, diagnostics: Iterable[Diagnostic] = ()
    ) -> None:
        super().__init__(message)
        self.help = help
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        first = next((it for it in self.diagnostics if it.severity == "error"), None)
        help = self.help or (first and first.help)
        return super().__str__() + (f"\nhelp: {help}" if help else "")


class InvalidData(Error):
    """The input has mistakes, or a value that the output cannot hold."""


class VerifyError(Error):
    """A sealed file or a token has been changed, or does not prove what was asked."""


class DataWarning(UserWarning):
    """The input may have a mistake, or Python cannot hold one of its values exactly."""

    def __init__(self, message: str, diagnostic: Diagnostic | None = None) -> None:
        super().__init__(message)
        self.diagnostic = diagnostic


def diagnostics(report: str | list[dict[str, Any]]) -> list[Diagnostic]:
    items = json.loads(report) if isinstance(report, str) else report
    return [Diagnostic(*(item[it.name] for it in fields(Diagnostic))) for item in items]


def exception(report: str, message: str, name: str | None, errno: int | None) -> Exception:
    """Builds the exception for an error of the library. The native module calls this."""
    error = json.loads(report)
    if error["kind"] in ("read", "write", "temporary_folder"):
        if errno is None:
            return OSError(message)
        if error["kind"] == "read":
            return OSError(errno, os.strerror(errno), name)
        return OSError(errno, message)
    classes = {"invalid": InvalidData, "refused": InvalidData, "unverified": VerifyError}
    found = diagnostics(error["diagnostics"])
    return classes.get(error["kind"], Error)(message, error["help"], found)


def warn_of(report: str | list[dict[str, Any]], name: str) -> list[Diagnostic]:
    """Issues the warnings in `report` about the input `name`. The native module calls this too."""
    found = diagnostics(report)
    for it in found:
        if it.severity == "warning":
            place = f"{name}: " if it.line is None else f"{name}:{it.line}:{it.column}: "
            help = f"; {it.help}" if it.help else ""
            warn(DataWarning(f"{place}{it.message} [{it.code}]{help}", it))
    return found


def warn(warning: DataWarning) -> None:
    """Issues `warning`, attributed to the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("pipetab", "json"):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)

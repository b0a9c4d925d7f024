from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias, final

from typing_extensions import CapsuleType, Self

__all__ = [
    "MOST_KEY_BYTES",
    "VERSION",
    "RowMaker",
    "Rule",
    "Scan",
    "Table",
    "call",
    "dump",
    "exact_json",
    "load",
    "run_command",
    "split_dtl",
]

_Source: TypeAlias = tuple[str | bytes | Callable[[int], bytes], str]
_Target: TypeAlias = tuple[str | Callable[[bytes], object], str]
_Fields: TypeAlias = list[tuple[str, str]]
_Header: TypeAlias = tuple[str, str, str]

MOST_KEY_BYTES: int
VERSION: str

@final
class RowMaker:
    def __new__(
        cls,
        decimal: type[Decimal] | None,
        raw_dates: bool,
        parse_json: Callable[[str], object],
        on_change: Callable[[str, str], None],
    ) -> Self: ...

@final
class Table:
    def __new__(
        cls,
        name: str,
        fields: _Fields | None,
        rows: Iterable[Mapping[str, object]],
        header: _Header | None,
        options: str,
    ) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def fields(self) -> _Fields: ...
    @property
    def header(self) -> _Header | None: ...
    def __len__(self) -> int: ...
    def rows(self, maker: RowMaker) -> list[dict[str, Any]]: ...
    def arrow_stream(self) -> CapsuleType: ...

@final
class Scan:
    def __new__(cls, source: _Source, options: str) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def fields(self) -> _Fields: ...
    def next_rows(self, maker: RowMaker) -> list[dict[str, Any]]: ...
    def close(self) -> None: ...
    def arrow_stream(self, start: Callable[[], Scan]) -> CapsuleType: ...

@final
class Rule: ...

def call(
    name: str, sources: Sequence[_Source], target: _Target | None, options: str, rule: Rule | None
) -> tuple[bytes, str, Rule | None]: ...
def dump(tables: Sequence[tuple[str, object]], target: _Target, options: str) -> None: ...
def exact_json(value: object) -> str: ...
def load(source: _Source, options: str) -> tuple[list[Table], str]: ...
def run_command(arguments: Sequence[str]) -> int: ...
def split_dtl(text: str) -> tuple[_Header | None, list[tuple[str, _Fields, list[list[str]]]]]: ...

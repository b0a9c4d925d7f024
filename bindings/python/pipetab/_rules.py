"""DWD rules."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from . import _io, _native
from ._calls import Reply, call
from ._options import CheckOptions, ImportOptions, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Rule:
    """A DWD rule. Its methods return dicts shaped like the JSON output of ``pipetab dwd``."""

    def __init__(self, loaded: Reply) -> None:
        self._native, self._description = loaded.rule, loaded.output

    @classmethod
    def load(cls, source: _io.Source, **options: Unpack[CheckOptions]) -> Rule:
        """Reads and checks a DWD file. `pipetab.convert` can make one from a sheet or DMN."""
        return cls(call("load_rule", source, options=to_json(options, CheckOptions)))

    @classmethod
    def loads(cls, text: str | bytes, **options: Unpack[CheckOptions]) -> Rule:
        """Like `load`, but takes the text of a file."""
        return cls.load(_io.encode(text) if isinstance(text, str) else text, **options)

    @property
    def metadata(self) -> dict[str, str]:
        """Each key, such as ``rule_id``, with its value."""
        return dict(json.loads(self._description)["metadata"])

    @property
    def facts(self) -> list[dict[str, Any]]:
        """The facts that the rule needs. Each has a `name`, `text`, `type` and known `values`."""
        return list(json.loads(self._description)["facts"])

    def evaluate(
        self, facts: Mapping[str, object], *, missing: Literal["unknown", "false"] = "unknown"
    ) -> dict[str, Any]:
        """Runs the rule on `facts`. `missing` is the value of a condition that has no fact."""
        return self.evaluate_all([facts], missing=missing)[0]

    def evaluate_all(
        self,
        cases: Iterable[Mapping[str, object]],
        *,
        missing: Literal["unknown", "false"] = "unknown",
    ) -> list[dict[str, Any]]:
        """Like `evaluate` for many cases, in one call."""
        texts = [_native.exact_json(dict(facts)) for facts in cases]
        source = f"[{','.join(texts)}]".encode(), "<facts>"
        return list(self._answer("evaluate", json.dumps({"missing": missing}), source))

    def analyze(self, *, work_limit: int | None = None) -> dict[str, Any]:
        """Finds the gaps, conflicts and redundant scenarios."""
        return dict(self._answer("analyze", json.dumps({"work_limit": work_limit})))

    def test(self, cases: _io.Source, **options: Unpack[ImportOptions]) -> dict[str, Any]:
        """Tests the rule on a table of cases, and returns the report.

        Columns named ``if KEY`` hold facts, and columns named ``then KEY`` hold expected values.
        """
        return dict(self._answer("test", to_json(options, ImportOptions), cases))

    def lookup(self, keys: Mapping[str, object]) -> dict[str, list[str]]:
        """The `values` of a lookup table, given a key for some or all of its dimensions."""
        pairs = json.dumps([(name, str(key)) for name, key in keys.items()])
        return dict(self._answer("lookup", "{}", pairs.encode()))

    def __reduce__(self) -> tuple[Callable[[str], Rule], tuple[str]]:
        return Rule.loads, (call("rule_text", rule=self._native).output.decode(),)

    def _answer(self, name: str, options: str, *sources: _io.Source | tuple[bytes, str]) -> Any:
        reply = call(name, *sources, options=options, rule=self._native)
        return _DECODER.decode(reply.output.decode())


def _number(text: str) -> float | Decimal:
    """Returns a float, or a `Decimal` if a float would lose digits."""
    number = float(text)
    return number if Decimal(repr(number)) == Decimal(text) else Decimal(text)


_DECODER = json.JSONDecoder(parse_float=_number)

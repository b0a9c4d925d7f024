import io
import os
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import pipetab
import pytest
from support import ORDERS, dtl


@pytest.mark.parametrize(
    ("values", "type", "cells"),
    [
        ([True, None], "b", ["1", ""]),
        (["2026-01-01", "7"], "s", ["2026-01-01", "7"]),
        ([1, 0.1, Decimal("2.50")], "f", ["1", "0.1", "2.50"]),
        ([date(2026, 1, 2)], "D", ["2026-01-02"]),
        ([datetime(2026, 1, 2, tzinfo=timezone.utc)], "T", ["2026-01-02T00:00:00Z"]),
        ([UUID(int=1)], "u", ["00000000-0000-0000-0000-000000000001"]),
        ([[], (1, 2)], "a(i)", ["[]", "1,2"]),
        ([["a,b"], [None]], "j", ['["a,b"]', "[null]"]),
        ([{"a|b": Decimal("1.10")}], "j", ['{"a\\u007cb":1.10}']),
    ],
)
def test_the_values_decide_the_type(values, type, cells):
    text = pipetab.dumps({"T": [{"k": 1, "v": value} for value in values]})
    expected = dtl(f"k:i,v:{type}", *(f"1|{cell}" for cell in cells))
    assert text[text.index("T|") :] == expected[expected.index("T|") :]


def holds_itself():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    "value",
    [float("nan"), Decimal("inf"), 2**63, datetime(2026, 1, 1), b"x", {1: 2}, holds_itself()],
)
def test_a_value_that_no_file_holds_is_refused_with_its_place(value):
    with pytest.raises(pipetab.InvalidData, match=r"`T`.*row 2.*`v`"):
        pipetab.dumps({"T": [{"k": 1}, {"k": 2, "v": value}]})


def test_mixed_types_are_refused():
    with pytest.raises(pipetab.InvalidData, match="row 2"):
        pipetab.dumps({"T": [{"v": 1}, {"v": True}]})


def test_a_failure_leaves_the_old_file():
    Path("a.dtl").write_text("old")
    with pytest.raises(pipetab.InvalidData, match=r"(?s)pipe.*lossy=True"):
        pipetab.dump({"T": [{"s": "a|b"}]}, "a.dtl")
    assert (os.listdir(), Path("a.dtl").read_text()) == (["a.dtl"], "old")


def test_a_document_is_written_with_its_header_types_and_changes():
    doc = pipetab.load(ORDERS)
    doc["ORDERS"].rows[0]["qty"] = 7
    assert "|3.90|" in pipetab.dumps(doc)
    pipetab.dump(doc, "a.dtl.gz")
    assert pipetab.load("a.dtl.gz") == doc
    doc["ORDERS"].rows[1]["extra"] = 1
    with pytest.raises(pipetab.InvalidData, match=r"row 2.*`extra`"):
        pipetab.dumps(doc)


def test_a_schema_gives_types():
    text = pipetab.dumps({"A": [{"s": "on"}], "B": [{"n": 1}]}, schema={"s": "e(on,off)"})
    assert "A|s:e(on,off)|1|" in text
    assert pipetab.dumps(pipetab.Table("T", {"n": "i"}), "tdat") == "T\n|n:i\n"
    assert pipetab.dumps({"T": []}, "tdat", schema="n:i") == "T\n|n:i\n"


def test_file_objects_take_bytes_or_text():
    binary, text = io.BytesIO(), io.StringIO()
    for out in (binary, text):
        pipetab.convert(ORDERS, out, "ndjson", table="PRODUCTS")
    assert binary.getvalue().decode() == text.getvalue()
    assert text.getvalue().count("\n") == 4
    with pytest.raises(pipetab.Error, match="format"):
        pipetab.convert(ORDERS, binary)


def test_fix_and_format_give_new_text():
    text = dtl("b:b,e:e(open,paid)", "true|payed").encode()
    safe, guessed = pipetab.fix(text), pipetab.fix(text, unsafe=True)
    assert (safe.fixed, safe.diagnostics[0].code) == (
        {"dtl/invalid-boolean": 1},
        "dtl/enum-mismatch",
    )
    assert guessed.guesses == [pipetab.Guess("dtl/enum-mismatch", 4, "payed", "paid")]
    assert guessed.text == dtl("b:b,e:e(open,paid)", "1|paid")
    assert pipetab.format(b"t\n|n:i  \n").text == "t\n|n:i\n"

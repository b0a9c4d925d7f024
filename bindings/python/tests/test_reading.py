import gzip
import io
import pickle
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pipetab
import pytest
from support import ORDERS, dtl


def cell(type, text, **options):
    return pipetab.loads(dtl(f"k:i,v:{type}", f"1|{text}"), **options)["T"].rows[0]["v"]


@pytest.mark.parametrize(
    ("type", "text", "value"),
    [
        ("s", " é 007", " é 007"),
        ("s", "", None),
        ("i", "-9223372036854775808", -(2**63)),
        ("f", "2.50", 2.5),
        ("b", "0", False),
        ("D", "2024-02-29", date(2024, 2, 29)),
        ("T", "0001-01-01T00:00Z", datetime.min.replace(tzinfo=timezone.utc)),
        (
            "T",
            "9999-12-31T23:59:58.987650-05:30",
            datetime(9999, 12, 31, 23, 59, 58, 987650, timezone(-timedelta(hours=5.5))),
        ),
        ("u", "7D1F3C0A-9B2E-4D6F-8A5C-1E3B5D7F9A0C", "7D1F3C0A-9B2E-4D6F-8A5C-1E3B5D7F9A0C"),
        ("e(on,off)", "off", "off"),
        ("j", '{"n":[1.5,null,18446744073709551616]}', {"n": [1.5, None, 2**64]}),
        ("a(D)", "[2026-01-01]", [date(2026, 1, 1)]),
        ("a(i)", "[]", []),
    ],
)
def test_each_type_has_its_own_value(type, text, value):
    assert repr(cell(type, text)) == repr(value)


@pytest.mark.parametrize(
    ("type", "text", "option", "exact"),
    [
        ("f", "0.12345678901234567890", "decimals", Decimal("0.12345678901234567890")),
        ("j", "[0.12345678901234567890]", "decimals", [Decimal("0.12345678901234567890")]),
        ("T", "2026-01-01T00:00:00.000000001Z", "raw_dates", "2026-01-01T00:00:00.000000001Z"),
    ],
)
def test_what_python_cannot_hold_draws_a_warning_that_names_the_option(type, text, option, exact):
    with pytest.warns(pipetab.DataWarning, match=f"{option}=True") as caught:
        cell(type, text)
    assert caught[0].filename == __file__
    with pytest.raises(pipetab.InvalidData):
        cell(type, text, strict=True)
    assert cell(type, text, **{option: True}) == exact


def test_the_year_0_is_refused_with_its_place():
    with pytest.raises(pipetab.InvalidData, match=r"row 1.*`v`.*raw_dates"):
        cell("D", "0000-01-01")


def test_every_kind_of_source_gives_the_same():
    data, expected = ORDERS.read_bytes(), pipetab.load(ORDERS)
    Path("a.dtl.gz").write_bytes(gzip.compress(data))
    late = io.BytesIO(b"junk" + data)
    late.seek(4)
    with gzip.open("a.dtl.gz") as unpacked:
        sources = [str(ORDERS), data, bytearray(data), late, io.StringIO(data.decode())]
        for source in [*sources, "a.dtl.gz", unpacked]:
            assert pipetab.load(source) == expected
    assert (expected.domain, [table.name for table in expected]) == ("dtFN", ["PRODUCTS", "ORDERS"])


def test_options_are_keywords_and_are_advised_as_such():
    csv = "day,zip\n03/04/2026,10115\n"
    with pytest.warns(pipetab.DataWarning, match='date_order="dmy"'):
        pipetab.loads(csv, "csv")
    doc = pipetab.loads(csv, "csv", date_order="dmy", schema={"zip": "s"}, table="T")
    assert doc["T"].rows == [{"day": date(2026, 4, 3), "zip": "10115"}]
    with pytest.raises(TypeError, match="date_ordre"):
        pipetab.loads(csv, date_ordre="dmy")
    with pytest.raises(pipetab.Error, match="dmy"):
        pipetab.loads(csv, date_order="sideways")


def test_invalid_input_raises_with_every_place():
    with pytest.raises(pipetab.InvalidData, match="line 4, column 1") as caught:
        pipetab.loads(dtl("n:i", "x", "1", "y"))
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert str(error) == str(caught.value)
        assert [(it.code, it.line) for it in error.diagnostics] == [
            ("dtl/invalid-integer", 4),
            ("dtl/invalid-integer", 6),
        ]
    with pytest.raises(pipetab.InvalidData, match="line 4"):
        pipetab.loads(dtl("s:s", "\ud800"))


def test_a_file_that_cannot_be_read_raises_what_python_would():
    class Broken:
        def read(self, size):
            raise ZeroDivisionError

    with pytest.raises(FileNotFoundError) as caught:
        pipetab.load("absent.dtl")
    assert caught.value.filename == "absent.dtl"
    with pytest.raises(ZeroDivisionError):
        pipetab.load(Broken())
    with pytest.raises(ValueError, match="loads"):
        pipetab.load(dtl("n:i"))


def test_a_pickle_keeps_every_digit():
    text = dtl("f:f,t:T", "0.12345678901234567890|2026-01-01T00:00:00.000000001Z")
    doc = pipetab.loads(text)
    assert pipetab.dumps(pickle.loads(pickle.dumps(doc))) == pipetab.dumps(doc)


def test_a_scan_gives_the_rows_before_a_mistake_and_then_keeps_failing():
    rows = pipetab.scan(dtl("n:i", *range(100_000), "x").encode(), threads=1)
    assert (rows.name, rows.fields, next(rows)) == ("T", [("n", "i")], {"n": 0})
    with pytest.raises(pipetab.InvalidData, match="line 100004"):
        list(rows)
    with pytest.raises(ValueError, match="has failed"):
        next(rows)


def test_a_scan_drops_no_table_in_silence():
    assert list(pipetab.scan(ORDERS, table="ORDERS")) == pipetab.load(ORDERS)["ORDERS"].rows
    with pytest.raises(pipetab.Error, match="table="):
        list(pipetab.scan(ORDERS))

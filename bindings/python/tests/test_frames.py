import io

import duckdb
import pandas
import pipetab
import polars
import pyarrow
import pytest
from support import ORDERS, dtl


def through_duckdb(rows):
    return duckdb.connect().sql("SELECT * FROM rows")


LIBRARIES = [pyarrow.table, polars.DataFrame, pandas.DataFrame.from_arrow, through_duckdb]


@pytest.mark.parametrize("frame_of", LIBRARIES)
@pytest.mark.parametrize("name", ["PRODUCTS", "ORDERS"])
@pytest.mark.parametrize(
    "read",
    [
        lambda name: pipetab.load(ORDERS)[name],
        lambda name: pipetab.scan(ORDERS, table=name),
        lambda name: pipetab.scan(io.BytesIO(ORDERS.read_bytes()), table=name),
    ],
)
def test_each_library_gives_back_the_same_values(frame_of, name, read):
    schema = {"delivery": "j"} if name == "ORDERS" else {"finishes": "a(s)"}
    text = pipetab.dumps({"COPY": frame_of(read(name))}, schema=schema)
    assert pipetab.loads(text)["COPY"].rows == pipetab.load(ORDERS)[name].rows


def test_the_types_and_the_header_travel_with_a_pyarrow_table():
    doc = pipetab.load(ORDERS)
    copy = pipetab.loads(pipetab.dumps({table.name: pyarrow.table(table) for table in doc}))
    assert copy == doc


@pytest.mark.parametrize("frame_of", LIBRARIES)
def test_a_long_file_object_is_read_whoever_holds_the_gil(frame_of):
    rows = pipetab.scan(io.BytesIO(dtl("s:s", *["x" * 999] * 3000).encode()))
    assert len(pyarrow.table(frame_of(rows))) == 3000


def test_a_value_that_arrow_cannot_hold_takes_lossy():
    text = dtl("f:f", "0.12345678901234567890")
    with pytest.raises(pipetab.InvalidData, match="line 4"):
        pyarrow.table(pipetab.loads(text)["T"])
    with pytest.warns(pipetab.DataWarning, match="arrow/changed-value"):
        pyarrow.table(pipetab.loads(text, lossy=True)["T"])


def test_a_long_scan_reports_a_late_value_that_does_not_fit_and_a_further_table():
    rows = ["0.5"] * 100_000
    with pytest.raises(Exception, match=r"line 100004.*more digits"):
        pyarrow.table(pipetab.scan(dtl("f:f", *rows, "0." + "3" * 20).encode(), threads=1))
    two = (dtl("f:f", *rows) + "U|s:s|1|S0|W0|C0\nx\n").encode()
    with pytest.raises(Exception, match="further table"):
        pyarrow.table(pipetab.scan(two, threads=1))
    assert (
        pyarrow.table(pipetab.scan(two, table="T", threads=1))["f"].to_pylist() == [0.5] * 100_000
    )


def test_a_late_mistake_ends_the_stream_with_its_place():
    rows = pipetab.scan(dtl("n:i", *range(100_000), "x").encode(), threads=1)
    with pytest.raises(Exception, match="line 100004"):
        pyarrow.table(rows)


def test_a_frame_with_a_nan_or_no_zone_is_not_written_in_silence():
    with pytest.raises(pipetab.InvalidData, match="row 2"):
        pipetab.dumps({"T": pyarrow.table({"k": [1, 2], "f": [1.0, float("nan")]})})
    local = pandas.DataFrame({"at": pandas.to_datetime(["2026-07-01 12:00"])})
    with pytest.warns(pipetab.DataWarning, match="assume_tz="):
        pipetab.dumps({"T": local})
    assert "2026-07-01T12:00:00+02:00" in pipetab.dumps({"T": local}, assume_tz="Europe/Oslo")


def test_a_stream_that_fails_leaves_no_file(tmp_path):
    def batches():
        yield first
        raise RuntimeError("the cable was cut")

    first = pyarrow.record_batch({"n": [1]})
    stream = pyarrow.RecordBatchReader.from_batches(first.schema, batches())
    with pytest.raises(OSError, match="the cable was cut"):
        pipetab.dump({"T": stream}, "a.dtl")
    assert list(tmp_path.iterdir()) == []


def test_a_scan_can_be_written_as_it_is_read():
    text = pipetab.dumps({"P": pipetab.scan(ORDERS, table="PRODUCTS")}, "ndjson")
    assert text.count("\n") == 4

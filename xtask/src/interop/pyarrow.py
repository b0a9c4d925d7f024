"""Shows ours.parquet, and writes one table of many types in several layouts.

snappy.parquet and delta.parquet are kept in fixtures/parquet/pyarrow.
"""

from datetime import date, time
from decimal import Decimal
from uuid import UUID

import pyarrow as pa
import pyarrow.parquet as pq
from parquet_rows import show

ours = pq.read_table("ours.parquet")
show(ours.column_names, (row.values() for row in ours.to_pylist()))

point = pa.struct([("x", pa.int32()), ("tags", pa.list_(pa.string()))])
columns = {
    "i8": (pa.int8(), -128, 127),
    "u32": (pa.uint32(), 2**32 - 1, 0),
    "u64": (pa.uint64(), 2**63 - 1, 0),
    "past": (pa.uint64(), 2**64 - 1, 1),
    "f16": (pa.float16(), 1.5, -0.25),
    "f32": (pa.float32(), 0.1, -2.0),
    "cents": (pa.decimal128(9, 2), Decimal("-0.05"), Decimal("19.90")),
    "wide": (pa.decimal256(50, 1), Decimal("-" + "9" * 49 + ".5"), Decimal(0)),
    "whole": (pa.decimal128(10, 0), Decimal(-7), Decimal(0)),
    "day": (pa.date32(), date(1, 1, 1), date(9999, 12, 31)),
    "ms": (pa.timestamp("ms", "Europe/Oslo"), -1, 1500),
    "ns": (pa.timestamp("ns", "UTC"), 1, -1),
    "local": (pa.timestamp("us"), 0, 86_400_000_001),
    "clock": (pa.time32("ms"), time(9, 30, 0, 250_000), time(0)),
    "took": (pa.duration("us"), 90_500_000, -1),
    "id": (pa.uuid(), UUID(int=255).bytes, UUID(int=0).bytes),
    "doc": (pa.json_(), '{ "a":\n1.10 }', "[]"),
    "scalar": (pa.json_(), "1", "[]"),
    "text": (pa.large_string(), "a|b\n", "a|c"),
    "bytes": (pa.binary(), b"plain", b""),
    "kind": (pa.dictionary(pa.int8(), pa.string()), "nut", "bolt"),
    "none": (pa.null(), None, None),
    "list": (pa.list_(pa.int16()), [1, 2, 3], []),
    "gaps": (pa.list_(pa.int16()), [1, None], [None]),
    "grid": (pa.list_(pa.list_(pa.bool_())), [[True], [], None, [False, None]], []),
    "point": (point, {"x": 1, "tags": ["a", "b"]}, {"x": None, "tags": None}),
    "points": (pa.list_(point), [{"x": 1, "tags": []}, None, {"x": 2, "tags": ["c"]}], []),
    "map": (pa.map_(pa.int32(), pa.duration("s")), [(1, 60), (2, None)], []),
}
table = pa.table({name: pa.array([a, None, b], ty) for name, (ty, a, b) in columns.items()})
for codec in ["none", "snappy", "gzip", "zstd", "lz4"]:
    pq.write_table(table, f"{codec}.parquet", compression=codec, write_statistics=False)
pq.write_table(
    table,
    "delta.parquet",
    data_page_version="2.0",
    row_group_size=2,
    use_dictionary=False,
    write_page_checksum=True,
    write_statistics=False,
    column_encoding={
        "text": "DELTA_BYTE_ARRAY",
        "bytes": "DELTA_LENGTH_BYTE_ARRAY",
        "u64": "DELTA_BINARY_PACKED",
        "f32": "BYTE_STREAM_SPLIT",
    },
)

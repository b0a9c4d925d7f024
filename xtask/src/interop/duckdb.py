"""Shows ours.parquet, and writes a row of DuckDB's types in both versions of Parquet."""

import duckdb
from parquet_rows import show

db = duckdb.connect(config={"autoinstall_known_extensions": False})
db.execute("SET TimeZone = 'UTC'")
ours = db.read_parquet("ours.parquet")
show(ours.columns, ours.fetchall())

ROW = """SELECT 18446744073709551615::UBIGINT AS big, -19.90::DECIMAL(30, 2) AS price,
    TIMESTAMPTZ '2026-03-01 09:30:00+01' AS seen,
    TIMESTAMP_NS '2026-03-01 09:30:00.123456789' AS "local", TIME '09:30' AS clock,
    INTERVAL '14 months 3 days 4.5 seconds' AS took,
    '0b5c1a52-7d0e-4f4b-9a51-3e2f6d8c9b10'::UUID AS id, 'used'::ENUM('new', 'used') AS state,
    [4, 5] AS sizes, {'row': 1, 'holds': MAP {'nut': 2}} AS bin"""
for version in ["v1", "v2"]:
    db.execute(f"COPY ({ROW}) TO '{version}.parquet' (PARQUET_VERSION {version})")

"""Shows ours.parquet, and writes a row of Polars' types."""

import polars as pl
from parquet_rows import show

# Polars has no type for JSON, and gives its bytes.
ours = pl.read_parquet("ours.parquet").cast({"extra": pl.String})
show(ours.columns, ours.rows())

row = {"small": [-65], "huge": [2**100], "price": [0.5], "state": ["used"], "sizes": [[4, 5]]}
types = {"small": pl.Int128, "huge": pl.Int128, "state": pl.Categorical}
pl.DataFrame(row, schema_overrides=types).write_parquet("polars.parquet")

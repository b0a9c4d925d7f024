"""Shows the types of ours.parquet, and writes what only pandas writes."""

import pandas as pd

ours = pd.read_parquet("ours.parquet")
print(*ours.dtypes, ours["gaps"][0])

index = pd.RangeIndex(2020, 2021, name="year")
pd.DataFrame({"month": [pd.Period("2026-02")]}, index=index).to_parquet("pandas.parquet")
for shape in ["columns", "split", "records"]:
    pd.DataFrame({"id": [1, 2], "bin": ["top", None]}).to_json(f"{shape}.json", orient=shape)

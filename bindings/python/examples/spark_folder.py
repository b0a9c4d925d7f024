"""Reads a folder of signed DTL files with Spark, and verifies each before it gives a row.

Usage: spark-submit spark_folder.py FOLDER TABLE PUBLIC_KEY

Each worker needs the packages pipetab and pyarrow, and has to see the folder under the same path.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import pipetab
import pyarrow
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema


def read_folder(spark: SparkSession, folder: str, table: str, key: bytes) -> DataFrame:
    """The rows of `table` in all files, which have to have the same fields."""
    paths = sorted(str(path.resolve()) for path in Path(folder).glob("*.dtl"))
    with pipetab.scan(paths[0], table=table, key=key) as first:
        fields, own = first.fields, pyarrow.RecordBatchReader.from_stream(first).schema
    # Spark has neither enums nor Arrow's JSON, so those become strings.
    texts = {field.name for field in fields if field.type[0] in "ej"}
    plain = [(it.name, pyarrow.string() if it.name in texts else it.type) for it in own]
    schema = from_arrow_schema(pyarrow.schema(plain))
    wanted = to_arrow_schema(schema, timezone="UTC")

    def read(batches: Iterator[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        for path in (path for batch in batches for path in batch["path"].to_pylist()):
            rows = pipetab.scan(path, table=table, key=key)
            if rows.fields != fields:
                raise ValueError(f"{path} has other fields than {paths[0]}")
            for batch in pyarrow.RecordBatchReader.from_stream(rows):
                yield batch.cast(wanted)

    files = spark.createDataFrame([(path,) for path in paths], "path string")
    return files.repartition(len(paths)).mapInArrow(read, schema)


if __name__ == "__main__":
    folder, table, key_path = sys.argv[1:]
    session = SparkSession.builder.getOrCreate()
    read_folder(session, folder, table, Path(key_path).read_bytes()).show()

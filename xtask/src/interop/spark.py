"""Shows ours.parquet, and writes a row of Spark's types in its standard and legacy layouts."""

import os
import time
from pathlib import Path

from parquet_rows import show
from pyspark.sql import SparkSession

# Spark hands timestamps over in the zone of the process.
os.environ.update(TZ="UTC", SPARK_LOCAL_IP="127.0.0.1")
if hasattr(time, "tzset"):
    time.tzset()

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.sql.session.timeZone", "UTC")
    .getOrCreate()
)
ours = spark.read.parquet("ours.parquet")
show(ours.columns, ours.collect())

ROW = """SELECT -7Y AS small, 19.90BD AS price, DATE '2026-03-01' AS day,
    TIMESTAMP '1969-12-31 23:59:59.000001' AS seen, array(4, 5) AS sizes,
    array(named_struct('row', 1, 'holds', map('nut', 2))) AS bins"""
for layout in ["standard", "legacy"]:
    spark.conf.set("spark.sql.parquet.writeLegacyFormat", layout == "legacy")
    spark.sql(ROW).write.parquet(layout)
    (part,) = Path(layout).glob("part-*.parquet")
    part.rename(f"{layout}.parquet")
spark.stop()

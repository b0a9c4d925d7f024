"""Runs example.py on three copies of signed.dtl, and again after one has been changed."""

import os
import sys
from pathlib import Path

from pyspark.errors import PythonException
from pyspark.sql import SparkSession

os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
from example import read_folder

spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.host", "127.0.0.1")
    .getOrCreate()
)
signed, key = Path("signed.dtl").read_bytes(), Path("signer.pem.pub").read_bytes()
Path("days").mkdir()
for day in "abc":
    Path(f"days/{day}.dtl").write_bytes(signed)
rows = read_folder(spark, "days", "ORDERS", key).collect()
undated = sum(row.due is None for row in rows)
print(len(rows), sum(row.qty for row in rows), undated, min(rows).status)

Path("days/c.dtl").write_bytes(signed.replace(b"|200|", b"|900|"))
try:
    print(read_folder(spark, "days", "ORDERS", key).count())
except PythonException as error:
    print("VerifyError" if "pipetab.VerifyError" in str(error) else error)
spark.stop()

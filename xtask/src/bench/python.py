"""Times the package beside pyarrow and orjson, best of five, and prints a table.

Arguments: the stem of a large DTL file and its CSV, and that of a smaller DTL file.
"""

import io
import subprocess
import sys
import time

import orjson
import pipetab
import pyarrow
import pyarrow.csv

large, small = sys.argv[1:]


def seconds(run):
    start = time.perf_counter()
    _result = run()  # Freeing it is not timed.
    return time.perf_counter() - start


def compare(job, ours, peer, theirs):
    a, b = map(min, zip(*((seconds(ours), seconds(theirs)) for _ in range(5))))
    print(f"| {job} | {a:.3f} | {peer} | {b:.3f} | {a / b:.2f} |")


def read_csv():
    return pyarrow.csv.read_csv(
        f"{large}.csv",
        parse_options=pyarrow.csv.ParseOptions(delimiter="|"),
        convert_options=pyarrow.csv.ConvertOptions(column_types=types),
    )


schema = pyarrow.RecordBatchReader.from_stream(pipetab.scan(f"{large}.dtl")).schema
types = {it.name: it.type for it in schema if "string" not in str(it.type)}
as_json = io.BytesIO()
pipetab.convert(f"{small}.dtl", as_json, "json")
as_json = as_json.getvalue()

print("| Job | Seconds | Peer | Seconds | Ratio |\n|---|--:|---|--:|--:|")
compare(
    "`pyarrow.table(scan(…))`",
    lambda: pyarrow.table(pipetab.scan(f"{large}.dtl")),
    "pyarrow",
    read_csv,
)
compare(
    "`pyarrow.table(load(…).tables[0])`",
    lambda: pyarrow.table(pipetab.load(f"{large}.dtl").tables[0]),
    "pyarrow",
    read_csv,
)
compare(
    "`load(…).tables[0].rows`, a tenth of the rows",
    lambda: pipetab.load(f"{small}.dtl").tables[0].rows,
    "orjson",
    lambda: orjson.loads(as_json),
)

# In a process of its own. `ru_maxrss` would start at the peak of this one.
SCAN = f"""
import pipetab
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before = peak()
rows = sum(1 for _ in pipetab.scan("{large}.dtl"))
print(f"\\n`scan` over {{rows:,}} rows adds {{(peak() - before) / 1024:.0f}} MiB.")
"""
sys.stdout.flush()
subprocess.run([sys.executable, "-c", SCAN], check=True)

sheet, rule = b"".join(b"[%d..%d),%d\n" % (n, n + 1, n) for n in range(400)), io.BytesIO()
pipetab.convert(b"if age,then fee\n" + sheet, rule, "dwd")
rule = pipetab.Rule.loads(rule.getvalue())
best = min(seconds(lambda: [rule.evaluate({"age": n}) for n in range(400)]) for _ in range(20))
print(f"\nOne `evaluate` on a rule of 400 rows takes {best / 400 * 1000:.3f} ms.")

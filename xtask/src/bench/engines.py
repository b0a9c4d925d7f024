"""Times CSV engines on one file. For each job on standard input, prints `engine seconds` of the fastest.

Arguments: the file, and a type letter for each column. Starting Python and importing the engine
are not timed, and the engines are told the types where the job allows.
"""

import functools
import os
import sys
import time

import duckdb
import polars
import pyarrow
import pyarrow.csv
import pyarrow.json
import pyarrow.parquet

path, letters = sys.argv[1:]
parquet, ndjson = (path.removesuffix("csv") + it for it in ("parquet", "ndjson"))
database = duckdb.connect(config={"autoinstall_known_extensions": False})
database.execute("SET enable_progress_bar = false")


def types(*of):
    by_letter = dict(zip("ifbts", of))
    return {f"field{at}": by_letter[letter] for at, letter in enumerate(letters)}


arrow_types = types(
    pyarrow.int64(), pyarrow.float64(), pyarrow.bool_(), pyarrow.timestamp("us", "UTC"), pyarrow.string()
)
polars_types = types(
    polars.Int64, polars.Float64, polars.Boolean, polars.Datetime("us", "UTC"), polars.String
)
duckdb_types = types("BIGINT", "DOUBLE", "BOOLEAN", "TIMESTAMP", "VARCHAR")
typed = f"read_csv('{path}', sep='|', header=true, auto_detect=false, columns={duckdb_types})"


def arrow_read():
    return pyarrow.csv.read_csv(
        path,
        parse_options=pyarrow.csv.ParseOptions(delimiter="|"),
        convert_options=pyarrow.csv.ConvertOptions(column_types=arrow_types),
    )


def arrow_write(table):
    pyarrow.csv.write_csv(table, os.devnull, pyarrow.csv.WriteOptions(delimiter="|"))


def polars_scan():
    return polars.scan_csv(path, separator="|", schema=polars_types)


def duckdb_copy(source, options):
    return lambda: database.execute(f"COPY (FROM {source}) TO '{os.devnull}' ({options}, USE_TMP_FILE false)")


JOBS = {
    "read": {
        "pyarrow": arrow_read,
        "DuckDB": lambda: database.execute(f"SELECT count(COLUMNS(*)) FROM {typed}").fetchall(),
        "Polars": lambda: polars.read_csv(path, separator="|", schema=polars_types),
    },
    # It only counts the rows that break the key and the range, and reads no other column.
    "constraints": {
        "DuckDB": lambda: database.execute(
            "SELECT count(*) - count(DISTINCT field0), count(*) FILTER (field2 NOT BETWEEN -5 AND 500)"
            f" FROM {typed}"
        ).fetchall(),
    },
    # The rows that differ from those of `NAME-ours.csv`, which is the least that a diff finds.
    "diff": {
        "DuckDB": lambda: database.execute(
            f"SELECT a, b FROM {typed} a FULL JOIN {typed.replace('.csv', '-ours.csv')} b"
            " ON a.field0 = b.field0 WHERE a IS DISTINCT FROM b"
        ).fetchall(),
    },
    "ndjson": {
        "DuckDB": duckdb_copy(typed, "FORMAT json"),
        "Polars": lambda: polars_scan().sink_ndjson(os.devnull),
    },
    # With Snappy, as pipetab writes it.
    "parquet": {
        "pyarrow": lambda: pyarrow.parquet.write_table(arrow_read(), os.devnull),
        "DuckDB": duckdb_copy(typed, "FORMAT parquet"),
        "Polars": lambda: polars_scan().sink_parquet(os.devnull, compression="snappy"),
    },
    # The same rows as Parquet, to text with bars between the cells.
    "from-parquet": {
        "pyarrow": lambda: arrow_write(pyarrow.parquet.read_table(parquet)),
        "DuckDB": duckdb_copy(f"read_parquet('{parquet}')", "FORMAT csv, DELIMITER '|'"),
        "Polars": lambda: polars.scan_parquet(parquet).sink_csv(os.devnull, separator="|"),
    },
    # DuckDB and Polars infer the types from a sample here, where pipetab reads every row.
    "from-ndjson": {
        "pyarrow": lambda: arrow_write(pyarrow.json.read_json(ndjson)),
        "DuckDB": duckdb_copy(f"read_ndjson('{ndjson}')", "FORMAT csv, DELIMITER '|'"),
        "Polars": lambda: polars.scan_ndjson(ndjson).sink_csv(os.devnull, separator="|"),
    },
    "infer": {
        "DuckDB": duckdb_copy(f"read_csv('{path}')", "FORMAT csv, DELIMITER '|'"),
        "Polars": lambda: polars.scan_csv(path, separator="|", try_parse_dates=True).sink_csv(os.devnull, separator="|"),
    },
}


def seconds(run):
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


@functools.cache
def contenders(job):
    """The engines that could be the fastest, which are the only ones worth running again."""
    times = {engine: min(seconds(run), seconds(run)) for engine, run in JOBS[job].items()}
    return [engine for engine in times if times[engine] < 1.5 * min(times.values())]


for job in map(str.strip, sys.stdin):
    best, engine = min((seconds(JOBS[job][engine]), engine) for engine in contenders(job))
    print(engine, best, flush=True)

"""peer_query.py ROUTE FILE QUERY RUNS: times one query on DuckDB.

The routes `cpp` and `parquet` start from a TsFile. For `parquet-files`, FILE is a glob of Parquet files.
"""

import json
import sys
import tempfile
import time

import duckdb
import pyarrow as pa
import tsfile

COLUMNS = ["site", "device", "counter", "power", "pressure", "state", "temperature"]


def stream(path, columns, device=None, range=None):
    """Apache's C++ reader, with the query's columns, device and times pushed by hand."""
    limits = {}
    if device:
        limits = {"tag_filter": tsfile.tag_eq("device", device), "start_time": range[0], "end_time": range[1]}
    reader = tsfile.TsFileReader(path)
    result = reader.query_table("readings", columns, batch_size=65536, **limits)
    first = result.read_arrow_batch()

    def batches():
        table = first
        while table is not None:
            yield from table.to_batches()
            table = result.read_arrow_batch()
        result.close()
        reader.close()

    return pa.RecordBatchReader.from_batches(first.schema, batches())


def through_cpp(database, path, query):
    device = query.get("device")
    database.register("batches", stream(path, query["columns"], device, query.get("range")))
    added = f", '{device}' as device" if device else ""
    return database.execute(f"with readings as (select *{added} from batches) {query['sql']}").to_arrow_table()


def main(route, path, query, runs):
    query = json.loads(query)
    database = duckdb.connect()
    if "threads" in query:
        database.execute(f"set threads = {query['threads']}")
    with tempfile.TemporaryDirectory() as folder:
        answer = lambda: through_cpp(database, path, query)
        if route == "parquet":
            database.register("batches", stream(path, COLUMNS))
            database.execute(f"copy batches to '{folder}/plant.parquet'")
            database.execute(f"create view readings as from '{folder}/plant.parquet'")
        if route == "parquet-files":
            database.execute("set parquet_metadata_cache = true")
            database.read_parquet(path).create_view("readings")
        if route != "cpp":
            answer = lambda: database.execute(query["sql"]).to_arrow_table()

        table = answer()
        seconds = []
        for _ in range(int(runs)):
            start = time.perf_counter()
            answer()
            seconds.append(time.perf_counter() - start)
    total = float(sum(table.columns[-1].to_pylist()))
    print(json.dumps({"seconds": min(seconds), "rows": table.num_rows, "sum": total}))


main(*sys.argv[1:])

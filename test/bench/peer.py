"""peer.py WORKLOAD FILE RUNS [OUTPUT]: times Apache's C++ library through its Arrow batch interface."""

import json
import pathlib
import sys
import time

import pyarrow as pa
import pyarrow.compute as pc
import tsfile

START = 1_700_000_000_000
TAGS = ["site", "device"]
FIELDS = ["counter", "power", "pressure", "state", "temperature"]


def scan(path, **query):
    reader = tsfile.TsFileReader(path)
    result = reader.query_table("readings", TAGS + FIELDS, batch_size=65536, **query)
    while (batch := result.read_arrow_batch()) is not None:
        yield batch
    result.close()
    reader.close()


def lookups(path):
    for device in range(0, 10_000, 500):
        tag = tsfile.tag_eq("device", f"d{device:05}")
        yield from scan(path, tag_filter=tag, start_time=START + 50_000, end_time=START + 149_999)


def write(batches, path):
    kinds = tsfile.TSDataType
    types = [kinds.INT64, kinds.DOUBLE, kinds.FLOAT, kinds.INT32, kinds.DOUBLE]
    columns = [tsfile.ColumnSchema(tag, kinds.STRING, tsfile.ColumnCategory.TAG) for tag in TAGS]
    columns += [tsfile.ColumnSchema(*field, tsfile.ColumnCategory.FIELD) for field in zip(FIELDS, types)]
    pathlib.Path(path).unlink(missing_ok=True)
    start = time.perf_counter()
    with tsfile.TsFileTableWriter(path, tsfile.TableSchema("readings", columns)) as writer:
        for batch in batches:
            writer.write_arrow_batch(batch)
    return time.perf_counter() - start


def main(workload, path, runs, output=None):
    if workload == "write":
        batches = list(scan(path))
        print(json.dumps({"seconds": min(write(batches, output) for _ in range(int(runs) + 1))}))
        return

    batches = {"table": scan, "lookup": lookups}[workload]
    rows = total = 0
    for batch in batches(path):
        rows += batch.num_rows
        total += sum(pc.sum(batch[name].cast(pa.float64())).as_py() for name in FIELDS)

    seconds = []
    for _ in range(int(runs)):
        start = time.perf_counter()
        for _ in batches(path):
            pass
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(seconds), "rows": rows, "sum": total}))


main(*sys.argv[1:])

"""dump.py FILE [FROM TO]: a version 4 file as ndjson, read by Apache's C++ library."""

import datetime
import json
import math
import sys

import pyarrow as pa
import tsfile


def plain(value):
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if isinstance(value, bytes):
        return "0x" + value.hex()
    return value.isoformat() if isinstance(value, datetime.date) else value


def show(row):
    print(json.dumps({name: plain(value) for name, value in row.items()}))


def whole_numbers(column):
    return column.cast(pa.int64()) if pa.types.is_timestamp(column.type) else column


def dump(rows, names, **more):
    while rows.next():
        cells = {name: rows.get_value_by_index(i + 2) for i, name in enumerate(names)}
        show({"time": rows.get_value_by_index(1), **more, **cells})
    rows.close()


def main(path, start=-(2**63), end=2**63 - 1):
    reader = tsfile.TsFileReader(path)
    tables = reader.get_all_table_schemas()
    for name, schema in tables.items():
        names = [column.get_column_name() for column in schema.get_columns()]
        batches = reader.query_table(name, names, int(start), int(end), batch_size=4096)
        while (batch := batches.read_arrow_batch()) is not None:
            columns = [whole_numbers(column).to_pylist() for column in batch.columns]
            for cells in zip(*columns):
                show(dict(zip(batch.schema.names, cells)))
    if tables:
        return
    for group in reader.get_timeseries_metadata().values():
        device = ".".join(group.segments)
        names = [series.measurement_name for series in group.timeseries]
        names = [name for name in names if name]
        dump(reader.query_timeseries(device, names, int(start), int(end)), names, device_name=device)


main(*sys.argv[1:])

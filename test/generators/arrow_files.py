"""arrow_files.py write FOLDER | compare A B: Arrow and Parquet files as pyarrow makes and reads them."""

import datetime
import decimal
import sys

import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as parquet

ROWS = 70_000


def cycle(values, kind):
    return pa.array([values[row % len(values)] for row in range(ROWS)], kind)


def write(folder):
    start = 1_700_000_000_000_000_001
    table = pa.table(
        {
            "time": pa.array(range(start, start + ROWS), pa.timestamp("ns", "UTC")),
            "name": cycle(["a", "温度", None, ""], pa.string()).dictionary_encode(),
            "flag": cycle([True, None, False], pa.bool_()),
            "small": cycle([-128, None, 5], pa.int8()),
            "count": cycle([2**32 - 1, None], pa.uint32()),
            "big": cycle([-(2**63), 2**63 - 1, None], pa.int64()),
            "single": cycle([2.2, None], pa.float32()),
            "double": cycle([0.0, -0.0, float("nan"), 0.1, None], pa.float64()),
            "text": cycle(["\ufeffx", None, "y" * 40], pa.large_string()),
            "bytes": cycle([b"\0\xff", b"", None], pa.binary()),
            "day": cycle([datetime.date(1901, 2, 3), None], pa.date32()),
        }
    )
    parquet.write_table(table, f"{folder}/snappy.parquet", row_group_size=30_000)
    for codec in ["zstd", "gzip", "lz4", "brotli"]:
        parquet.write_table(table, f"{folder}/{codec}.parquet", compression=codec, data_page_version="2.0")
    parquet.write_table(table, f"{folder}/int96.parquet", use_deprecated_int96_timestamps=True)
    for codec in ["lz4", "zstd", "uncompressed"]:
        feather.write_feather(table, f"{folder}/{codec}.feather", compression=codec)
    with pa.ipc.new_stream(f"{folder}/stream.arrows", table.schema) as writer:
        writer.write_table(table, max_chunksize=9_999)

    nested = {
        "price": cycle([decimal.Decimal("-12345678901234567890.123"), None], pa.decimal128(25, 3)),
        "list": cycle([[1, None], [], None], pa.list_(pa.int64())),
        "pair": cycle([{"x": -0.0, "y": "a"}, None], pa.struct({"x": pa.float64(), "y": pa.string()})),
    }
    parquet.write_table(pa.table(nested), f"{folder}/nested.parquet")


def read(path):
    return parquet.read_table(path) if path.endswith(".parquet") else feather.read_table(path)


def cells(column):
    plain = column.cast(pa.int64()) if pa.types.is_timestamp(column.type) else column
    return repr(plain.to_pylist())


def compare(first, second):
    a, b = read(first), read(second)
    assert a.column_names == b.column_names, (a.column_names, b.column_names)
    for name in a.column_names:
        assert cells(a[name]) == cells(b[name]), name
    print(b.num_rows, [field.name for field in b.schema if (field.metadata or {}).get(b"category") == b"TAG"])


{"write": write, "compare": compare}[sys.argv[1]](*sys.argv[2:])

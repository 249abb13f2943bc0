"""everyday_data.py PLANT FLEET FOLDER: writes both as Parquet, and plant cut by time in both formats."""

import sys
from pathlib import Path

import duckdb
import pyarrow as pa
import tsfile
from tsfile import ColumnCategory, ColumnSchema, TSDataType

TAGS = ["site", "device"]
FIELDS = {"counter": "INT64", "power": "DOUBLE", "pressure": "FLOAT", "state": "INT32", "temperature": "DOUBLE"}
START = 1_700_000_000_000
PARTS = 200
PART_MS = 200_000


def read(path):
    reader = tsfile.TsFileReader(path)
    result = reader.query_table("readings", [*TAGS, *FIELDS], batch_size=65536)
    rows = pa.concat_tables(iter(result.read_arrow_batch, None))
    return rows.set_column(0, "time", rows["time"].cast(pa.int64()))


def write_parquet(rows, path):
    path.parent.mkdir(exist_ok=True)
    duckdb.from_arrow(rows).write_parquet(str(path))


def write_tsfile(rows, path):
    path.parent.mkdir(exist_ok=True)
    columns = [ColumnSchema(tag, TSDataType.STRING, ColumnCategory.TAG) for tag in TAGS]
    columns += [ColumnSchema(name, TSDataType[kind], ColumnCategory.FIELD) for name, kind in FIELDS.items()]
    with tsfile.TsFileTableWriter(str(path), tsfile.TableSchema("readings", columns)) as writer:
        writer.write_arrow_batch(rows.combine_chunks().to_batches()[0])


def main(plant, fleet, folder):
    folder = Path(folder)
    write_parquet(read(fleet), folder / "fleet" / "all.parquet")
    rows = read(plant)
    write_parquet(rows, folder / "plant" / "all.parquet")
    for index in range(PARTS):
        query = f"from rows where (time - {START}) // {PART_MS} = {index} order by site, device, time"
        part = duckdb.execute(query).to_arrow_table()
        write_parquet(part, folder / "days" / f"{index:03}.parquet")
        write_tsfile(part, folder / "days-tsfile" / f"{index:03}.tsfile")


main(*sys.argv[1:])

"""peer_iotdb.py write|read URL TABLE ROWS: Apache's Python client, by numpy tablets and todf()."""

import json
import sys
import time

import numpy as np
from iotdb.table_session import TableSession, TableSessionConfig
from iotdb.utils.IoTDBConstants import TSDataType as Type
from iotdb.utils.NumpyTablet import NumpyTablet
from iotdb.utils.Tablet import ColumnType

DEVICE_ROWS = 20_000
START = 1_700_000_000_000
# At the server's default of a minute, a slow read can end early and without an error.
TIMEOUT_MS = 3_600_000
FIELDS = {"a": Type.FLOAT, "b": Type.DOUBLE, "c": Type.DOUBLE, "d": Type.INT64, "e": Type.INT32}

work, url, table, count = sys.argv[1:]
session = TableSession(TableSessionConfig(node_urls=[url], database="bench", enable_redirection=False))

steps = np.arange(DEVICE_ROWS)
values = steps * 7919 % 1000


def tablet_of(index):
    tags = [np.full(DEVICE_ROWS, f"n{n}", dtype=object) for n in (index // 100, index % 100)]
    return NumpyTablet(
        table,
        ["site", "device", *FIELDS],
        [Type.STRING] * 2 + list(FIELDS.values()),
        tags + [values.astype(kind.np_dtype()) for kind in FIELDS.values()],
        (START + 1000 * steps).astype(Type.INT64.np_dtype()),
        column_types=[ColumnType.TAG] * 2 + [ColumnType.FIELD] * len(FIELDS),
    )


tablets = [tablet_of(i) for i in range(int(count) // DEVICE_ROWS)] if work == "write" else []

start, cpu_start = time.perf_counter(), time.process_time()
if work == "write":
    for tablet in tablets:
        session.insert(tablet)
else:
    frame = session.execute_query_statement(f"select * from {table}", TIMEOUT_MS).todf()
figure = {"seconds": time.perf_counter() - start, "cpuSeconds": time.process_time() - cpu_start}

if work == "write":
    figure.update(rows=len(tablets) * DEVICE_ROWS, sum=int(values.sum()) * len(FIELDS) * len(tablets))
else:
    figure.update(rows=len(frame), sum=sum(int(frame[name].astype("int64").sum()) for name in FIELDS))
print(json.dumps(figure))
session.close()

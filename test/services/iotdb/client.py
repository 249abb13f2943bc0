"""Runs statements with Apache's Python client.

Standard input is JSON: {"url", "database", "statements"} and, for TLS, "certificate".
Standard output is JSON: the rows of each SELECT. A value is null or text; a float is its repr.
"""

import json
import sys

import pandas
from iotdb.table_session import TableSession, TableSessionConfig
from iotdb.utils.IoTDBConstants import TSDataType


def text_of(field):
    if field.value is None or field.value is pandas.NA:
        return None
    kind = field.get_data_type()
    if kind == TSDataType.BLOB:
        return bytes(field.value).hex()
    if kind in (TSDataType.FLOAT, TSDataType.DOUBLE):
        return repr(float(field.value))
    if kind == TSDataType.DATE:
        return field.get_date_value().isoformat()
    if kind == TSDataType.BOOLEAN:
        return str(bool(field.value)).lower()
    if isinstance(field.value, (bytes, memoryview)):
        return bytes(field.value).decode()
    return str(field.value)


def rows_of(session, sql):
    rows = []
    # A suite may have given the server a short time limit.
    with session.execute_query_statement(sql, timeout_in_ms=60_000) as result:
        while result.has_next():
            rows.append([text_of(field) for field in result.next().get_fields()])
    return rows


request = json.load(sys.stdin)
config = TableSessionConfig(
    node_urls=[request["url"]],
    database=request.get("database"),
    time_zone="UTC",
    enable_redirection=False,
    use_ssl="certificate" in request,
    ca_certs=request.get("certificate"),
)
session = TableSession(config)
results = []
for statement in request["statements"]:
    if statement.lower().startswith("select"):
        results.append(rows_of(session, statement))
    else:
        session.execute_non_query_statement(statement)
session.close()
json.dump(results, sys.stdout)

// A table on an IoTDB server. Each use has a connection of its own, so nothing outlives an action.
import { TsFileError } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { quoteName } from "@tsfile-js/core/internal/text";
import { connectIoTDB, type IoTDBClient } from "@tsfile-js/core/iotdb";
import { type Field, type RecordBatch, Schema } from "apache-arrow";
import { columnsTestedBy } from "@tsfile-js/core/internal/tasks";
import type { ScanRequest, TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { secondField, storedTypeOf } from "./columns.js";
import { conditionOf } from "./condition.js";
import { onlyField, warnOfEmptyRows } from "./only-field.js";
import { type IoTDBTable, iotdbTableOf } from "./options.js";
import { type RemoteTable, selectFrom } from "./select.js";
import { remoteSummary } from "./summary.js";
import { splitByTime } from "./time-ranges.js";

export async function iotdbSource(read: Read, signal: AbortSignal): Promise<TableSource> {
  const table = iotdbTableOf(read);
  if (read.paths) throw new TsFileError("INVALID_OPTION", "An IoTDB table takes no path.");
  const { schema, timePrecision } = await withClient(table, signal, async (client) => ({
    schema: await client.describe(table.name, { signal }),
    timePrecision: client.timePrecision,
  }));
  const { fields } = schema;
  const remote: RemoteTable = {
    ...{ name: table.name, fields, timePrecision },
    description: `iotdb ${table.access.database}.${table.name}`,
    scan: (sql, signal) => scan(table, sql, signal),
  };

  function queryFor(request: ScanRequest): { sql: string; names: string[]; only?: Field } {
    // SQL needs a column even to count rows.
    const columns = request.columns.length > 0 ? request.columns : fields.slice(0, 1);
    const names = columns.map(({ name }) => name);
    const read = [...names, ...(request.filter ? columnsTestedBy(request.filter) : [])];
    const only = onlyField(read, fields);
    if (only && !names.includes(only.name)) names.push(only.name);
    const second = secondField(read, fields);
    const unused = second ? [`${quoteName(second.name)} IS NULL`] : [];
    return { sql: selectFrom(remote, [...names.map(quoteName), ...unused], request), names, only };
  }

  return {
    description: remote.description,
    accepts: (filter) => conditionOf(filter, fields) !== undefined,
    acceptsOffset: true,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    statementFor: (request) => queryFor(request).sql,
    async *scan(request, signal) {
      // Some servers answer LIMIT 0 with every row.
      if (request.limit === 0) return;
      const wanted = new Schema([...request.columns]);
      const { sql, names, only } = queryFor(request);
      for await (const batch of remote.scan(sql, signal)) {
        checkTypes(batch, wanted, remote);
        if (only && batch.data.children[names.indexOf(only.name)].nullCount > 0) {
          warnOfEmptyRows(remote, only, signal);
        }
        yield batchOf(wanted, batch.data.children.slice(0, wanted.fields.length), batch.numRows);
      }
    },
    reduced: (summary) => remoteSummary(remote, summary),
    split: splitByTime(remote),
  };
}

export async function withClient<Result>(
  { access }: IoTDBTable,
  signal: AbortSignal,
  work: (client: IoTDBClient) => Promise<Result>,
): Promise<Result> {
  const client = await connectIoTDB({ ...access, signal });
  try {
    return await work(client);
  } finally {
    await client.close();
  }
}

async function* scan(
  { access }: IoTDBTable,
  sql: string,
  signal: AbortSignal,
): AsyncGenerator<RecordBatch> {
  const client = await connectIoTDB({ ...access, signal });
  try {
    yield* client.scan(sql, { signal });
  } finally {
    await client.close();
  }
}

function checkTypes({ schema }: RecordBatch, wanted: Schema, table: RemoteTable): void {
  const changed = wanted.fields.find(
    (field, i) => storedTypeOf(field) !== storedTypeOf(schema.fields[i]),
  );
  if (!changed) return;
  const message = `The column \`${changed.name}\` of ${table.description} changed its type during the query.`;
  throw new TsFileError("SCHEMA_CONFLICT", message);
}

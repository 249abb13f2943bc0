// A server for the faults that a real IoTDB cannot be made to show.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { writeCall } from "../../dist/iotdb/wire/thrift.js";

export const OK = { 1: 200 };

export function int32s(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeInt32BE(value, 4 * i));
  return bytes;
}

/** A block of these columns, each an encoding and its bytes, with a repeated time. */
export function blockOf(rows, ...columns) {
  const time = Buffer.concat([Buffer.of(2, 0), int32s(0, 0)]);
  const head = [int32s(columns.length), Buffer.alloc(columns.length), int32s(rows)];
  const encodings = Buffer.of(4, ...columns.map(([encoding]) => encoding));
  return Buffer.concat([...head, encodings, time, ...columns.map(([, bytes]) => bytes)]);
}

export function textColumn(...texts) {
  const cells = texts.flatMap((text) => [int32s(Buffer.byteLength(text)), Buffer.from(text)]);
  return [3, Buffer.concat([Buffer.of(0), ...cells])];
}

export function resultOf(types, blocks, hasMore = false) {
  const positions = types.map((_, i) => i);
  return {
    1: OK,
    2: 1n,
    3: positions.map(String),
    6: types,
    13: blocks,
    14: hasMore,
    16: true,
    17: positions,
  };
}

const DESCRIPTION = blockOf(
  2,
  textColumn("time", "v"),
  textColumn("TIMESTAMP", "DOUBLE"),
  textColumn("TIME", "FIELD"),
);

const USUAL = {
  getProperties: () => ({ 3: "ms" }),
  openSession: () => ({ 1: OK, 3: 1n }),
  requestStatementId: () => 1n,
  executeStatementV2: () => resultOf(["TEXT", "TEXT", "TEXT"], [DESCRIPTION]),
  closeOperation: () => OK,
};

/** A handler gives the call's result, or undefined to do without the usual reply. Returns the URL. */
export async function fakeServer(handlers) {
  const sockets = new Set<import("node:net").Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.on("error", () => undefined));
    let request = Buffer.alloc(0);
    socket.on("data", (bytes: Buffer) => {
      request = Buffer.concat([request, bytes]);
      if (request.length < 4 + request.readInt32BE(0)) return;
      const end = 12 + request.readInt32BE(8);
      const [method, sequence] = [request.toString("utf8", 12, end), request.readInt32BE(end)];
      request = Buffer.alloc(0);
      const result = { ...USUAL, ...handlers }[method](socket);
      if (result === undefined) return;
      const reply = writeCall(method, sequence, { 0: result });
      reply[7] = 2;
      socket.write(reply);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${server.address().port}`;
}

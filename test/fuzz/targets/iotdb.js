// A server's reply to a query, from the socket's bytes to batches. No socket is opened.
import { batchesOf } from "../../../packages/core/dist/iotdb/rows/to-batches.js";
import { Session } from "../../../packages/core/dist/iotdb/sessions/session.js";
import { FrameSplitter } from "../../../packages/core/dist/iotdb/wire/frames.js";
import { readReply, writeCall } from "../../../packages/core/dist/iotdb/wire/thrift.js";
import { damageBytes, int32Of } from "../damage-bytes.js";
import { readRows } from "../read-rows.js";

/**
 * @import { Connection } from "../../../packages/core/dist/iotdb/wire/connection.js"
 * @import { Random } from "../random.js"
 * @import { Target } from "../targets.js"
 */

const ROWS = 5;
const [REPEATED, DICTIONARY] = [4, 5];
const WAIT = { timeout: 1000 };

const INT64 = Buffer.concat([int32Of(400), int32Of(7)]);

/** Each type's plain encoding, and a value in it. */
const TYPES = {
  BOOLEAN: { encoding: 0, value: Buffer.of(0xa0) },
  INT32: { encoding: 1, value: int32Of(7) },
  DATE: { encoding: 1, value: int32Of(20_240_229) },
  INT64: { encoding: 2, value: INT64 },
  DOUBLE: { encoding: 2, value: INT64 },
  TEXT: { encoding: 3, value: Buffer.concat([int32Of(3), Buffer.from("aé")]) },
  BLOB: { encoding: 3, value: int32Of(0) },
};

export const tsBlock = () =>
  targetOf((types, block, random) => frameOf(replyOf(types, damageBytes(block, random))));

export const thrift = () =>
  targetOf((types, block, random) => {
    const reply = replyOf(types, block);
    // Damage to a frame's size keeps the rest from being read, so it is the rarer kind.
    if (random.oneIn(10)) return damageBytes(frameOf(reply), random);
    return frameOf(damageBytes(reply, random));
  });

/**
 * @param {(types: string[], block: Buffer, random: Random) => Buffer} damage
 * @returns {Target}
 */
function targetOf(damage) {
  return {
    isBare: true,
    next(random) {
      const types = Array.from({ length: 1 + random.below(4) }, () =>
        random.pick(Object.keys(TYPES)),
      );
      const bytes = damage(types, blockOf(types, random), random);
      return { about: `a reply of ${types.join(", ")}`, run: () => query(bytes, random) };
    },
  };
}

/**
 * @param {Buffer} bytes
 * @param {Random} random
 */
async function query(bytes, random) {
  const splitter = new FrameSplitter("server", 2 ** 29);
  const cut = random.below(bytes.length);
  const frame = splitter.add(bytes.subarray(0, cut)) ?? splitter.add(bytes.subarray(cut));
  // The client would wait for the rest, until its time limit.
  if (!frame) return;

  /** @type {Pick<Connection, "server" | "call" | "reading" | "end">} */
  const connection = {
    server: "server",
    call: async (method, _, __, read) => read(readReply(frame, method, 1)),
    reading: (read) => read(),
    end: () => undefined,
  };
  const session = new Session(/** @type {Connection} */ (connection), "root", undefined);
  await readRows(batchesOf(session, await session.execute("select", WAIT), "long", WAIT));
}

/**
 * @param {string[]} types
 * @param {Buffer} block
 */
function replyOf(types, block) {
  const positions = [...types.keys()];
  const status = { 1: 302, 2: "done", 3: [{ 1: 200 }] };
  const result = {
    ...{ 1: status, 2: 1n, 3: positions.map(String), 6: types, 9: new Map([["a", "b"]]) },
    ...{ 13: [block, block], 14: false, 16: true, 17: positions },
  };
  const reply = writeCall("executeStatementV2", 1, { 0: result }).subarray(4);
  // One byte tells a reply from a call.
  reply[3] = 2;
  return reply;
}

/** @param {Uint8Array} body */
function frameOf(body) {
  return Buffer.concat([int32Of(body.length), body]);
}

/**
 * @param {string[]} types
 * @param {Random} random
 */
function blockOf(types, random) {
  const columns = ["INT64", ...types].map((type) => columnOf(type, random));
  return Buffer.concat([
    int32Of(types.length),
    Buffer.alloc(types.length),
    int32Of(ROWS),
    Buffer.from(columns.map(({ encoding }) => encoding)),
    ...columns.flatMap(({ pieces }) => pieces),
  ]);
}

/**
 * @param {string} type
 * @param {Random} random
 */
function columnOf(type, random) {
  const inner = TYPES[type].encoding;
  const encoding = random.pick([inner, REPEATED, DICTIONARY]);
  if (encoding === inner) return { encoding, pieces: plainOf(type, ROWS, random) };
  if (encoding === REPEATED) {
    return { encoding, pieces: [Buffer.of(inner), ...plainOf(type, 1, random)] };
  }
  const picks = Array.from({ length: ROWS }, () => int32Of(random.below(2)));
  return {
    encoding,
    pieces: [Buffer.of(inner), int32Of(2), ...plainOf(type, 2, random), int32Of(ROWS), ...picks],
  };
}

/**
 * @param {string} type
 * @param {number} rows
 * @param {Random} random
 * @returns {Buffer[]}
 */
function plainOf(type, rows, random) {
  const startsWithNull = random.oneIn(2);
  const nulls = startsWithNull ? Buffer.of(1, 0x80) : Buffer.of(0);
  const count = type === "BOOLEAN" ? 1 : rows - Number(startsWithNull);
  return [nulls, ...Array(count).fill(TYPES[type].value)];
}

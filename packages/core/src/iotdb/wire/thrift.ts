// Thrift's binary protocol, as far as IoTDB's calls need it. A field is known by its number.
import { Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { ByteWriter } from "../../base/bytes/byte-writer.js";
import { DataFault } from "../../base/errors.js";

const TYPES = {
  ...{ stop: 0, bool: 2, i8: 3, double: 4, i16: 6, i32: 8, i64: 10 },
  ...{ binary: 11, struct: 12, map: 13, set: 14, list: 15 },
} as const;

const CALL = 0x80010001 | 0;
const REPLY = 0x80010002 | 0;
const EXCEPTION = 0x80010003 | 0;
const MAX_DEPTH = 32;

/** A number is an i32, a bigint an i64, and an Int8Array a list of i8. No list is empty. */
export type Argument =
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Int8Array
  | Argument[]
  | Map<string, string>
  | Arguments;

export interface Arguments {
  readonly [id: number]: Argument;
}

/** A map is a list of its keys and values in turn. */
type Value = boolean | number | bigint | Uint8Array | Value[] | Struct;

/** A whole frame, with its size in front. */
export function writeCall(method: string, sequence: number, args: Arguments): Uint8Array {
  const out = new ByteWriter();
  out.int32(0);
  out.int32(CALL);
  out.binary(method);
  out.int32(sequence);
  writeValue(out, args);
  const frame = out.written();
  new DataView(frame.buffer).setInt32(0, frame.length - 4);
  return frame;
}

function typeOf(value: Argument): number {
  if (typeof value === "boolean") return TYPES.bool;
  if (typeof value === "number") return TYPES.i32;
  if (typeof value === "bigint") return TYPES.i64;
  if (typeof value === "string" || value instanceof Uint8Array) return TYPES.binary;
  if (Array.isArray(value) || value instanceof Int8Array) return TYPES.list;
  return value instanceof Map ? TYPES.map : TYPES.struct;
}

function writeValue(out: ByteWriter, value: Argument): void {
  if (typeof value === "boolean") {
    out.byte(Number(value));
  } else if (typeof value === "number") {
    out.int32(value);
  } else if (typeof value === "bigint") {
    out.int64(value);
  } else if (typeof value === "string" || value instanceof Uint8Array) {
    out.binary(value);
  } else if (value instanceof Int8Array) {
    out.byte(TYPES.i8);
    out.binary(Uint8Array.from(value));
  } else if (Array.isArray(value)) {
    out.byte(typeOf(value[0]));
    out.int32(value.length);
    for (const item of value) writeValue(out, item);
  } else if (value instanceof Map) {
    out.append(Uint8Array.of(TYPES.binary, TYPES.binary));
    out.int32(value.size);
    for (const text of [...value].flat()) out.binary(text);
  } else {
    for (const id of Object.keys(value).map(Number)) {
      out.append(Uint8Array.of(typeOf(value[id]), id >> 8, id));
      writeValue(out, value[id]);
    }
    out.byte(TYPES.stop);
  }
}

/** The result is field 0 of what this gives. It throws a `DataFault`. */
export function readReply(frame: Uint8Array, method: string, sequence: number): Struct {
  const reader = new ByteReader(new Block(0, frame));
  const kind = reader.int32();
  if (kind !== REPLY && kind !== EXCEPTION)
    throw new DataFault("it is not in Thrift's binary protocol");
  if (reader.text(reader.int32()) !== method || reader.int32() !== sequence) {
    throw new DataFault("it answers another call");
  }
  const body = readStruct(reader, 0);
  if (kind === EXCEPTION) throw new DataFault(`it reports a failure: ${body.text(1) ?? "unknown"}`);
  return body;
}

function readStruct(reader: ByteReader, depth: number): Struct {
  const fields = new Map<number, Value>();
  for (let type = reader.byte(); type !== TYPES.stop; type = reader.byte()) {
    fields.set(reader.int16(), readValue(reader, type, depth + 1));
  }
  return new Struct(fields);
}

function readValue(reader: ByteReader, type: number, depth: number): Value {
  if (depth > MAX_DEPTH) throw new DataFault("it is nested too deeply");
  switch (type) {
    case TYPES.bool:
      return reader.byte() !== 0;
    case TYPES.i8:
      return reader.byte();
    case TYPES.double:
      return reader.float64();
    case TYPES.i16:
      return reader.int16();
    case TYPES.i32:
      return reader.int32();
    case TYPES.i64:
      return reader.int64();
    case TYPES.binary:
      return reader.take(reader.int32());
    case TYPES.struct:
      return readStruct(reader, depth);
    case TYPES.map:
    case TYPES.set:
    case TYPES.list: {
      const types = reader.take(type === TYPES.map ? 2 : 1);
      const length = reader.count(reader.int32(), types.length) * types.length;
      return Array.from({ length }, (_, i) =>
        readValue(reader, types[i % types.length], depth + 1),
      );
    }
    default:
      throw new DataFault(`it has a value of the unknown type ${type}`);
  }
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

const isBytes = (value: Value): value is Uint8Array => value instanceof Uint8Array;
const isNumber = (value: Value): value is number => typeof value === "number";
const isStruct = (value: Value): value is Struct => value instanceof Struct;

/** A reply's fields. One of another type is a `DataFault`, and a list that is absent is empty. */
export class Struct {
  readonly #fields: ReadonlyMap<number, Value>;

  constructor(fields: ReadonlyMap<number, Value>) {
    this.#fields = fields;
  }

  has(id: number): boolean {
    return this.#fields.has(id);
  }

  flag(id: number): boolean | undefined {
    return this.#optional(id, (value) => typeof value === "boolean");
  }

  int32(id: number): number {
    return this.#optional(id, isNumber) ?? missing(id);
  }

  int64(id: number): bigint {
    return this.#optional(id, (value) => typeof value === "bigint") ?? missing(id);
  }

  text(id: number): string | undefined {
    const bytes = this.#optional(id, isBytes);
    return bytes && utf8.decode(bytes);
  }

  struct(id: number): Struct {
    return this.#optional(id, isStruct) ?? missing(id);
  }

  numbers(id: number): number[] {
    return this.#list(id, isNumber);
  }

  binaries(id: number): Uint8Array[] {
    return this.#list(id, isBytes);
  }

  texts(id: number): string[] {
    return this.binaries(id).map((bytes) => utf8.decode(bytes));
  }

  structs(id: number): Struct[] {
    return this.#list(id, isStruct);
  }

  #list<Item extends Value>(id: number, is: (value: Value) => value is Item): Item[] {
    const isList = (value: Value): value is Item[] => Array.isArray(value) && value.every(is);
    return this.#optional(id, isList) ?? [];
  }

  #optional<Kind extends Value>(id: number, is: (value: Value) => value is Kind): Kind | undefined {
    const value = this.#fields.get(id);
    if (value === undefined || is(value)) return value;
    throw new DataFault(`its field ${id} has the wrong type`);
  }
}

function missing(id: number): never {
  throw new DataFault(`it lacks the field ${id}`);
}

/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
import { TsFileError } from "@tsfile-js/core";
import { unscaledAt } from "@tsfile-js/core/internal/arrow";
import {
  formatDate,
  formatDecimal,
  formatFloat32,
  formatFloat64,
  formatHex,
  formatTimeOfDay,
  formatLocalTimestamp,
  formatTimestamp,
} from "@tsfile-js/core/internal/text";
import { MILLISECONDS_PER_DAY, NANOS_PER_UNIT, type Zone } from "@tsfile-js/core/internal/time";
import { DateUnit, Precision, Type, util } from "apache-arrow";
import { durationReader, intervalReader } from "./intervals.js";
import { fromData } from "./plain-values.js";
import type * as Arrow from "apache-arrow";

/** The text of one column's cell in a given row. */
export type CellReader = (row: number) => string;

/** How an output format writes values other than numbers and booleans. */
export interface CellStyle {
  readonly null: string;
  /** The user's own text, which may hold anything. */
  readonly text: (text: string) => string;
  /** Plain ASCII that we made: dates, hex, NaN. */
  readonly word: (word: string) => string;
  /** A list, struct or map, given as JSON. */
  readonly nested: (json: string) => string;
  /** The zone whose clocks show timestamps. Default: UTC. */
  readonly zone?: Zone | undefined;
}

export const JSON_STYLE: CellStyle = {
  null: "null",
  text: (text) => JSON.stringify(text),
  word: (word) => `"${word}"`,
  nested: (json) => json,
};

/**
 * Reads cells straight from Arrow's buffers, since Arrow's own getters round timestamps and
 * decimals. In a sliced `Data`, only the bitmaps still need its offset.
 */
export function cellReader(data: Arrow.Data, style: CellStyle): CellReader {
  if (data.typeId === Type.Null) return () => style.null;
  const read = valueReader(data, style);
  if (data.nullCount === 0) return read;
  const { nullBitmap, offset } = data;
  return (row) => (isSet(nullBitmap, offset + row) ? read(row) : style.null);
}

function isSet(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >> 3] & (1 << (index & 7))) !== 0;
}

function valueReader(data: Arrow.Data, style: CellStyle): CellReader {
  const inner = { ...JSON_STYLE, zone: style.zone };
  switch (data.typeId) {
    case Type.Bool:
      return (row) => String(isSet(data.values as Uint8Array, data.offset + row));
    case Type.Int:
      return integerReader(data as Arrow.Data<Arrow.Int>);
    case Type.Float:
      return floatReader(data as Arrow.Data<Arrow.Float>, style);
    case Type.Decimal:
      return decimalReader(data as Arrow.Data<Arrow.Decimal>);
    case Type.Utf8:
    case Type.LargeUtf8:
      return textReader(data, style);
    case Type.Utf8View:
    case Type.BinaryView: {
      const values = fromData(data) as (string | Uint8Array)[];
      return (row) => {
        const value = values[row];
        return typeof value === "string" ? style.text(value) : style.word(formatHex(value));
      };
    }
    case Type.Dictionary:
      return dictionaryReader(data as Arrow.Data<Arrow.Dictionary<Arrow.DataType>>, style);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
      return styled(listReader(data, inner), style.nested);
    case Type.Struct:
      return styled(structReader(data as Arrow.Data<Arrow.Struct>, inner), style.nested);
    case Type.Map:
      return styled(mapReader(data, inner), style.nested);
    default:
      return styled(wordReader(data, style), style.word);
  }
}

function styled(read: CellReader, spell: (text: string) => string): CellReader {
  return (row) => spell(read(row));
}

function wordReader(data: Arrow.Data, { zone }: CellStyle): CellReader {
  const values = data.values as ArrayLike<number | bigint>;
  switch (data.typeId) {
    case Type.Binary:
    case Type.LargeBinary:
    case Type.FixedSizeBinary: {
      const bytes = data.values as Uint8Array;
      const startOf = startsOf(data);
      return (row) => formatHex(bytes.subarray(startOf(row), startOf(row + 1)));
    }
    case Type.Date: {
      const perDay = (data.type as Arrow.Date_).unit === DateUnit.DAY ? 1 : MILLISECONDS_PER_DAY;
      return (row) => formatDate(Math.floor(Number(values[row]) / perDay));
    }
    case Type.Timestamp: {
      const nanosPerUnit = Number(NANOS_PER_UNIT[(data.type as Arrow.Timestamp).unit]);
      if (zone && zone.fixed !== 0) {
        return (row) => formatLocalTimestamp(BigInt(values[row]), nanosPerUnit, zone);
      }
      return (row) => formatTimestamp(BigInt(values[row]), nanosPerUnit);
    }
    case Type.Time: {
      const nanosPerUnit = Number(NANOS_PER_UNIT[(data.type as Arrow.Time).unit]);
      return (row) => formatTimeOfDay(Number(values[row]), nanosPerUnit);
    }
    case Type.Duration:
      return durationReader(data as Arrow.Data<Arrow.Duration>);
    case Type.Interval:
      return intervalReader(data as Arrow.Data<Arrow.Interval>);
    default:
      throw new TsFileError(
        "UNSUPPORTED",
        `Arrow's ${Type[data.typeId]} type has no text form. Cast the column, or use --format arrow.`,
      );
  }
}

/** Where each row's bytes or elements start. They end where the next row's start. */
function startsOf({ valueOffsets, stride }: Arrow.Data): (row: number) => number {
  const offsets = valueOffsets as ArrayLike<number | bigint> | undefined;
  return offsets ? (row) => Number(offsets[row]) : (row) => row * stride;
}

function integerReader({ values }: Arrow.Data<Arrow.Int>): CellReader {
  return (row) => values[row].toString();
}

function floatReader({ type, values }: Arrow.Data<Arrow.Float>, style: CellStyle): CellReader {
  const format = type.precision === Precision.DOUBLE ? formatFloat64 : formatFloat32;
  const numbers =
    type.precision === Precision.HALF
      ? Float32Array.from(values, (bits) => util.uint16ToFloat64(bits))
      : values;
  return (row) => {
    const value = numbers[row];
    return Number.isFinite(value) ? format(value) : style.word(String(value));
  };
}

function decimalReader(data: Arrow.Data<Arrow.Decimal>): CellReader {
  return (row) => formatDecimal(unscaledAt(data, row), data.type.scale);
}

function textReader(data: Arrow.Data, style: CellStyle): CellReader {
  const { buffer, byteOffset, byteLength } = data.values as Uint8Array;
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const startOf = startsOf(data);
  return (row) => style.text(bytes.toString("utf8", startOf(row), startOf(row + 1)));
}

/**
 * Formats only the entries in use, each once, since a dictionary may be far larger than a batch.
 */
function dictionaryReader(
  data: Arrow.Data<Arrow.Dictionary<Arrow.DataType>>,
  style: CellStyle,
): CellReader {
  const keys = data.values as ArrayLike<number | bigint>;
  const chunks = (data.dictionary?.data ?? []) as readonly Arrow.Data[];
  const readers: (CellReader | undefined)[] = [];
  const spelled = new Map<number, string>();

  function spell(key: number): string {
    let chunk = 0;
    let index = key;
    while (index >= chunks[chunk].length) index -= chunks[chunk++].length;
    const read = (readers[chunk] ??= cellReader(chunks[chunk], style));
    const text = read(index);
    spelled.set(key, text);
    return text;
  }

  return (row) => {
    const key = Number(keys[row]);
    return spelled.get(key) ?? spell(key);
  };
}

function listReader(data: Arrow.Data, style: CellStyle): CellReader {
  const join = elementJoiner(data, cellReader(data.children[0], style));
  return (row) => `[${join(row)}]`;
}

function structReader({ type, children }: Arrow.Data<Arrow.Struct>, style: CellStyle): CellReader {
  const members = children.map((child, index): CellReader => {
    const name = JSON.stringify(type.children[index].name);
    const read = cellReader(child, style);
    return (row) => `${name}:${read(row)}`;
  });
  return (row) => `{${members.map((read) => read(row)).join(",")}}`;
}

function mapReader(data: Arrow.Data, style: CellStyle): CellReader {
  const entries = data.children[0];
  const [readKey, readValue] = entries.children.map((child) => cellReader(child, style));
  const join = elementJoiner(data, (entry) => {
    // JSON's keys can only be strings.
    const key = readKey(entry);
    return `${key.startsWith('"') ? key : JSON.stringify(key)}:${readValue(entry)}`;
  });
  return (row) => `{${join(row)}}`;
}

function elementJoiner(data: Arrow.Data, readElement: CellReader): CellReader {
  const startOf = startsOf(data);
  return (row) => {
    const elements: string[] = [];
    const end = startOf(row + 1);
    for (let index = startOf(row); index < end; index++) elements.push(readElement(index));
    return elements.join(",");
  };
}

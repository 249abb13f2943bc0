/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
// Arrow's numbers as doubles, which is what charts are drawn from.
import {
  type Data,
  type DataType,
  type Decimal,
  type Float,
  makeData,
  Precision,
  Type,
  util,
} from "apache-arrow";
import { unpackBits, unscaledAt } from "@tsfile-js/core/internal/arrow";
import { formatDecimal } from "@tsfile-js/core/internal/text";

/** Is called with the exact text of a value that its double does not hold. */
export type OnRounded = (value: string) => void;

/** Any decimal of so many digits survives the trip through a double. */
const SAFE_UNSCALED = 10n ** 15n;

/** The result may be the column's own buffer. The values of null rows mean nothing. */
export function doublesOf(data: Data, onRounded: OnRounded): Float64Array {
  const { length } = data;
  if (data.typeId === Type.Null) return new Float64Array(length);
  if (data.typeId === Type.Bool)
    return new Float64Array(unpackBits(data.values as Uint8Array, data));
  if (data.typeId === Type.Decimal) return fromDecimals(data as Data<Decimal>, onRounded);

  const values = (data.values as Float64Array | BigInt64Array | Uint16Array).subarray(0, length);
  if (values instanceof Float64Array) return values;
  if (values.BYTES_PER_ELEMENT === 8) return fromInt64(data, values as BigInt64Array, onRounded);
  const isHalf = data.typeId === Type.Float && (data.type as Float).precision === Precision.HALF;
  const narrow = values as Uint16Array;
  return isHalf
    ? Float64Array.from(narrow, (bits) => util.uint16ToFloat64(bits))
    : new Float64Array(narrow);
}

/** Other values with the same nulls. In a sliced `Data`, only the bitmap still needs the offset. */
export function withValues(data: Data, type: DataType, values: BigInt64Array | Float64Array): Data {
  const { offset, length, nullCount, nullBitmap } = data;
  const buffers = { offset, length, nullCount, nullBitmap, data: values };
  return makeData({ type, ...buffers });
}

/** The halves of 64-bit integers, the low one first. Reading them makes no BigInt. */
export function wordsOf(values: BigInt64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

function fromInt64(data: Data, values: BigInt64Array, onRounded: OnRounded): Float64Array {
  const words = wordsOf(values);
  const isSigned = values instanceof BigInt64Array;
  const doubles = new Float64Array(values.length);
  for (let row = 0; row < doubles.length; row++) {
    const high = (isSigned ? words[2 * row + 1] : words[2 * row + 1] >>> 0) * 2 ** 32;
    const low = words[2 * row] >>> 0;
    doubles[row] = high + low;
    if (doubles[row] - high !== low && data.getValid(row)) onRounded(String(values[row]));
  }
  return doubles;
}

function fromDecimals(data: Data<Decimal>, onRounded: OnRounded): Float64Array {
  const { scale } = data.type;
  return Float64Array.from({ length: data.length }, (_, row) => {
    const unscaled = unscaledAt(data, row);
    const text = formatDecimal(unscaled, scale);
    const double = Number(text);
    const isSafe = unscaled < SAFE_UNSCALED && unscaled > -SAFE_UNSCALED;
    if (!isSafe && data.getValid(row) && digitsOf(double.toExponential()) !== digitsOf(text)) {
      onRounded(text);
    }
    return double;
  });
}

function digitsOf(number: string): string {
  return number.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
}

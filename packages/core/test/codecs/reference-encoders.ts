// Slow, plain encoders written from the format alone. Values are bit patterns, as bigints.

class BitWriter {
  private digits = "";

  write(value: bigint | number, width: number): void {
    if (width === 0) return;
    this.digits += BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0");
  }

  bytes(): number[] {
    return (this.digits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
  }
}

const bitLength = (value: bigint) => (value === 0n ? 0 : value.toString(2).length);

function packed(values: bigint[], width: number): number[] {
  const writer = new BitWriter();
  for (const value of values) writer.write(value, width);
  return writer.bytes();
}

export function inGroups<T>(values: T[], size: number): T[][] {
  const count = Math.ceil(values.length / size);
  return Array.from({ length: count }, (_, index) =>
    values.slice(index * size, (index + 1) * size),
  );
}

export function varint(value: bigint | number): number[] {
  const rest = BigInt(value) >> 7n;
  const low = Number(BigInt(value) & 127n);
  return rest === 0n ? [low] : [low | 128, ...varint(rest)];
}

export function encodeFixed(values: bigint[], bits: number): number[] {
  return packed(values, bits);
}

export function encodeVarints(values: bigint[], bits: number): number[] {
  return values.flatMap((value) => {
    const signed = BigInt.asIntN(bits, value);
    return varint(signed < 0n ? -2n * signed - 1n : 2n * signed);
  });
}

export function encodeZigzag(values: bigint[], bits: number): number[] {
  const body = encodeVarints(values, bits);
  return [...varint(body.length), ...varint(values.length), ...body];
}

export function encodeDeltas(values: bigint[], bits: number, blockSize = 129): number[] {
  return inGroups(values, blockSize).flatMap((block) => {
    const deltas = block.slice(1).map((value, index) => BigInt.asIntN(bits, value - block[index]));
    const least = deltas.reduce((a, b) => (a < b ? a : b), deltas[0] ?? 0n);
    const fields = deltas.map((delta) => delta - least);
    const width = Math.max(0, ...fields.map(bitLength));
    return [
      ...packed([BigInt(deltas.length), BigInt(width)], 32),
      ...packed([least, block[0]], bits),
      ...packed(fields, width),
    ];
  });
}

export function encodeGorilla(values: bigint[], bits: number, endMark: bigint): number[] {
  const writer = new BitWriter();
  const fieldBits = Math.log2(bits);
  let previous = values[0];
  let window = { leading: Infinity, trailing: 0 };
  writer.write(previous, bits);
  for (const value of [...values.slice(1), endMark]) {
    const xor = BigInt.asUintN(bits, value ^ previous);
    previous = value;
    if (xor === 0n) {
      writer.write(0, 1);
      continue;
    }
    const leading = bits - bitLength(xor);
    const trailing = bitLength(xor & -xor) - 1;
    if (leading >= window.leading && trailing >= window.trailing) {
      writer.write(2, 2);
    } else {
      window = { leading, trailing };
      writer.write(3, 2);
      writer.write(leading, fieldBits);
      writer.write(bits - leading - trailing - 1, fieldBits);
    }
    writer.write(xor >> BigInt(window.trailing), bits - window.leading - window.trailing);
  }
  // A stream that ends on a byte boundary still gets one more byte.
  writer.write(0, 1);
  return writer.bytes();
}

export function encodeRuns(values: bigint[], bits: number): number[] {
  const unsigned = values.map((value) => BigInt.asUintN(bits, value));
  const width = Math.max(1, ...unsigned.map(bitLength));
  const runs = inGroups(unsigned, 19).flatMap((run) => {
    if (run.every((value) => value === run[0])) {
      const bytes = packed([run[0]], 8 * Math.ceil(width / 8));
      return [...varint(2 * run.length), ...(bits === 64 ? bytes : bytes.reverse())];
    }
    const groups = Math.ceil(run.length / 8);
    const padded = Array.from({ length: 8 * groups }, (_, index) => run[index] ?? 0n);
    return [2 * groups + 1, run.length - 8 * (groups - 1), ...packed(padded, width)];
  });
  return [...varint(runs.length + 1), width, ...runs];
}

export function encodeTexts(values: string[], fixedLengths = false): number[] {
  return values.flatMap((value) => {
    const bytes = new TextEncoder().encode(value);
    const encodeLength = fixedLengths ? encodeFixed : encodeVarints;
    return [...encodeLength([BigInt(bytes.length)], 32), ...bytes];
  });
}

export function encodeDictionary(values: string[]): number[] {
  const entries = [...new Set(values)];
  const codes = values.map((value) => BigInt(entries.indexOf(value)));
  return [...varint(2 * entries.length), ...encodeTexts(entries), ...encodeRuns(codes, 32)];
}

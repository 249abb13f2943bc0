import fc from "fast-check";
import { assert, describe, expect, it } from "vitest";
import { DataFault } from "../../src/base/errors.js";
import { widthOf } from "../../src/base/types.js";
import { loadRareDecoder } from "../../src/tsfile/codecs/rare-decoders.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import { type Vector, VECTORS } from "./rare-vectors.js";

const GUARD = 256;
const readable = VECTORS.filter(({ fate }) => fate !== "lost");
const small = readable.filter(({ count }) => count < 1000);

/** The values in hex, or the fault's code. Checks that nothing around the values is written. */
async function decode(vector: Vector, filler = 0xa5): Promise<string> {
  const { type, encoding, encoded, count, summary } = vector;
  const decoder = await loadRareDecoder({ type, encoding, version: 4 });
  const size = count * widthOf(type);

  workspace.reset();
  const start = workspace.store(encoded);
  const end = start + encoded.length;
  const target = workspace.allocate(2 * size + GUARD);
  const top = target + 2 * size + GUARD;
  workspace.bytes.fill(filler, end, top);
  workspace.reset();
  workspace.allocate(encoded.length);
  // Each layout that is tried gets a block of its own.
  const second = target + Math.ceil((size + 64) / 16) * 16;

  const hex = (from: number, to: number) =>
    Buffer.from(workspace.bytes.subarray(from, to)).toString("hex");
  const surroundings = () =>
    hex(start, target) + hex(target + size, second) + hex(second + size, top);
  const before = surroundings();
  try {
    const statistics = { count, start: 0n, end: 0n, values: () => summary };
    const address = decoder(start, end, count, statistics);
    expect([target, second]).toContain(address);
    return hex(address, address + size);
  } catch (error) {
    if (error instanceof DataFault) return error.code;
    throw error;
  } finally {
    expect(surroundings()).toBe(before);
  }
}

describe("series from Apache's encoders", () => {
  it.each(["CAMEL", "CHIMP", "GORILLA_V1", "REGULAR", "RLBE", "SPRINTZ"])(
    "%s comes back bit for bit",
    async (encoding) => {
      const vectors = readable.filter((vector) => vector.encoding === encoding);
      expect(vectors.length).toBeGreaterThan(10);
      for (const vector of vectors) {
        expect(await decode(vector), vector.name).toBe(vector.expected.toString("hex"));
      }
    },
  );

  it.each(VECTORS.filter(({ fate }) => fate === "lost"))(
    "refuses what was lost on writing: $name",
    async (vector) => {
      expect(await decode(vector)).toBe("UNSUPPORTED");
    },
  );

  it("refuses SPRINTZ doubles when the statistics cannot tell Java's from those of C++", async () => {
    const vector = VECTORS.find(({ name }) => name === "C++ 2.5.0 SPRINTZ DOUBLE, 44 of signs");
    assert(vector);
    expect(await decode({ ...vector, summary: {} })).toBe("UNSUPPORTED");
  });

  it("reads DATE and TIMESTAMP as the integers that they are", async () => {
    for (const vector of small.filter(({ type }) => type.startsWith("INT"))) {
      const type = vector.type === "INT32" ? "DATE" : "TIMESTAMP";
      expect(await decode({ ...vector, type }), vector.name).toBe(vector.expected.toString("hex"));
    }
  });
});

it.each([
  ["CAMEL", "FLOAT"],
  ["CAMEL", "INT64"],
  ["CHIMP", "TEXT"],
  ["GORILLA_V1", "INT32"],
  ["REGULAR", "DOUBLE"],
  ["RLBE", "BOOLEAN"],
  ["SPRINTZ", "BLOB"],
] as const)("refuses %s for %s", async (encoding, type) => {
  await expect(loadRareDecoder({ type, encoding, version: 4 })).rejects.toMatchObject({
    code: "UNSUPPORTED",
    message: `the encoding ${encoding} cannot hold ${type} values`,
  });
});

describe("damaged input", () => {
  const anyVector = fc.constantFrom(...small);
  const options = { seed: 20_231, numRuns: 2000 };

  /** The result may be anything, but must not depend on the bytes after the input. */
  async function expectContained(vector: Vector): Promise<void> {
    expect(await decode(vector, 0x00)).toBe(await decode(vector, 0xff));
  }

  it("is reported when cut short, unless only the end mark is missing", async () => {
    const property = fc.asyncProperty(anyVector, fc.nat(), async (vector, place) => {
      const encoded = vector.encoded.subarray(0, place % vector.encoded.length);
      const result = await decode({ ...vector, encoded });
      expect(["CORRUPT", vector.expected.toString("hex")]).toContain(result);
    });
    await fc.assert(property, options);
  });

  it("is reported when it holds fewer values than stated", async () => {
    for (const vector of small) {
      expect(await decode({ ...vector, count: vector.count + 20 }), vector.name).toBe("CORRUPT");
    }
  });

  it("stays within its blocks when bits are flipped", async () => {
    const places = fc.array(fc.nat(), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(anyVector, places, async (vector, bits) => {
      const encoded = Buffer.from(vector.encoded);
      for (const bit of bits) {
        const index = (bit >> 3) % encoded.length;
        encoded.writeUInt8(encoded.readUInt8(index) ^ (1 << (bit & 7)), index);
      }
      await expectContained({ ...vector, encoded });
    });
    await fc.assert(property, options);
  });

  it("stays within its blocks on arbitrary bytes", async () => {
    const noise = fc.uint8Array({ maxLength: 200, size: "max" });
    const property = fc.asyncProperty(anyVector, noise, async (vector, bytes) => {
      await expectContained({ ...vector, encoded: Buffer.from(bytes), summary: {} });
    });
    await fc.assert(property, options);
  });
});

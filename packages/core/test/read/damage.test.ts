import fc from "fast-check";
import { expect, test } from "vitest";
import { readTsFile, TsFileError } from "../../src/index.js";
import { verifyTsFile } from "../../src/internal/inspect.js";
import { bytesOf, failureOf, fixture, fixturesOf } from "../support.js";

const TABLE = "v4-table/java-2.4.0-table";
const text = (letters: string) => Uint8Array.from(Buffer.from(letters, "latin1"));

/** A copy in which the last occurrence of some bytes is replaced by as many others. */
function replaced(bytes: Uint8Array, from: string, to: string) {
  const copy = Buffer.from(bytes);
  copy.write(to, copy.lastIndexOf(from, undefined, "latin1"), "latin1");
  return copy;
}

test.each([
  ["an empty file", text(""), "NOT_A_TSFILE", /empty/],
  ["text", text("time,value\n1,2\n"), "NOT_A_TSFILE", /magic/],
  ["a head alone", text("TsFile\x04"), "UNSEALED", /truncated/],
  ["half a file", bytesOf(TABLE).subarray(0, 15_000), "UNSEALED", /still being written/],
  ["a later version", text("TsFile\x09 and more bytes"), "UNSUPPORTED_VERSION", /version 9/],
  ["the Thrift format", text("TsFilev0.3.0 and more"), "UNSUPPORTED_VERSION", /Thrift/],
  ["a huge footer", text("TsFile\x04abc\x7f\0\0\0TsFile"), "CORRUPT", /footer's size/],
  [
    "an encrypted file",
    replaced(
      replaced(bytesOf(TABLE), "encryptLevel\x020", "encryptLevel\x021"),
      "UNENCRYPTED",
      "AES128xxxxx",
    ),
    "ENCRYPTED",
    /AES128/,
  ],
  ["a missing file", "absent.tsfile", "NOT_FOUND", /absent\.tsfile/],
  ["a number", 7 as never, "INVALID_OPTION", /source/],
])("%s is refused with the reason", async (_, source, code, message) => {
  const failure = await failureOf(readTsFile(source));
  expect([failure.code, failure.message]).toEqual([code, expect.stringMatching(message)]);
});

test.each([
  ["pageBytes", TABLE, 10],
  ["pagePoints", TABLE, 2],
  ["wideColumns", "v4-tree/java-2.4.0-plant", 5],
  ["indexDepth", "v4-tree/java-2.4.0-deep-index", 1],
])("limits.%s holds, and says how to raise it", async (name, file, limit) => {
  const failure = await failureOf(readTsFile(fixture(file), { limits: { [name]: limit } }));
  expect(failure.code).toBe("LIMIT_EXCEEDED");
  expect(failure.message).toContain(`limits.${name}`);
});

test.each([
  "v2/java-0.10.0-late-column",
  "v3/java-1.1.3-aligned-nulls",
  "v4-tree/java-2.4.0-late-column",
  "v4-table/java-2.4.0-table-edges",
  "cpp/cpp-2.1.5-table-pages-out-of-step",
])("changed bytes end in rows or in our own error: %s", async (name) => {
  const bytes = bytesOf(name);
  const change = fc.tuple(
    fc.nat(bytes.length - 1).map((at) => bytes.length - 1 - at),
    fc.nat(255),
  );
  const changes = fc.array(fc.noBias(change), { minLength: 1, maxLength: 3 });
  let refused = 0;
  const property = fc.asyncProperty(changes, fc.boolean(), async (list, verifies) => {
    const copy = bytes.slice();
    for (const [at, value] of list) copy[at] = value;
    try {
      await (verifies ? verifyTsFile : readTsFile)(copy, { onWarning: () => {} });
    } catch (error) {
      if (!(error instanceof TsFileError)) throw error;
      refused++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) });
  expect(refused).toBeGreaterThan(30);
});

test("verify passes what Apache's libraries wrote", async () => {
  for (const name of fixturesOf("v2", "v3", "v4-tree", "v4-table", "cpp")) {
    expect((await verifyTsFile(fixture(name))).problems, name).toEqual([]);
  }
});

test("verify finds a value that contradicts the statistics", async () => {
  const name = "v4-tree/java-2.4.0-codecs-one-page";
  const table = await readTsFile(fixture(name), { form: "narrow", measurements: "double_plain" });
  const stored = Buffer.alloc(8);
  stored.writeDoubleBE(table.getChild("double_plain").get(5));
  const copy = Buffer.from(bytesOf(name));
  copy.writeDoubleBE(1e300, copy.indexOf(stored, copy.indexOf("double_plain")));
  const { problems } = await verifyTsFile(copy);
  expect(problems).toEqual([
    expect.stringMatching(/double_plain at offset \d+: its values run from .* to 1e\+300/),
  ]);
});

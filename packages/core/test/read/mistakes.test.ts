import { inspect } from "node:util";
import { expect, test } from "vitest";
import { readTsFile, writeTsFile } from "../../src/index.js";
import { failureOf } from "../support.js";
import { DOUBLE, tableOf, TEXT, times, write } from "../write/support.js";

const DATA = tableOf({ time: times(1), unit: [TEXT, ["pump"]], power: [DOUBLE, [2]] });

test.each([
  [{ table: "t", tags: ["unit"] }, { measurements: "powr" }, '"power"'],
  [{ table: "t", tags: ["unit"] }, { devices: ["pump", "pmup"] }, '"pump"'],
  [{ deltaObjectName: "root.unit" }, { measurements: "POWER" }, '"power"'],
  [
    { deltaObjectName: "root.unit" },
    { devices: "root.pmup", measurements: "power" },
    '"root.pump"',
  ],
])("written with %j, the selection %j suggests %s", async (how, selection, suggestion) => {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  await readTsFile((await write(DATA, how)).bytes, { ...selection, onWarning });
  expect(warnings).toEqual([
    { code: "NO_MATCH", message: expect.stringContaining(`Did you mean ${suggestion}?`) },
  ]);
});

test.each(["http://u:SECRET@127.0.0.1:99999/a", "http://u:SEC#RET@127.0.0.1:1/a", "http://"])(
  "the malformed URL %s is refused without its password",
  async (url) => {
    const error = await failureOf(readTsFile(url));
    expect(error.code).toBe("INVALID_OPTION");
    expect(inspect(error)).not.toMatch(/SEC|RET/);
  },
);

test("a list of tables is not taken for batches", async () => {
  expect((await failureOf(writeTsFile([DATA] as never, null))).code).toBe("INVALID_OPTION");
});

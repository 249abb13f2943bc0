// Compares ndjson exactly. JSON.parse would round 64-bit integers and hide repeated names.

const TOKEN = /"(?:[^"\\]|\\.)*"|[^\s{}:,"]+/g;
const NUMBER = /^-?\d/;
const INTEGER = /^-?\d+$/;

/** @param {string} text */
function linesOf(text) {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

/**
 * The names of a flat JSON object, and its values as they are written.
 * @param {string} line
 */
function parseRow(line) {
  JSON.parse(line); // Refuses what is not JSON, such as a bare NaN.
  const tokens = line.match(TOKEN) ?? [];
  return {
    names: tokens.filter((_, index) => index % 2 === 0).map((name) => JSON.parse(name)),
    values: tokens.filter((_, index) => index % 2 === 1),
  };
}

/**
 * @param {string} expected
 * @param {string} actual
 * @param {boolean} isFloat32
 */
function isSameValue(expected, actual, isFloat32) {
  if (!NUMBER.test(expected)) return JSON.parse(expected) === JSON.parse(actual);
  if (!NUMBER.test(actual)) return false;
  if (isFloat32) return Object.is(Math.fround(Number(expected)), Math.fround(Number(actual)));
  if (INTEGER.test(expected)) return expected === actual;
  return Object.is(Number(expected), Number(actual));
}

/**
 * Describes the first difference in rows, column names, their order or values, if there is one.
 * @param {string} expected
 * @param {string} actual
 * @param {string[]} [float32] The columns to compare as 32-bit floats.
 * @returns {string | undefined}
 */
export function firstDifference(expected, actual, float32 = []) {
  const expectedLines = linesOf(expected);
  const actualLines = linesOf(actual);
  const singles = new Set(float32);
  for (const [index, line] of expectedLines.slice(0, actualLines.length).entries()) {
    const want = parseRow(line);
    const have = parseRow(actualLines[index]);
    if (JSON.stringify(want.names) !== JSON.stringify(have.names)) {
      return `row ${index + 1}: expected the columns ${want.names}, got ${have.names}`;
    }
    for (const [column, name] of want.names.entries()) {
      const [wanted, got] = [want.values[column], have.values[column]];
      if (isSameValue(wanted, got, singles.has(name))) continue;
      return `row ${index + 1}, column ${name}: expected ${wanted}, got ${got}`;
    }
  }
  if (expectedLines.length === actualLines.length) return undefined;
  return `expected ${expectedLines.length} rows, got ${actualLines.length}`;
}

import { splitPath } from "@tsfile-js/core/internal/text";

export interface ValueName {
  readonly measurement: string;
  /** In a wide table, the path before the measurement. */
  readonly device?: string;
}

/** A last level of a path, rather than the end of an expression such as `(a * 1.5)`. */
const MEASUREMENT = /^([^()\s]+|`.*`)$/s;

/** The columns of a wide table are `<device>.<measurement>`, and a chart needs the two apart. */
export function valueNamesOf(columns: readonly string[]): ValueName[] {
  const paths = columns.map(splitPath);
  const isWide = paths.every((path) => path.length > 1 && MEASUREMENT.test(path[path.length - 1]));
  if (!isWide) return distinct(columns).map((measurement) => ({ measurement }));
  return paths.map((path) => ({
    measurement: path[path.length - 1],
    device: path.slice(0, -1).join("."),
  }));
}

/** Numbers the names that repeat, so that their series stay apart. */
function distinct(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  });
}

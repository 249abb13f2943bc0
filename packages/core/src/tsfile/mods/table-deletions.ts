import type { Device } from "../metadata/model.js";
import type { Deletion } from "./deletions.js";
import type { Condition, Segments, TableEntry } from "./entries.js";

interface Candidate {
  readonly deletion: Deletion;
  readonly tests: readonly ((segments: Segments) => boolean)[];
}

/** Entries that fix the same segments of a device, by the values that they ask for. */
interface Index {
  /** Undefined for whole devices. */
  readonly positions: readonly number[] | undefined;
  readonly candidates: Map<string, Candidate[]>;
}

/**
 * The deletions of the table model, by the devices that they concern. Names of tables and columns
 * ignore case, as in IoTDB; the values of tags do not.
 */
export class TableDeletions {
  private readonly byTable = new Map<string, Map<string, Index>>();

  add({ table, conditions, columns, start, end }: TableEntry): void {
    const names = new Set(columns.map((column) => column.toLowerCase()));
    const covers = names.size === 0 ? undefined : (name: string) => names.has(name.toLowerCase());
    const candidate = {
      deletion: { start, end, covers, before: Infinity },
      tests: conditions.map(testOf),
    };

    const { positions, keys } = placeOf(conditions);
    const indexes = ensure(this.byTable, table.toLowerCase(), () => new Map<string, Index>());
    const index = ensure(indexes, String(positions), () => ({ positions, candidates: new Map() }));
    for (const key of keys) ensure(index.candidates, key, () => []).push(candidate);
  }

  of({ segments }: Device, table: string): Deletion[] {
    const found: Deletion[] = [];
    for (const { positions, candidates } of this.byTable.get(table.toLowerCase())?.values() ?? []) {
      const key = positions
        ? JSON.stringify(positions.map((position) => segmentAt(segments, position)))
        : deviceKey(segments);
      for (const { deletion, tests } of candidates.get(key) ?? []) {
        if (tests.every((test) => test(segments))) found.push(deletion);
      }
    }
    return found;
  }
}

/** The index in which an entry belongs, and its keys there. */
function placeOf(conditions: readonly Condition[]): {
  positions: Index["positions"];
  keys: Iterable<string>;
} {
  const list = conditions.find((condition) => condition.kind === "one-of");
  if (list) return { positions: undefined, keys: new Set(list.devices.map(deviceKey)) };

  const fixed = conditions
    .filter((condition) => condition.kind === "equals")
    .sort((a, b) => a.segment - b.segment);
  return {
    positions: fixed.map(({ segment }) => segment),
    keys: [JSON.stringify(fixed.map(({ segment, value }) => comparable(value, segment)))],
  };
}

function testOf(condition: Condition): (segments: Segments) => boolean {
  switch (condition.kind) {
    case "equals": {
      const value = comparable(condition.value, condition.segment);
      return (segments) => segmentAt(segments, condition.segment) === value;
    }
    case "not-null":
      return (segments) => segmentAt(segments, condition.segment) !== null;
    case "one-of": {
      const keys = new Set(condition.devices.map(deviceKey));
      return (segments) => keys.has(deviceKey(segments));
    }
  }
}

/** The same with and without trailing nulls. */
function deviceKey(segments: Segments): string {
  let length = segments.length;
  while (segments[length - 1] === null) length--;
  return JSON.stringify(segments.slice(0, length).map(comparable));
}

function segmentAt(segments: Segments, position: number): string | null {
  return comparable(segments.at(position) ?? null, position);
}

function comparable(value: string | null, position: number): string | null {
  return position === 0 && value !== null ? value.toLowerCase() : value;
}

function ensure<Value>(map: Map<string, Value>, key: string, create: () => NoInfer<Value>): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

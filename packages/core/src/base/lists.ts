/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/**
 * The list with one more item. A first `push` makes room for seventeen, and most of the lists that
 * are made for each series or chunk never get a second.
 */
export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  list.push(item);
  return list;
}

/** As `flat`, at a tenth of its cost. */
export function flatten<Item>(lists: readonly (readonly Item[])[]): readonly Item[] {
  if (lists.length === 1) return lists[0];
  const all: Item[] = [];
  for (const list of lists) {
    for (const item of list) all.push(item);
  }
  return all;
}

/** Names sort by UTF-16 code unit, as in Java, and a null sorts first. */
export function compareNames(a: string | null, b: string | null): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  return a < b ? -1 : 1;
}

export function firstRepeat(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) return name;
    seen.add(name);
  }
  return undefined;
}

export function sum(numbers: Iterable<number>): number {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}

/** Up to `count` positions, evenly spread over a length. */
export function spread(length: number, count: number): number[] {
  const taken = Math.min(length, Math.ceil(count));
  return Array.from({ length: taken }, (_, i) => Math.floor(((i + 0.5) * length) / taken));
}

import { groupBy } from "./lists.js";

/** Enough to hide the delay of a remote file system without flooding it. */
const CALLS_AT_ONCE = 8;
export const FILES_AT_ONCE = 16;

/** Yields the results in order, while working on up to `ahead` items at once. */
export async function* mapAhead<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  ahead: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const underWay: Promise<Result>[] = [];
  for await (const item of items) {
    const result = work(item);
    // A failure is thrown when its turn comes, which it may never.
    result.catch(() => undefined);
    underWay.push(result);
    if (underWay.length >= ahead) yield* underWay.splice(0, 1);
  }
  yield* underWay;
}

/** Maps a few items at a time, keeping their order. After a failure no more are started. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Promise<Result>,
  atOnce = CALLS_AT_ONCE,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < items.length) {
        const index = next++;
        results[index] = await map(items[index]);
      }
    } finally {
      next = items.length;
    }
  };
  await Promise.all(Array.from({ length: Math.min(items.length, atOnce) }, work));
  return results;
}

/** Maps the items of each file in one call, several files at a time. Keeps the items' order. */
export async function mapByFile<Item, File, Result>(
  items: readonly Item[],
  fileOf: (item: Item) => File,
  map: (file: File, items: readonly Item[]) => Promise<Result[]>,
): Promise<Result[]> {
  if (items.length === 0) return [];
  const first = fileOf(items[0]);
  if (items.every((item) => fileOf(item) === first)) return map(first, items);

  const results = new Array<Result>(items.length);
  const mapOne = async ([file, positions]: [File, number[]]): Promise<void> => {
    const mapped = await map(
      file,
      positions.map((position) => items[position]),
    );
    positions.forEach((position, i) => (results[position] = mapped[i]));
  };
  const byFile = groupBy(items.keys(), (position) => fileOf(items[position]));
  await mapInParallel([...byFile], mapOne, FILES_AT_ONCE);
  return results;
}

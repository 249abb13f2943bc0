/** Enough to hide the delay of a remote file system without flooding it. */
const PARALLEL_CALLS = 8;

/** Maps a few items at a time, keeping their order. After a failure no more are started. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Promise<Result>,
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
  await Promise.all(Array.from({ length: Math.min(items.length, PARALLEL_CALLS) }, work));
  return results;
}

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

export async function forEachAhead<Item>(
  items: Iterable<Item>,
  ahead: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const results = mapAhead(items, ahead, work);
  while (!(await results.next()).done);
}

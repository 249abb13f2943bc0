/** An index costs as much as several searches, and most lists are searched only once or twice. */
const PLAIN_SEARCHES = 4;

/** Finds the items of a list by their keys. The list may grow, as a select list's aliases do. */
export class KeyIndex<Item> {
  readonly #items: readonly Item[];
  readonly #keysOf: (item: Item) => readonly string[];
  readonly #positions = new Map<string, number[]>();
  #indexed = 0;
  #searches = 0;

  constructor(items: readonly Item[], keysOf: (item: Item) => readonly string[]) {
    this.#items = items;
    this.#keysOf = keysOf;
  }

  positionsOf(key: string): readonly number[] {
    const items = this.#items;
    if (this.#searches++ < PLAIN_SEARCHES) {
      return [...items.keys()].filter((position) => this.#keysOf(items[position]).includes(key));
    }
    for (; this.#indexed < items.length; this.#indexed++) {
      for (const own of new Set(this.#keysOf(items[this.#indexed]))) {
        const positions = this.#positions.get(own) ?? [];
        positions.push(this.#indexed);
        this.#positions.set(own, positions);
      }
    }
    return this.#positions.get(key) ?? [];
  }
}

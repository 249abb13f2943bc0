export interface Limits {
  /** Uncompressed bytes in a page. Default: 256 MiB. */
  pageBytes: number;
  /** Points in a page. Default: 64M. */
  pagePoints: number;
  /** Columns of a wide table. Default: 100,000. */
  wideColumns: number;
  /** Levels of an index tree. Default: 32. */
  indexDepth: number;
  /** Nesting of a filter. Default: 500. */
  expressionDepth: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  pageBytes: 256 * 2 ** 20,
  pagePoints: 64 * 2 ** 20,
  wideColumns: 100_000,
  indexDepth: 32,
  expressionDepth: 500,
};

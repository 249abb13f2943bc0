// How every engine's SQL names and lists its columns.
import type { Attribute } from "../plan/resolved.js";

/** Made from its number, so that no user's name is ever parsed. */
export function nameOf({ id }: Attribute): string {
  return id < 0 ? `s${-id}` : `c${id}`;
}

/** SQL has no empty select list. */
export function selectList(columns: readonly string[], filler = "1"): string {
  return columns.length > 0 ? columns.join(", ") : `${filler} AS unused`;
}

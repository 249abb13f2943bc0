import { UsageError } from "../failure.js";

const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;

/** Headers from their "Name: value" texts. No message shows any of the text: it may be a secret. */
export function headersOf(texts: readonly string[]): Record<string, string> {
  const headers = new Map<string, string>();
  for (const text of texts) {
    const match = HEADER.exec(text);
    const value = match?.[2].trim();
    // Without its quotes a header has no value here, and the secret would be taken for a source.
    if (!match || !value) {
      throw new UsageError('Give each --header as "Name: value", in quotes and with a value.');
    }
    const name = match[1].toLowerCase();
    if (headers.has(name)) {
      throw new UsageError("Two --header flags have the same name. Give it once, with all values.");
    }
    headers.set(name, value);
  }
  return Object.fromEntries(headers);
}

/**
 * Splits at commas outside backquotes, which stay since they are part of a path's name.
 * Undefined if a backquote is not closed.
 */
export function splitNameList(text: string): string[] | undefined {
  if (text.split("`").length % 2 === 0) return undefined;
  return (text.match(/(?:`[^`]*`|[^,`])+/g) ?? []).map((name) => name.trim());
}

/** Text for the inside of a Spark SQL string in either kind of quotes. It can name no macro. */
export function escapeText(text: string): string {
  return text.replace(/[\\'"]/g, "\\$&").replace(/\$(?=__)/g, "\\u0024");
}

export function quoteText(text: string): string {
  return `'${escapeText(text)}'`;
}

export function escapeName(name: string): string {
  return name.replaceAll("`", "``");
}

export function quoteName(name: string): string {
  return `\`${escapeName(name)}\``;
}

export const IOTDB_PREFIX = "iotdb.";

export function quoteTable(name: string): string {
  if (!name.startsWith(IOTDB_PREFIX)) return quoteName(name);
  return IOTDB_PREFIX + quoteName(name.slice(IOTDB_PREFIX.length));
}

export function isNumber(text: string): boolean {
  return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text);
}

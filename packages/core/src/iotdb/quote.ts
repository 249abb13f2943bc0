export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A backslash is an ordinary character in IoTDB's strings. */
export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

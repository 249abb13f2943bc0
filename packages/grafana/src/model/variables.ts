// How a dashboard's variables are written: `$name`, `${name.field:format}` or `[[name:format]]`.

export const BRACKETED = /\$\{\w[^}]*\}|\[\[\w+(?::\w+)?\]\]/;
export const REFERENCE = new RegExp(`\\$\\w+|${BRACKETED.source}`);

const WHOLE = new RegExp(`^(?:${REFERENCE.source})$`);
const FORMAT = /:([^}]+?)(?=\}$|\]\]$)/;

export function isReference(text: string): boolean {
  return WHOLE.test(text);
}

/** With its arguments, such as `date:iso`. */
export function formatOf(reference: string): string | undefined {
  return FORMAT.exec(reference)?.[1];
}

export function withoutFormat(reference: string): string {
  return reference.replace(FORMAT, "");
}

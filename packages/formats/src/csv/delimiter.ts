import { invalidOption } from "@tsfile-js/core/internal/options";

export function checkDelimiter(delimiter: string | undefined): string | undefined {
  if (delimiter === "tab" || delimiter === String.raw`\t`) return "\t";
  if (delimiter === undefined || /^[^"\r\n]$/.test(delimiter)) return delimiter;
  const message = `\`delimiter\` takes one character or "tab", not ${JSON.stringify(delimiter)}.`;
  throw invalidOption(message);
}

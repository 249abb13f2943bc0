import { TsFileError } from "@tsfile-js/core";

export function checkDelimiter(delimiter: string | undefined): string | undefined {
  if (delimiter === "tab" || delimiter === String.raw`\t`) return "\t";
  if (delimiter === undefined || /^[^"\r\n]$/.test(delimiter)) return delimiter;
  const message = `\`delimiter\` takes one character or "tab", not ${JSON.stringify(delimiter)}.`;
  throw new TsFileError("INVALID_OPTION", message);
}

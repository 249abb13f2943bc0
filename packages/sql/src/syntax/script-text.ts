import { TsFileError } from "@tsfile-js/core";

/** Windows' editors and PowerShell save UTF-16, with one of these marks. */
const CHARSETS = new Map([
  ["255,254", "utf-16le"],
  ["254,255", "utf-16be"],
]);

/** Another code page is not guessed, since a wrong letter in a filter would only match nothing. */
export function sqlTextOf(bytes: Uint8Array): string {
  const charset = CHARSETS.get(bytes.subarray(0, 2).join()) ?? "utf-8";
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch (cause) {
    const [sound] = new TextDecoder(charset).decode(bytes).split("\uFFFD");
    const message = `Line ${sound.split("\n").length} is not valid ${charset}. Save the file as UTF-8.`;
    throw new TsFileError("INVALID_SQL", message, { cause });
  }
}

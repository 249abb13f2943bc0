// Finds a text file's character set, and decodes it.
import { TsFileError } from "@tsfile-js/core";
import type { InputFile } from "@tsfile-js/core/internal/files";
import { badInput, type InputOptions } from "../input-table.js";
import { chunksOf } from "../read-bytes.js";

export interface TextFile {
  readonly name: string;
  readonly charset: string;
  /** The text without a byte-order mark, in chunks. */
  read(): AsyncGenerator<string>;
}

const MARKS = [
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

const OTHER_FILES = [
  ["PK\x03\x04", "a ZIP archive or an Excel workbook. Save it as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save it as CSV"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
  ["PAR1\x15", "a Parquet file. Read it as one, or give it the extension .parquet"],
  ["ARROW1\0", "an Arrow file. Read it as one, or give it the extension .arrow"],
  ["TsFile\x03", "a TsFile. Read it as one, or give it the extension .tsfile"],
  ["TsFile\x04", "a TsFile. Read it as one, or give it the extension .tsfile"],
];

export async function openText(file: InputFile, options: InputOptions): Promise<TextFile> {
  const charset = await findCharset(file, options);
  return { name: file.name, charset, read: () => decode(file, charset, options) };
}

async function findCharset(file: InputFile, options: InputOptions): Promise<string> {
  const opened = await file.open();
  const head = await opened.slice(0, 64).finally(() => {
    opened.close();
  });
  const start = String.fromCharCode(...head);
  const other = OTHER_FILES.find(([magic]) => start.startsWith(magic));
  if (other) throw badInput(file.name, 0, `it is ${other[1]}.`);

  const known = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? options.charset;
  if (known !== undefined) return checkCharset(known);
  // Half the bytes of ASCII in UTF-16 are zero.
  if (start.split("\0").length > start.length / 4 + 1) {
    return start.indexOf("\0") % 2 === 1 ? "utf-16le" : "utf-16be";
  }
  return (await isUtf8(file, options)) ? "utf-8" : guessCodePage(file, options);
}

function checkCharset(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    const message = `\`charset\` takes a name such as windows-1251, gbk or shift_jis, not "${name}".`;
    throw new TsFileError("INVALID_OPTION", message);
  }
}

async function isUtf8(file: InputFile, options: InputOptions): Promise<boolean> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for await (const chunk of chunksOf(file, options)) {
    if (attempt(decoder, chunk) === undefined) return false;
  }
  return attempt(decoder) !== undefined;
}

/**
 * Guesses a legacy code page. Western text has a few non-ASCII bytes among plain letters, while
 * other scripts have whole words of them.
 */
async function guessCodePage(file: InputFile, options: InputOptions): Promise<string> {
  let example: string | undefined;
  let line = 1;
  for await (const text of decode(file, "windows-1252", options)) {
    const foreign = /[^\0-\x7f]{4}|[\x80-\x9f]|[ÃÂ][\xa0-\xbf]/.exec(text);
    if (foreign) {
      const problem =
        "the text is not UTF-8 throughout, and does not look Western. Name its code page with " +
        "`charset`, such as windows-1251, gbk or shift_jis.";
      throw badInput(file.name, line + countLines(text.slice(0, foreign.index)), problem);
    }
    const first = /[^\0-\x7f][^\s,;"]{0,20}/.exec(text);
    example ??= first
      ? `"${first[0]}" on line ${line + countLines(text.slice(0, first.index))}`
      : undefined;
    line += countLines(text);
  }
  options.onWarning?.({
    code: "CHARSET_GUESSED",
    message:
      `${file.name} is not UTF-8 and was read as Windows-1252, which gives ${example ?? "ASCII"}. ` +
      "If that is wrong, set `charset`.",
  });
  return "windows-1252";
}

async function* decode(
  file: InputFile,
  charset: string,
  options: InputOptions,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(charset, { fatal: true });
  let line = 1;
  const fail = (chunk?: Uint8Array): never => {
    const [good] = new TextDecoder(charset).decode(chunk?.subarray(4)).split("\uFFFD");
    const problem = `the bytes are not valid ${charset}. Mend the file, or set \`charset\`.`;
    throw badInput(file.name, line + countLines(good), problem);
  };
  for await (const chunk of chunksOf(file, options)) {
    const text = attempt(decoder, chunk) ?? fail(chunk);
    line += countLines(text);
    yield text;
  }
  yield attempt(decoder) ?? fail();
}

/** Undefined for invalid bytes. Without `stream`, some versions of Node misread Windows-1252. */
function attempt(
  decoder: InstanceType<typeof TextDecoder>,
  chunk?: Uint8Array,
): string | undefined {
  try {
    return chunk ? decoder.decode(chunk, { stream: true }) : decoder.decode();
  } catch {
    return undefined;
  }
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

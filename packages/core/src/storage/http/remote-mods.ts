// HTTP has no listings, so the deletion files beside a TsFile are found by asking for them.
import { TsFileError } from "../../base/errors.js";
import { MAGIC } from "../../base/types.js";
import type { ModsFile } from "../byte-source.js";
import { contentRange } from "./exchange.js";
import { checkRange, download, type HttpFile, rangeHeader, refuseEncoded } from "./ranges.js";
import { type HttpResponse, refusal, request } from "./request.js";
import { NetworkFault } from "./transport.js";
import { parseHttpUrl, withoutSecrets } from "./urls.js";

/** Small, because some servers answer any path with the TsFile itself. */
const PROBE_BYTES = 4096;

const IOTDB_NAME = /\/\d+-\d+-\d+(-\d+)?\.tsfile$/;

export async function readRemoteMods(file: HttpFile): Promise<ModsFile[]> {
  const found = await Promise.all([readOne(file, "mods"), readOne(file, "mods2")]);
  return found.filter((mods) => mods !== undefined);
}

async function readOne(file: HttpFile, format: ModsFile["format"]): Promise<ModsFile | undefined> {
  const url = parseHttpUrl(file.url);
  url.pathname += `.${format}`;
  const name = withoutSecrets(url);
  const target = { url: url.href, name, settings: file.settings };
  const reply = await probe(file, target);
  if (!reply || isSomethingElse(reply)) return undefined;

  const isWhole = holdsWholeFile(reply, name);
  const bytes = isWhole ? reply.body : (await download(target)).body;
  return bytes.length > 0 ? { name, format, bytes } : undefined;
}

/** Undefined if the file is taken to be absent. */
async function probe(file: HttpFile, target: HttpFile): Promise<HttpResponse | undefined> {
  const { url, name, settings } = target;
  let reply: HttpResponse;
  try {
    const headers = rangeHeader(0, PROBE_BYTES);
    reply = await request(url, { name, settings, headers, bodyLimit: () => PROBE_BYTES + 1 });
  } catch (error) {
    if (!(error instanceof TsFileError && error.cause instanceof NetworkFault)) throw error;
    passOverOrThrow(file, error);
    return undefined;
  }

  const { status } = reply;
  if (status === 200 || status === 206 || status === 416) return reply;
  if (status !== 404 && status !== 410) passOverOrThrow(file, refusal(reply, name));
  return undefined;
}

/** Only "not found" shows that there are no deletions. Otherwise the user must say so. */
function passOverOrThrow({ name, settings }: HttpFile, failure: TsFileError): void {
  const problem = `Cannot tell whether rows of ${name} were deleted. ${failure.message}`;
  if (!settings.access.assumeNoMods) {
    const wayOut =
      "If no .mods or .mods2 file lies beside it and the server cannot say so, as with a URL " +
      "that is signed for one file, set the option `assumeNoMods` (--assume-no-mods).";
    throw new TsFileError("IO_ERROR", `${problem} ${wayOut}`, { cause: failure });
  }
  // Only IoTDB deletes rows in this way, so other files give no cause for doubt.
  if (!IOTDB_NAME.test(name)) return;
  settings.warn(
    "MODS_UNKNOWN",
    `Cannot tell whether a .mods or .mods2 file lies beside ${name}. If one does, deleted rows ` +
      "are shown; make it readable with the same query and headers.",
  );
}

/** Whether the server answers any path: with a page of its own, or with the TsFile. */
function isSomethingElse(reply: HttpResponse): boolean {
  if (reply.status === 416) return false;
  const text = new TextDecoder().decode(reply.body.subarray(0, 256));
  if (text.startsWith(MAGIC) || text.trimStart().startsWith("<")) return true;
  // Some servers label every unknown extension as HTML.
  const startsLikeMods = text.startsWith("DELETION") || reply.body[0] <= 1;
  return !startsLikeMods && /html/i.test(reply.header("content-type") ?? "");
}

function holdsWholeFile(reply: HttpResponse, name: string): boolean {
  if (reply.status === 416) return false;
  if (reply.status === 206) checkRange(reply, 0, PROBE_BYTES, name);
  else refuseEncoded(reply, name);
  const range = contentRange(reply);
  return range ? range.total === reply.body.length : reply.body.length < PROBE_BYTES;
}

// HTTP has no listings, so the deletion files beside a TsFile are found by asking for them.
import { TsFileError } from "../../errors.js";
import type { ModsFile } from "../../dataset/dataset.js";
import { MAGIC } from "../../format/markers.js";
import { contentRange } from "./exchange.js";
import { checkRange, download, rangeHeader, refuseEncoded, type Target } from "./ranges.js";
import { type HttpResponse, isPassingStatus, refusal, request } from "./request.js";
import { NetworkFault } from "./transport.js";
import { parseHttpUrl, withoutSecrets } from "./urls.js";

/** Small, because some servers answer any path with the TsFile itself. */
const PROBE_BYTES = 4096;

const IOTDB_NAME = /\/\d+-\d+-\d+(-\d+)?\.tsfile$/;

export async function readRemoteMods(file: Target): Promise<ModsFile[]> {
  const found = await Promise.all([readOne(file, "mods"), readOne(file, "mods2")]);
  return found.filter((mods) => mods !== undefined);
}

async function readOne(file: Target, format: ModsFile["format"]): Promise<ModsFile | undefined> {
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
async function probe(file: Target, target: Target): Promise<HttpResponse | undefined> {
  const { url, name, settings } = target;
  let reply: HttpResponse;
  try {
    const headers = rangeHeader(0, PROBE_BYTES);
    reply = await request(url, { name, settings, headers, bodyLimit: () => PROBE_BYTES + 1 });
  } catch (error) {
    if (!(error instanceof TsFileError && error.cause instanceof NetworkFault)) throw error;
    const { kind, message } = error.cause;
    if (kind === "unexplained") noteRefusal(file, "the request failed, perhaps for lack of CORS");
    else if (kind === "lasting") noteRefusal(file, message);
    else noteFailure(file, error);
    return undefined;
  }

  const { status } = reply;
  if (status === 200 || status === 206 || status === 416) return reply;
  if (status >= 500 || isPassingStatus(status)) noteFailure(file, refusal(reply, name));
  else if (status !== 404 && status !== 410)
    noteRefusal(file, `the server answered HTTP ${status}`);
  return undefined;
}

/** A URL signed for one file is refused for any other, so this is no cause for alarm in itself. */
function noteRefusal(file: Target, reason: string): void {
  if (IOTDB_NAME.test(file.name)) warnOfUnknownMods(file, reason);
}

function noteFailure(file: Target, error: TsFileError): void {
  if (!IOTDB_NAME.test(file.name)) {
    warnOfUnknownMods(file, "the requests kept failing");
    return;
  }
  const message = `Cannot tell whether rows of ${file.name} were deleted. ${error.message}`;
  throw new TsFileError("IO_ERROR", message, { cause: error });
}

function warnOfUnknownMods({ name, settings }: Target, reason: string): void {
  settings.warn(
    "MODS_UNKNOWN",
    `Cannot tell whether a .mods or .mods2 file lies beside ${name}: ${reason}. ` +
      "If one does, deleted rows are shown; make it readable with the same query and headers.",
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

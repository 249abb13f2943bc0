import { ByteReader } from "../base/bytes/byte-reader.js";
import { locate, TsFileError } from "../base/errors.js";
import type { Input } from "../storage/input.js";
import { addToCache, CachedFile, findCached } from "./metadata/cache.js";
import type { Device, OpenOptions, Series, TagHint, TsFile } from "./metadata/model.js";
import { findFooter, type Head, readHead } from "./metadata/read-envelope.js";
import { type Footer, readFooter } from "./metadata/read-footer.js";
import { type IndexFormat, listDevices } from "./metadata/read-index.js";
import { readSeries } from "./metadata/read-series.js";

/** Reads a file's footer, and nothing more, unless `recover` is set. */
export async function openTsFile(input: Input, options: OpenOptions): Promise<TsFile> {
  if (options.recover) {
    const head = await readHead(input);
    const { openOrRecover } = await import("./recover/recover.js");
    return openOrRecover(input, head, options, () => openSealed(input, head, options));
  }
  const key = cacheKeyOf(input, options);
  const cached = key === undefined ? undefined : findCached(key, input.size);
  if (cached) return withFooter(input, cached, options);
  return openSealed(input, await readHead(input), options, key).catch(offerRecovery);
}

/**
 * What was parsed under one set of limits may be refused under another. A remote file is read in
 * large blocks, which its metadata would keep in memory.
 */
function cacheKeyOf({ source, canReadNow }: Input, { limits }: OpenOptions): string | undefined {
  const key = canReadNow ? source.cacheKey : undefined;
  return key && `${limits.indexDepth} ${limits.pageBytes} ${limits.pagePoints} ${key}`;
}

function offerRecovery(error: unknown): never {
  if (!(error instanceof TsFileError) || error.code !== "CORRUPT") throw error;
  throw new TsFileError(
    "CORRUPT",
    `${error.message} Or read it without its index, with \`recover\`.`,
  );
}

async function openSealed(
  input: Input,
  head: Head,
  options: OpenOptions,
  key?: string,
): Promise<TsFile> {
  const { version, release } = head;
  const range = await findFooter(input, head);
  if (release !== undefined) {
    const { openLegacy } = await import("./legacy/open-legacy.js");
    return openLegacy(input, release, range);
  }

  const block = await input.read(range.start, range.end);
  let footer: Footer;
  try {
    footer = readFooter(new ByteReader(block, range.start, range.end), version);
  } catch (error) {
    throw locate(error, input.name, "the footer", range.start);
  }
  refuseEncrypted(input, footer);

  const cached = new CachedFile(version, footer);
  const isCached = key !== undefined && addToCache(key, cached, block.bytes.length);
  if (isCached && options.expectsMore) cached.keepIndex(input.size);
  return withFooter(input, cached, options);
}

function withFooter(input: Input, cached: CachedFile, { limits, recover }: OpenOptions): TsFile {
  const { version, footer, index } = cached;
  const format: IndexFormat = { input, version, maxDepth: limits.indexDepth };
  const { tables, treeRoots } = cached;
  const explain = recover ? undefined : offerRecovery;

  function list(table: string | undefined, tags?: TagHint): Promise<Device[]> {
    if (table === undefined) return listDevices(format, treeRoots).catch(explain);
    const root = footer.roots.get(table);
    return listDevices(format, root ? [root] : [], tags).catch(explain);
  }
  const read = (devices: readonly Device[]): Promise<Series[][]> =>
    readSeries(format, devices).catch(explain);

  return {
    input,
    version,
    dataEnd: footer.dataEnd,
    tables,
    hasTreeDevices: treeRoots.some((root) => !root.isEmpty),
    properties: footer.properties,
    cache: cached,
    hasCachedIndex: index !== undefined,
    listDevices: index
      ? (table, tags) => index.listDevices(table, tags, (hint) => list(table, hint))
      : list,
    readSeries: index && cached.isReopened ? (devices) => index.readSeries(devices, read) : read,
  };
}

function refuseEncrypted(input: Input, { properties }: Footer): void {
  const [level, cipher] = ["encryptLevel", "encryptType"].map((key) =>
    new TextDecoder().decode(properties.get(key)?.slice()),
  );
  if (level === "" || level === "0" || cipher.endsWith("UNENCRYPTED")) return;
  throw new TsFileError(
    "ENCRYPTED",
    `${input.name} is encrypted (${cipher || "unnamed cipher"}), which cannot be read here. ` +
      "Write it again without encryption, with Apache's Java library and its key.",
  );
}

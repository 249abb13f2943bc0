import { ByteReader } from "../base/bytes/byte-reader.js";
import { locate, TsFileError } from "../base/errors.js";
import type { Input } from "../storage/input.js";
import { isTreeName, type OpenOptions, type TsFile } from "./metadata/model.js";
import { findFooter, type Head, readHead } from "./metadata/read-envelope.js";
import { type Footer, readFooter } from "./metadata/read-footer.js";
import { type IndexFormat, listDevices } from "./metadata/read-index.js";
import { readSeries } from "./metadata/read-series.js";

/** Reads a file's footer, and nothing more, unless `recover` is set. */
export async function openTsFile(input: Input, options: OpenOptions): Promise<TsFile> {
  const head = await readHead(input);
  const open = (): Promise<TsFile> => openSealed(input, head, options);
  if (options.recover) {
    const { openOrRecover } = await import("./recover/recover.js");
    return openOrRecover(input, head, options, open);
  }
  const file = await open().catch(offerRecovery);
  return {
    ...file,
    listDevices: (table, tags) => file.listDevices(table, tags).catch(offerRecovery),
    readSeries: (devices) => file.readSeries(devices).catch(offerRecovery),
  };
}

function offerRecovery(error: unknown): never {
  if (!(error instanceof TsFileError) || error.code !== "CORRUPT") throw error;
  throw new TsFileError(
    "CORRUPT",
    `${error.message} Or read it without its index, with \`recover\`.`,
  );
}

async function openSealed(input: Input, head: Head, { limits }: OpenOptions): Promise<TsFile> {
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

  const format: IndexFormat = { input, version, maxDepth: limits.indexDepth };
  // Writers may add a table schema for the devices under a tree prefix.
  const tables = new Map([...footer.schemas].filter(([name]) => !isTreeName(name)));
  const treeRoots = [...footer.roots].filter(([name]) => !tables.has(name)).map(([, root]) => root);
  return {
    input,
    version,
    dataEnd: footer.dataEnd,
    tables,
    hasTreeDevices: treeRoots.some((root) => !root.isEmpty),
    properties: footer.properties,
    listDevices(table, tags) {
      if (table === undefined) return listDevices(format, treeRoots);
      const root = footer.roots.get(table);
      return listDevices(format, root ? [root] : [], tags);
    },
    readSeries: (devices) => readSeries(format, devices),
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

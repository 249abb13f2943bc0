import { locate, TsFileError } from "../errors.js";
import { ByteReader } from "../format/byte-reader.js";
import type { Settings } from "../options/settings.js";
import type { Input } from "../source/input.js";
import type { TsFile } from "./model.js";
import { readEnvelope } from "./read-envelope.js";
import { type Footer, readFooter } from "./read-footer.js";
import { type IndexFormat, listDevices } from "./read-index.js";
import { readSeries } from "./read-series.js";

/** Reads a file's footer, and nothing more. */
export async function openTsFile(input: Input, { limits }: Settings): Promise<TsFile> {
  const { version, footer: range } = await readEnvelope(input);
  const block = await input.read(range.start, range.end);
  let footer: Footer;
  try {
    footer = readFooter(new ByteReader(block, range.start, range.end), version);
  } catch (error) {
    throw locate(error, input.name, "the footer", range.start);
  }
  refuseEncrypted(input, footer);

  const format: IndexFormat = { input, version, maxDepth: limits.indexDepth };
  const tables = new Map([...footer.schemas].filter(([name]) => !isTreeName(name)));
  const treeRoots = [...footer.roots].filter(([name]) => !tables.has(name)).map(([, root]) => root);
  return {
    input,
    version,
    dataEnd: footer.dataEnd,
    tables,
    hasTreeDevices: treeRoots.some((root) => root.children.length > 0),
    properties: footer.properties,
    listDevices(table, tags) {
      if (table === undefined) return listDevices(format, treeRoots);
      const root = footer.roots.get(table);
      return listDevices(format, root ? [root] : [], tags);
    },
    readSeries: (devices) => readSeries(format, devices),
  };
}

/** Writers may add a table schema for the devices under a tree prefix. */
function isTreeName(table: string): boolean {
  return table === "root" || table.startsWith("root.");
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

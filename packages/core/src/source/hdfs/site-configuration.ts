import { TsFileError } from "../../errors.js";
import type { HadoopSetup, SiteFile } from "./hadoop-setup.js";

const COMMENT_OR_CDATA = /<!--[^]*?-->|<!\[CDATA\[([^]*?)\]\]>/g;
const WHOLE_DOCUMENT = /<configuration\b[^>]*\/>|<\/configuration\s*>/;
const PROPERTY = /<property\b([^>]*?)(?:\/>|>([^]*?)<\/property\s*>)/g;
const ENTITY = /&(?:#(\d{1,6})|#x([\da-fA-F]{1,5})|(lt|gt|amp|quot|apos));/g;
const NAMED_ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
const REFERENCE = /\$\{([^}$\s]+)\}/;
const VARIABLE = /^env\.(\w+)(?:(:?)-(.*))?$/;

/** Hadoop's own bound, which ends a property that refers to itself. */
const MOST_SUBSTITUTIONS = 20;

/** The properties of Hadoop's site files. A later one wins, unless the earlier is final. */
export class SiteConfiguration {
  private readonly values = new Map<string, string>();
  private readonly finalKeys = new Set<string>();
  private readonly variables: HadoopSetup["variables"];

  constructor(files: readonly SiteFile[], variables: HadoopSetup["variables"]) {
    this.variables = variables;
    for (const file of files) this.add(file);
  }

  keys(): string[] {
    return [...this.values.keys()];
  }

  /** With `${other.key}` and `${env.NAME}` filled in. An empty value counts as none. */
  get(key: string): string | undefined {
    let value = this.values.get(key);
    if (!value) return undefined;
    for (let count = 0; count < MOST_SUBSTITUTIONS; count++) {
      const reference = REFERENCE.exec(value);
      const replacement = reference ? this.lookUp(reference[1]) : undefined;
      if (replacement === undefined) break;
      value = value.replace(REFERENCE, () => replacement);
    }
    return value || undefined;
  }

  list(key: string): string[] {
    const items = this.get(key)?.split(",") ?? [];
    return items.map((item) => item.trim()).filter((item) => item !== "");
  }

  private lookUp(reference: string): string | undefined {
    const variable = VARIABLE.exec(reference);
    if (!variable) return this.values.get(reference);
    const value = this.variables[variable[1]];
    const isUnset = value === undefined || (value === "" && variable[2] === ":");
    return isUnset ? variable.at(3) : value;
  }

  private add({ path, text }: SiteFile): void {
    const xml = text.replace(COMMENT_OR_CDATA, (_, data: string | undefined) => escape(data ?? ""));
    if (!WHOLE_DOCUMENT.test(xml)) {
      throw new TsFileError(
        "INVALID_OPTION",
        `${path} has no complete <configuration> element. Mend it, or change HADOOP_CONF_DIR.`,
      );
    }
    for (const property of xml.matchAll(PROPERTY)) {
      const key = fieldOf(property, "name");
      const value = fieldOf(property, "value");
      if (key === undefined || value === undefined || this.finalKeys.has(key)) continue;
      this.values.set(key, value);
      if (fieldOf(property, "final") === "true") this.finalKeys.add(key);
    }
  }
}

/** Hadoop takes each field as a child element or as an attribute. */
function fieldOf(property: RegExpMatchArray, field: string): string | undefined {
  const child = new RegExp(`<${field}\\s*>([^<]*)<`).exec(property.at(2) ?? "");
  const attribute = new RegExp(`\\s${field}\\s*=\\s*(["'])(.*?)\\1`).exec(property[1]);
  const text = child?.[1] ?? attribute?.[2];
  return text === undefined ? undefined : unescape(text).trim();
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

function unescape(text: string): string {
  return text.replace(ENTITY, (_, decimal?: string, hex?: string, name?: string) => {
    if (name) return NAMED_ENTITIES[name];
    return String.fromCodePoint(Number(decimal ?? `0x${hex ?? ""}`));
  });
}

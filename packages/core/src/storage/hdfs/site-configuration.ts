import { TsFileError } from "../../base/errors.js";
import type { HadoopSetup, SiteFile } from "./hadoop-setup.js";

const COMMENT_OR_CDATA = /<!--[^]*?-->|<!\[CDATA\[([^]*?)\]\]>/g;
const WHOLE_DOCUMENT = /<configuration\b[^>]*\/>|<\/configuration\s*>/;
const PROPERTY = /<property\b([^>]*?)(?:\/>|>([^]*?)<\/property\s*>)/;
const INCLUDE_TAG = /<(?<closes>\/)?(?:[\w.-]+:)?include\b(?<attributes>[^>]*)>/;
const ELEMENT = new RegExp(`${PROPERTY.source}|${INCLUDE_TAG.source}`, "g");
const ENTITY = /&(?:#(\d{1,6})|#x([\da-fA-F]{1,5})|(lt|gt|amp|quot|apos));/g;
const NAMED_ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
const REFERENCE = /\$\{([^}$\s]+)\}/;
const VARIABLE = /^env\.(\w+)(?:(:?)-(.*))?$/;

/** Hadoop's own bound, which ends a property that refers to itself. */
const MOST_SUBSTITUTIONS = 20;

/** Hadoop still takes these names, as others for the same properties. */
const RENAMED = new Map([
  ["fs.default.name", "fs.defaultFS"],
  ["dfs.http.address", "dfs.namenode.http-address"],
  ["dfs.https.address", "dfs.namenode.https-address"],
]);

/** The properties of Hadoop's site files. A later one wins, unless the earlier is final. */
export class SiteConfiguration {
  private readonly values = new Map<string, string>();
  private readonly finalKeys = new Set<string>();
  private readonly variables: HadoopSetup["variables"];

  constructor(files: readonly SiteFile[], variables: HadoopSetup["variables"]) {
    this.variables = variables;
    for (const file of files) this.add(file, []);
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
    if (!variable) return this.values.get(RENAMED.get(reference) ?? reference);
    const value = this.variables[variable[1]];
    const isUnset = value === undefined || (value === "" && variable[2] === ":");
    return isUnset ? variable.at(3) : value;
  }

  /** `outer` has the paths of the files that include this one. */
  private add(file: SiteFile, outer: readonly string[]): void {
    // What lies within an XInclude is its fallback, which counts only if the file is not found.
    const openIncludes: { isFound: boolean }[] = [];
    for (const element of elementsOf(file, outer.length > 0)) {
      const { closes, attributes } = element.groups as Partial<Record<string, string>>;
      const counts = !openIncludes.some(({ isFound }) => isFound);
      if (closes) {
        openIncludes.pop();
      } else if (attributes === undefined) {
        if (counts) this.addProperty(element);
      } else {
        const isFound = counts && this.addIncluded(file, attributes, [...outer, file.path]);
        if (!attributes.endsWith("/")) openIncludes.push({ isFound });
      }
    }
  }

  /** Returns whether the file was found. */
  private addIncluded(owner: SiteFile, attributes: string, outer: readonly string[]): boolean {
    const href = attributeOf(attributes, "href");
    const file = href === undefined ? undefined : owner.include?.(unescape(href));
    if (!file) return false;
    if (outer.includes(file.path)) throw faultyFile(file, "includes itself");
    this.add(file, outer);
    return true;
  }

  private addProperty(property: RegExpMatchArray): void {
    const name = fieldOf(property, "name");
    if (name === undefined) return;
    const key = RENAMED.get(name) ?? name;
    const value = fieldOf(property, "value");
    if (value !== undefined && !this.finalKeys.has(key)) this.values.set(key, value);
    if (fieldOf(property, "final") === "true") this.finalKeys.add(key);
  }
}

/** A file's properties and the tags of its XIncludes, in order. */
function elementsOf(file: SiteFile, isIncluded: boolean): Iterable<RegExpMatchArray> {
  const xml = file.text.replace(COMMENT_OR_CDATA, (_, data?: string) => escape(data ?? ""));
  const isLoneProperty = isIncluded && !xml.includes("<configuration");
  if (isLoneProperty || WHOLE_DOCUMENT.test(xml)) return xml.matchAll(ELEMENT);
  throw faultyFile(file, "has no complete <configuration> element");
}

function faultyFile({ path }: SiteFile, problem: string): TsFileError {
  return new TsFileError(
    "INVALID_OPTION",
    `${path} ${problem}. Mend it, or change HADOOP_CONF_DIR.`,
  );
}

/** Hadoop takes each field as a child element or as an attribute. An empty element is none. */
function fieldOf(property: RegExpMatchArray, field: string): string | undefined {
  const child = new RegExp(`<${field}\\s*>([^<]+)<`).exec(property.at(2) ?? "");
  const text = child?.[1] ?? attributeOf(property[1], field);
  return text === undefined ? undefined : unescape(text).trim();
}

function attributeOf(attributes: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`).exec(attributes)?.[2];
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

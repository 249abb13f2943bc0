import { TsFileError } from "../../base/errors.js";

export interface Address {
  /** An IPv6 address keeps its brackets. */
  readonly host: string;
  readonly port: number | undefined;
}

export interface HdfsUrl {
  readonly scheme: string;
  /** Undefined in `hdfs:///path`. */
  readonly address: Address | undefined;
  /** What comes before the path, as it was written. */
  readonly prefix: string;
  readonly path: string;
}

const HDFS_URL = /^(hdfs|s?webhdfs):(?:\/\/([^/]*))?(\/.*)?$/is;
const ADDRESS = /^(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?$/i;
const TOKEN_PARAMETER = /[?&](?:delegation|token)=/i;

/**
 * As in Hadoop's tools, a path in text is literal: `?`, `#` and `%` are characters like any other.
 * A URL object has percent-encoded its path, which is undone.
 */
export function parseHdfsUrl(source: string | URL): HdfsUrl {
  const url = String(source);
  // These messages do not repeat the URL, which may hold a password or a token.
  if (TOKEN_PARAMETER.test(url)) {
    throw invalidUrl('takes no query string. Send credentials with the "headers" option');
  }
  const parts = HDFS_URL.exec(url);
  if (!parts) throw invalidUrl("needs an absolute path, as in hdfs://host:9000/data");

  const authority = parts.at(2) ?? "";
  if (authority.includes("@")) {
    throw invalidUrl("takes no user or password. Name the user in HADOOP_USER_NAME");
  }
  const address = parseAddress(authority);
  if (authority !== "" && !address) {
    throw invalidUrl("needs a valid host and port, as in hdfs://host:9000/data");
  }
  const path = parts.at(3) ?? "/";
  return {
    scheme: parts[1].toLowerCase(),
    address,
    prefix: `${parts[1]}://${authority}`,
    path: normalizePath(typeof source === "string" ? path : decodePath(path)),
  };
}

/** Undefined unless the text is `host` or `host:port`. */
export function parseAddress(text: string): Address | undefined {
  const parts = ADDRESS.exec(text);
  if (!parts || !URL.canParse(`http://${parts[1]}`)) return undefined;
  const port = parts.at(2) === undefined ? undefined : Number(parts[2]);
  return port === undefined || isPort(port) ? { host: parts[1], port } : undefined;
}

export function isPort(value: number): boolean {
  return Number.isInteger(value) && value >= 1 && value <= 65_535;
}

export function normalizePath(path: string): string {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw invalidUrl("object needs % written as %25. Or give the URL as text");
  }
}

function invalidUrl(problem: string): TsFileError {
  return new TsFileError("INVALID_OPTION", `An HDFS URL ${problem}.`);
}

import { TsFileError } from "../../base/errors.js";
import type { HadoopSetup } from "./hadoop-setup.js";
import { type Address, type HdfsUrl, isPort, parseAddress, parseHdfsUrl } from "./hdfs-url.js";
import { SiteConfiguration } from "./site-configuration.js";

/** Where WebHDFS answers for a URL, and whom to ask as. */
export interface Cluster {
  /** One for each NameNode, such as `http://host:9870`. */
  readonly origins: readonly string[];
  readonly user: string | undefined;
  /** A sentence that says where the port came from and how to change it. */
  readonly portAdvice: string;
  readonly addressesOf?: HadoopSetup["addressesOf"];
}

interface Protocol {
  readonly name: string;
  readonly addressKey: string;
  readonly defaultPort: number;
}

const HTTP: Protocol = { name: "http", addressKey: "dfs.namenode.http-address", defaultPort: 9870 };
const HTTPS: Protocol = {
  name: "https",
  addressKey: "dfs.namenode.https-address",
  defaultPort: 9871,
};
const RPC_KEY = "dfs.namenode.rpc-address";
const PORT_VARIABLE = "TSFILE_WEBHDFS_PORT";

/** Applies the rules for hosts, ports and the user. It connects to nothing. */
export function findCluster(
  url: HdfsUrl,
  portOption: number | undefined,
  setup: HadoopSetup,
): Cluster {
  const user = nonEmpty(setup.variables.HADOOP_USER_NAME) ?? setup.accountName;
  const { addressesOf } = setup;
  // A complete WebHDFS address must work whatever state the site files are in.
  const files = hasWebPort(url) ? [] : setup.siteFiles();
  const site = new SiteConfiguration(files, setup.variables);
  const { scheme, address } = withAddress(url, site);
  const isSecure =
    url.scheme === "swebhdfs" ||
    scheme === "swebhdfs" ||
    (scheme === "hdfs" && site.get("dfs.http.policy")?.toUpperCase() === "HTTPS_ONLY");
  const protocol = isSecure ? HTTPS : HTTP;
  const wanted = `the NameNode's ${protocol.name.toUpperCase()} port (${protocol.addressKey}, usually ${protocol.defaultPort})`;

  if (scheme !== "hdfs" && address.port !== undefined) {
    const origins = [`${protocol.name}://${address.host}:${address.port}`];
    const portAdvice = `The port in a ${scheme}: URL must be ${wanted}.`;
    return { origins, user, portAdvice, addressesOf };
  }

  const chosen = chosenPort(portOption, setup);
  // A host and a chosen port need no address from the site files, which may be faulty.
  const isComplete = chosen && nameserviceSuffixes(address.host, site).length === 0;
  const nodes = isComplete ? [address] : nameNodesOf(address, protocol, site);
  const origins = nodes.map(({ host, port }) => {
    return `${protocol.name}://${host}:${chosen?.port ?? port ?? protocol.defaultPort}`;
  });
  const isConfigured = nodes.some((node) => node.port !== undefined);
  const source = chosen?.source ?? (isConfigured ? "hdfs-site.xml" : "Hadoop's defaults");
  const portAdvice =
    `The port came from ${source}. ` +
    `Set the "webhdfsPort" option or ${PORT_VARIABLE} to ${wanted}.`;
  return { origins, user, portAdvice, addressesOf };
}

function hasWebPort({ scheme, address }: HdfsUrl): boolean {
  return scheme !== "hdfs" && address?.port !== undefined;
}

/** The URL's own scheme and address, or else those of the default file system. */
function withAddress(url: HdfsUrl, site: SiteConfiguration): { scheme: string; address: Address } {
  if (url.address) return { scheme: url.scheme, address: url.address };
  const defaultUrl = site.get("fs.defaultFS") ?? "";
  if (/^(hdfs|s?webhdfs):\/\//i.test(defaultUrl)) {
    const { scheme, address } = parseHdfsUrl(defaultUrl);
    if (address) return { scheme, address };
  }
  throw new TsFileError(
    "INVALID_OPTION",
    `${url.prefix}${url.path} names no host. Write ${url.scheme}://HOST${url.path}, or set ` +
      "HADOOP_CONF_DIR to a folder whose core-site.xml has an HDFS URL as fs.defaultFS.",
  );
}

function chosenPort(
  option: number | undefined,
  { variables }: HadoopSetup,
): { port: number; source: string } | undefined {
  const text = option === undefined ? nonEmpty(variables[PORT_VARIABLE]) : String(option);
  if (text === undefined) return undefined;
  const source = option === undefined ? PORT_VARIABLE : 'the "webhdfsPort" option';
  if (/^\d+$/.test(text) && isPort(Number(text))) return { port: Number(text), source };
  throw new TsFileError(
    "INVALID_OPTION",
    `${JSON.stringify(text)} is not a port. Set ${source} to a number from 1 to 65535.`,
  );
}

/** The hosts that an address stands for, each with the web port that the site files give it. */
function nameNodesOf(address: Address, protocol: Protocol, site: SiteConfiguration): Address[] {
  const sharedPort = addressAt(protocol.addressKey, site)?.port;
  const suffixes = nameserviceSuffixes(address.host, site);
  if (suffixes.length === 0) {
    return [{ host: address.host, port: portOfMember(address, protocol, site) ?? sharedPort }];
  }

  return suffixes.map((suffix) => {
    const web = addressAt(protocol.addressKey + suffix, site);
    const host = web && !isWildcard(web) ? web.host : addressAt(RPC_KEY + suffix, site)?.host;
    const port = webPortOf(suffix, protocol, site) ?? sharedPort;
    if (host !== undefined) return { host, port };
    throw new TsFileError(
      "INVALID_OPTION",
      `A NameNode of ${address.host} has no host. Set ${protocol.addressKey}${suffix} in hdfs-site.xml.`,
    );
  });
}

/** The endings of the keys that describe a nameservice's NameNodes. A plain host has none. */
function nameserviceSuffixes(name: string, site: SiteConfiguration): string[] {
  const members = site.list(`dfs.ha.namenodes.${name}`);
  if (members.length > 0) return members.map((member) => `.${name}.${member}`);
  return site.get(`${RPC_KEY}.${name}`) === undefined ? [] : [`.${name}`];
}

/** The web port of a nameservice's NameNode that a URL names directly. */
function portOfMember(
  { host, port }: Address,
  protocol: Protocol,
  site: SiteConfiguration,
): number | undefined {
  for (const key of site.keys().filter((key) => key.startsWith(`${RPC_KEY}.`))) {
    // Another cluster's faulty entry is no reason to fail.
    const rpc = parseAddress(site.get(key) ?? "");
    if (rpc?.host.toLowerCase() === host.toLowerCase() && (port ?? rpc.port) === rpc.port) {
      return webPortOf(key.slice(RPC_KEY.length), protocol, site);
    }
  }
  return undefined;
}

/** A NameNode without an address of its own listens on the port of its nameservice. */
function webPortOf(
  suffix: string,
  protocol: Protocol,
  site: SiteConfiguration,
): number | undefined {
  const own = addressAt(protocol.addressKey + suffix, site);
  const service = suffix.slice(0, suffix.lastIndexOf("."));
  return (own ?? addressAt(protocol.addressKey + service, site))?.port;
}

/** A URL gives all spellings of an IP address one form. */
function isWildcard({ host }: Address): boolean {
  return ["0.0.0.0", "[::]"].includes(new URL(`http://${host}`).hostname);
}

function addressAt(key: string, site: SiteConfiguration): Address | undefined {
  const text = site.get(key);
  if (text === undefined) return undefined;
  const address = parseAddress(text.replace(/^\w+:\/\/|\/$/g, ""));
  if (address) return address;
  throw new TsFileError(
    "INVALID_OPTION",
    `${key} in hdfs-site.xml must be HOST:PORT, not ${JSON.stringify(text)}. ` +
      "Mend it, or use a webhdfs://HOST:PORT/ URL.",
  );
}

function nonEmpty(text: string | undefined): string | undefined {
  return text === "" ? undefined : text;
}

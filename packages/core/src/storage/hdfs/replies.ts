// What WebHDFS answers, and what its refusals mean to the user.
import { TsFileError } from "../../base/errors.js";
import { isRecord } from "../../base/options/values.js";
import type { Reply } from "../http/exchange.js";
import type { Cluster } from "./find-cluster.js";

export interface RemoteException {
  /** The Java class without its package. */
  readonly kind: string;
  /** One line that is safe to show. */
  readonly message: string;
}

const LONGEST_MESSAGE = 400;

/** Undefined unless the body is a JSON object. */
export function jsonOf(reply: Reply): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(reply.body));
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** What lies under a chain of keys, if anything. */
export function dig(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
}

export function exceptionOf(reply: Reply): RemoteException | undefined {
  if (reply.status < 400) return undefined;
  const remote = dig(jsonOf(reply), "RemoteException");
  const kind = dig(remote, "exception");
  if (typeof kind !== "string") return undefined;
  const message = dig(remote, "message");
  return { kind: showable(kind), message: typeof message === "string" ? showable(message) : "" };
}

export function isMissing(reply: Reply): boolean {
  return exceptionOf(reply)?.kind === "FileNotFoundException";
}

/** The error for a reply that is not what its operation should give. */
export function explainReply(reply: Reply, name: string, cluster: Cluster): TsFileError {
  if (isMissing(reply)) {
    return new TsFileError("NOT_FOUND", `${name} does not exist. Check the path.`);
  }
  return new TsFileError("IO_ERROR", `Cannot use ${name}: ${describeReply(reply, cluster)}`);
}

export function describeReply(reply: Reply, cluster: Cluster): string {
  const { status } = reply;
  const { origin } = new URL(reply.url);
  if (status === 401) {
    const wanted = /negotiate/i.test(reply.header("www-authenticate") ?? "")
      ? "Kerberos, which this library does not speak"
      : "a login";
    return (
      `${origin} asks for ${wanted} (HTTP 401). Set \`headers\` to a hadoop.auth cookie or to a ` +
      "gateway's Authorization, and HADOOP_USER_NAME to the user that it stands for."
    );
  }

  const exception = exceptionOf(reply);
  if (exception) return describeException(exception, origin, cluster);
  if (status === 403) {
    return `${origin} refused the request (HTTP 403). Check \`headers\` and HADOOP_USER_NAME.`;
  }
  if (status >= 500 || status === 429) {
    return `${origin} answered HTTP ${status}. Try again later, or check the server.`;
  }
  const start = new TextDecoder().decode(reply.body.subarray(0, 1024));
  const problem = start.includes("Hadoop IPC port")
    ? "is Hadoop's RPC port, not its WebHDFS port"
    : `does not answer as WebHDFS does (HTTP ${status})`;
  return `${origin} ${problem}. ${cluster.portAdvice}`;
}

function describeException(
  { kind, message }: RemoteException,
  origin: string,
  { user }: Cluster,
): string {
  if (kind === "AccessControlException" || kind === "AuthorizationException") {
    return (
      `permission is denied to ${user ?? "an anonymous user"} (${message}). ` +
      "Set HADOOP_USER_NAME to a user who has access, or change the permissions."
    );
  }
  if (message.includes('"user.name"')) {
    return `Hadoop refuses the user's name (${message}). Set HADOOP_USER_NAME to another.`;
  }
  if (kind === "StandbyException") {
    return (
      `${origin} is a standby NameNode. Name the active one, or name the nameservice and ` +
      "set HADOOP_CONF_DIR to the folder whose hdfs-site.xml describes it."
    );
  }
  const advice = /^(InvalidToken|SecurityException)$/.test(kind)
    ? "Renew the credentials in `headers`, and check HADOOP_USER_NAME."
    : "Check the path and the state of the cluster.";
  return `${origin} reports ${kind} (${message}). ${advice}`;
}

/** A message may end in a stack trace, and may quote a URL or a token. */
function showable(text: string): string {
  const [line] = text.trim().split("\n");
  return line
    .replace(/(delegation|token)=[^\s&]+/gi, "$1=...")
    .replace(/(parameter "(?:delegation|token)").*/i, "$1")
    .replace(/\p{Cc}/gu, " ")
    .slice(0, LONGEST_MESSAGE)
    .trim();
}

import { status } from "@grpc/grpc-js";
import { TsFileError, type TsFileErrorCode } from "@tsfile-js/core";
import { IoTDBError, type IoTDBErrorCode } from "@tsfile-js/core/iotdb";
import { FAILURE_MARK, type TaskFailure } from "../tasks/task.js";
import type { Remote } from "./remote.js";

/** A failure after which the query may be tried again, unless it has given rows. */
export class SetupError extends TsFileError {
  /** The cluster's, if ours was wrong. Otherwise the session has expired. */
  readonly pythonVersion: string | undefined;

  constructor(message: string, pythonVersion?: string) {
    super("QUERY_FAILED", message);
    this.pythonVersion = pythonVersion;
  }
}

const ADVICE: readonly (readonly [RegExp, TsFileErrorCode, string])[] = [
  [
    /No module named 'pyarrow'|PyArrow .* must be installed/,
    "UNSUPPORTED",
    "The cluster's Python lacks pyarrow. Install it on the driver and on every worker.",
  ],
  [
    /spark\.driver\.maxResultSize/,
    "LIMIT_EXCEEDED",
    "The result is too large to pass through the cluster's driver. Write it to a directory.",
  ],
  [
    /^gRPC message exceeds maximum size/,
    "LIMIT_EXCEEDED",
    "The query, with the rows from memory that it holds, is larger than the cluster takes. Write " +
      "those rows to a file that it can read, or raise spark.connect.grpc.maxInboundMessageSize there.",
  ],
  [
    /^\[INVALID_HANDLE\.OPERATION_ABANDONED/,
    "IO_ERROR",
    "The cluster has dropped a result that was not read for some minutes. Read it sooner, or raise " +
      "spark.connect.execute.manager.detachedTimeout there.",
  ],
  [
    /^\[INVALID_CURSOR\.POSITION_NOT_/,
    "IO_ERROR",
    "The connection to the cluster broke, and it no longer has the rows that were on their way. " +
      "Run the query again.",
  ],
];

/** `messages` are those of the server's exception and its causes. */
export function clusterError(remote: Remote, code: status | undefined, messages: string[]): Error {
  const name = `The Spark cluster at ${remote.address}`;
  const all = withoutSecrets(messages.join("\n"), remote);
  if (code === status.UNAVAILABLE || code === status.DEADLINE_EXCEEDED) {
    const advice = remote.usesTls
      ? "Check the address, and that the server has TLS with a certificate that this machine trusts."
      : "Check the address, that Spark Connect runs there, and whether it needs use_ssl=true.";
    const reason = all.replace(
      /^No connection established. Last error: |\.? Resolution note:.*/gs,
      "",
    );
    return new TsFileError("IO_ERROR", `${name} cannot be reached (${reason.trim()}). ${advice}`);
  }
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED) {
    return new TsFileError("IO_ERROR", `${name} refuses us: ${all}. Check the URL's token.`);
  }
  if (code === status.UNIMPLEMENTED) {
    return new TsFileError(
      "UNSUPPORTED",
      `${name} is not Spark Connect 4 or later. Check the port.`,
    );
  }

  const sealed = new RegExp(`${FAILURE_MARK}([\\da-f]+);`).exec(all)?.[1];
  if (sealed) return errorOf(JSON.parse(Buffer.from(sealed, "hex").toString()) as TaskFailure);
  const python = /different version:? \(?(\d+)[.,] ?(\d+)/.exec(all);
  if (python)
    return new SetupError(`${name} has several versions of Python.`, `${python[1]}.${python[2]}`);
  if (all.includes("INVALID_HANDLE.SESSION_"))
    return new SetupError(`${name} has closed the session.`);
  const known = ADVICE.find(([pattern]) => pattern.test(all));
  if (known) return new TsFileError(known[1], known[2]);

  const reason = reasonIn(all);
  if (/^\[(UNSUPPORTED_|DATATYPE_MISMATCH|INVALID_PARAMETER_VALUE\.PATTERN)/.test(reason)) {
    return new TsFileError("UNSUPPORTED", `The cluster cannot run this query: ${reason}`);
  }
  return new TsFileError(
    "QUERY_FAILED",
    reason.startsWith("[") ? reason : `${name} failed: ${reason}`,
  );
}

function errorOf({ name, code, message }: TaskFailure): Error {
  if (name === "IoTDBError") return new IoTDBError(code as IoTDBErrorCode, message);
  return new TsFileError(code as TsFileErrorCode, message);
}

/** One line, without the SQL that we generated, a traceback, or advice on settings that are fixed. */
function reasonIn(text: string): string {
  const lines = text.split("\n");
  const raised = text.includes("Traceback")
    ? lines.findLast((line) => /^[\w.]+(Error|Exception)\b/.test(line))
    : undefined;
  return (raised ?? lines[0]).replace(/ (If necessary set "spark|SQLSTATE:).*/, "");
}

function withoutSecrets(text: string, { headers }: Remote): string {
  const token = headers.get("authorization")?.replace(/^Bearer /, "");
  return token ? text.replaceAll(token, "***") : text;
}

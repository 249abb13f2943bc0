import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { pause } from "../../base/waiting.js";
import type { StorageSettings } from "../access.js";
import { type HttpResponse, isPassingStatus, request } from "../http/request.js";
import { NetworkFault } from "../http/transport.js";
import type { Cluster } from "./find-cluster.js";
import { describeReply, exceptionOf } from "./replies.js";

/** One WebHDFS operation. */
export interface Operation {
  readonly op: string;
  /** Default: GET. */
  readonly method?: "PUT" | "DELETE";
  readonly path: string;
  /** The path as the user would write it. */
  readonly name: string;
  readonly parameters?: Readonly<Record<string, string | number | undefined>>;
}

/** These come as 403, like a lasting refusal, but mean "not now" or "not here". */
const PASSING_EXCEPTIONS = new Set([
  "RetriableException",
  "SafeModeException",
  "StandbyException",
  "ObserverRetryOnActiveException",
]);

const ROUNDS = 4;
/** Between two active NameNodes there may be none for some seconds. */
const ROUNDS_IN_FAILOVER = 8;
const FIRST_PAUSE_MS = 200;

/** Sends each operation to whichever NameNode is active. */
export class NameNodes {
  private readonly cluster: Cluster;
  private readonly settings: StorageSettings;
  private active: string;

  constructor(cluster: Cluster, settings: StorageSettings) {
    this.cluster = cluster;
    this.settings = settings;
    this.active = cluster.origins[0];
  }

  /** The active NameNode's reply, whatever its status. The operation may be sent several times. */
  async ask(operation: Operation): Promise<HttpResponse> {
    const problems = new Map<string, string>();
    const givenUp = new Set<string>();
    for (let round = 0, rounds = ROUNDS; round < rounds; round++) {
      const origins = [...new Set([this.active, ...this.cluster.origins])];
      const candidates = origins.filter((origin) => !givenUp.has(origin));
      if (candidates.length === 0) break;
      if (round > 0) await pause(FIRST_PAUSE_MS * 2 ** (round - 1), this.settings.signal);
      throwIfAborted(this.settings.signal);

      for (const origin of candidates) {
        const reply = await replyOrFault(this.send(origin, operation));
        if (reply instanceof NetworkFault) {
          problems.set(origin, `${reply.message}. ${reply.wayOut} ${this.cluster.portAdvice}`);
          if (reply.kind === "lasting" || (reply.kind === "silent" && round > 0)) {
            givenUp.add(origin);
          }
        } else if (isPassing(reply)) {
          problems.set(origin, describeReply(reply, this.cluster));
          if (origins.length > 1) rounds = ROUNDS_IN_FAILOVER;
        } else {
          this.active = origin;
          return reply;
        }
      }
    }
    const reasons = [...problems.values()].join(" Also, ");
    throw new TsFileError("IO_ERROR", `Cannot reach ${operation.name}: ${reasons}`);
  }

  urlOf({ op, path, parameters }: Operation, origin = this.active): string {
    const all: Operation["parameters"] = { op, "user.name": this.cluster.user, ...parameters };
    const query = Object.entries(all).flatMap(([key, value]) =>
      value === undefined ? [] : [`${key}=${encode(String(value))}`],
    );
    return `${origin}/webhdfs/v1${path.split("/").map(encode).join("/")}?${query.join("&")}`;
  }

  private send(origin: string, operation: Operation): Promise<HttpResponse> {
    return request(this.urlOf(operation, origin), {
      settings: this.settings,
      name: operation.name,
      method: operation.method,
      redirect: operation.op === "OPEN" || operation.op === "CREATE" ? "manual" : "follow",
      // Another NameNode should get its turn before this one is tried again.
      retry: false,
    });
  }
}

/** Gives a failed connection as a value. Other errors, such as a cancellation, are thrown. */
export async function replyOrFault(
  reply: Promise<HttpResponse>,
): Promise<HttpResponse | NetworkFault> {
  try {
    return await reply;
  } catch (error) {
    if (error instanceof TsFileError && error.cause instanceof NetworkFault) return error.cause;
    throw error;
  }
}

function isPassing(reply: HttpResponse): boolean {
  return isPassingStatus(reply.status) || PASSING_EXCEPTIONS.has(exceptionOf(reply)?.kind ?? "");
}

/** Half a surrogate pair would make `encodeURIComponent` throw. */
function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\uFFFD"));
}

// What a platform provides: one HTTP request and its reply, with no retries and no time limit.

export interface Outgoing {
  readonly url: URL;
  readonly method: string;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  /** Whether a browser may follow redirects itself. Node always hands them back. */
  readonly mayFollow: boolean;
  readonly signal: AbortSignal;
  /** Called whenever a part of the body has been sent, if the platform tells. */
  readonly onSent: () => void;
}

export interface ReplyHead {
  readonly status: number;
  /** Where the reply came from. It may hold secrets, so it is not for messages. */
  readonly url: string;
  /** Undefined also for a header that CORS hides. */
  header(name: string): string | undefined;
}

export interface Incoming extends ReplyHead {
  /** Passes on the body's blocks until it ends or `take` returns false. */
  read(take: (block: Uint8Array) => boolean): Promise<void>;
}

/** The status of a redirect whose target a browser will not reveal. */
export const HIDDEN_REDIRECT = 0;

export type FaultKind =
  /** Likely to go away, such as a dropped connection. */
  | "passing"
  /** Will happen again, such as an untrusted certificate. */
  | "lasting"
  | "silent"
  /** A browser tells nothing about why a request failed. */
  | "unexplained";

/**
 * A request without a whole reply. It keeps nothing of the platform's error, which may quote
 * secrets.
 */
export class NetworkFault extends Error {
  readonly kind: FaultKind;
  readonly wayOut: string;
  /** Node's name for the fault, such as `ECONNREFUSED`. */
  readonly code: string | undefined;

  constructor(kind: FaultKind, reason: string, wayOut: string, code?: string) {
    super(reason);
    this.kind = kind;
    this.wayOut = wayOut;
    this.code = code;
  }
}

export function brokenReply(code?: string): NetworkFault {
  const reason = "the connection ended before the whole reply had arrived";
  return new NetworkFault("passing", reason, "Check the network and the server.", code);
}

/** A PUT whose body is sent as it is made. Its methods fail with a `NetworkFault`. */
export interface Upload {
  /**
   * Waits for the connection. Until the first write, the server has heard nothing of the request.
   */
  connect(): Promise<void>;
  /** Gives the reply if the server answers before the end, which is a refusal. */
  write(bytes: Uint8Array): Promise<UploadReply | undefined>;
  end(): Promise<UploadReply>;
  cancel(): void;
}

export interface UploadReply extends ReplyHead {
  readonly body: Uint8Array;
}

// An HTTP request with the user's headers, redirects, retries and clear errors.
import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { onAbort, pause } from "../../base/waiting.js";
import type { StorageSettings } from "../access.js";
import { followRedirects, type Hop, type Journey, type RoutedReply } from "./redirects.js";
import { type FaultKind, NetworkFault, type ReplyHead } from "./transport.js";
import { credentialsOf, parseHttpUrl, withoutCredentials } from "./urls.js";

export interface RequestOptions {
  readonly method?: string;
  /** Unlike the user's headers, these follow a redirect to any origin. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  readonly settings: StorageSettings;
  /** What is being read, for messages. It must hold no secrets. */
  readonly name: string;
  /** Default: follow. A browser shows a manual redirect as status 0, with no Location. */
  readonly redirect?: "follow" | "manual";
  /** Turn it off for a request that must not be made twice. */
  readonly retry?: boolean;
  /** The most to read of a successful reply's body. The rest is dropped. */
  readonly bodyLimit?: (head: ReplyHead) => number;
  /** Starts where the redirects of an earlier request for the URL led. */
  readonly shortcut?: Hop;
  /** Cancels the request, as the signal in `settings` does. */
  readonly signal?: AbortSignal;
}

export type HttpResponse = RoutedReply;

const ATTEMPTS: Record<FaultKind, number> = { passing: 5, silent: 3, unexplained: 3, lasting: 1 };
const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504]);
const FIRST_PAUSE_MS = 100;
const LONGEST_RETRY_AFTER_MS = 10_000;

/**
 * Returns the last reply **whatever its status**, since a refusal's body may say more; `refusal`
 * makes the error for it. Throws when no whole reply came, with a `NetworkFault` as the cause.
 */
export async function request(url: string, options: RequestOptions): Promise<HttpResponse> {
  const { settings } = options;
  const target = parseHttpUrl(url);
  const controller = new AbortController();
  const watches = [settings.signal, options.signal].map((signal) =>
    onAbort(signal, () => {
      controller.abort(signal?.reason);
    }),
  );
  const start = options.shortcut ?? { url: withoutCredentials(target), isTrusted: true };
  const journey: Journey = {
    method: options.method ?? "GET",
    headers: inLowerCase(options.headers ?? {}),
    secrets: { ...credentialsOf(target), ...inLowerCase(settings.access.headers) },
    body: options.body,
    follows: options.redirect !== "manual",
    bodyLimit: options.bodyLimit,
    timeout: settings.access.timeout,
    signal: controller.signal,
  };
  try {
    return await withRetries(start, journey, options);
  } finally {
    for (const stopWatching of watches) stopWatching();
  }
}

/** The error for a reply whose status the caller cannot use. */
export function refusal(response: HttpResponse, name: string): TsFileError {
  const { status } = response;
  if (status === 404 || status === 410) {
    return new TsFileError("NOT_FOUND", `${name} does not exist (HTTP ${status}). Check the URL.`);
  }
  const message = `Cannot read ${name}: the server answered HTTP ${status}. ${adviceFor(response)}`;
  return new TsFileError("IO_ERROR", message);
}

export function isPassingStatus(status: number): boolean {
  return PASSING_STATUSES.has(status);
}

async function withRetries(
  start: Hop,
  journey: Journey,
  { name, retry = true }: RequestOptions,
): Promise<HttpResponse> {
  const { signal } = journey;
  for (let attempt = 1; ; attempt++) {
    throwIfAborted(signal);
    // Jitter keeps requests that failed together from returning together.
    let wait = FIRST_PAUSE_MS * 2 ** (attempt - 1) * (0.5 + Math.random() / 2);
    try {
      const reply = await followRedirects(start, journey);
      if (!retry || attempt >= ATTEMPTS.passing || !isPassingStatus(reply.status)) return reply;
      wait = Math.max(wait, retryAfter(reply));
    } catch (error) {
      throwIfAborted(signal);
      const fault = asFault(error);
      if (!retry || attempt >= ATTEMPTS[fault.kind]) {
        const tries = attempt > 1 ? ` (tried ${attempt} times)` : "";
        const message = `Cannot reach ${name}: ${fault.message}${tries}. ${fault.wayOut}`;
        throw new TsFileError("IO_ERROR", message, { cause: fault });
      }
    }
    await pause(wait, signal);
  }
}

/** How long the server asks us to wait, in milliseconds and within reason. */
export function retryAfter(reply: ReplyHead): number {
  const text = reply.header("retry-after") ?? "";
  const wait = /^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now();
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}

function asFault(error: unknown): NetworkFault {
  if (error instanceof NetworkFault) return error;
  // Its message could quote a header or the URL.
  const { code, name } = error as Error & { code?: string };
  const reason = `the request could not be made (${code ?? name})`;
  return new NetworkFault("lasting", reason, "Check the URL and `headers`.", code);
}

function adviceFor({ status, isAnonymised, hop }: HttpResponse): string {
  if (status !== 401 && status !== 403) {
    return status >= 500 || isPassingStatus(status)
      ? "Try again later, or check the server."
      : "Check the URL and `headers`.";
  }
  if (!isAnonymised) {
    return "Give valid credentials in `headers`, or renew the URL if it is a signed one.";
  }
  return (
    `After a redirect, \`headers\` and credentials were kept from ${hop.url.origin}. ` +
    "If they are meant for it, give the URL that the redirect leads to."
  );
}

function inLowerCase(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers);
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}

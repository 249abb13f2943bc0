import * as check from "../base/options/checks.js";
import { isBytes, isList, isRecord } from "../base/options/values.js";
import type { Address, TlsOptions } from "../base/socket.js";

export interface ConnectOptions {
  /** `host:port` of each server, tried in turn. Default: `127.0.0.1:6667`. */
  readonly urls?: string | readonly string[];
  /** Default: `root`. */
  readonly username?: string;
  /** Default: `root`. */
  readonly password?: string;
  /** The database of tables that are named without one. */
  readonly database?: string;
  readonly tls?: boolean | TlsOptions;
  /** How many milliseconds a server may stay silent in a call. Default: 60,000. */
  readonly timeout?: number;
  /**
   * How long a server may stay silent while connecting, before the next is tried. Default: 10,000.
   */
  readonly connectTimeout?: number;
  /** `frameBytes` is the largest reply that is accepted. Default: 512 MiB. */
  readonly limits?: { readonly frameBytes?: number };
  /** Cancels connecting. */
  readonly signal?: AbortSignal;
}

export interface CallOptions {
  readonly signal?: AbortSignal;
}

export interface QueryOptions extends CallOptions {
  /** How TIMESTAMP columns arrive. Default: `long`, in the server's unit. */
  readonly timeAs?: "long" | "timestamp";
}

export interface ClientSettings {
  readonly addresses: readonly Address[];
  readonly username: string;
  readonly password: string;
  readonly tls: TlsOptions | undefined;
  readonly timeout: number;
  readonly connectTimeout: number;
  readonly frameBytes: number;
}

const DEFAULT_PORT = 6667;
const ADDRESS = /^(?:\[([\da-f:.]+)\]|([^\s:/@[\]]+))(?::(\d{1,5}))?$/i;

/** A check that leaves the value out of its message, since that may be a password. */
function secretly(expected: string, accepts: (value: unknown) => boolean): check.Check {
  return (value, name) => {
    if (!accepts(value)) throw check.invalidOption(`Option \`${name}\` must be ${expected}.`);
  };
}

const isText = (value: unknown): boolean => typeof value === "string";
const checkDuration = check.wholeNumber(1, { orInfinity: true });
const checkSignal = check.expecting("an AbortSignal", (value) => "aborted" in Object(value));

const TLS_CHECKS = {
  ca: check.expecting("certificates in PEM", (value) => isText(value) || isBytes(value)),
  servername: check.checkName,
};

const CONNECT_CHECKS: Record<keyof ConnectOptions, check.Check> = {
  urls: secretly("text or an array of texts", (value) => [value].flat().every(isText)),
  username: check.checkName,
  password: secretly("text", isText),
  database: check.checkName,
  tls: (value, name) => {
    if (typeof value !== "boolean") check.checkKeys(value, TLS_CHECKS, name);
  },
  timeout: checkDuration,
  connectTimeout: checkDuration,
  limits: (value, name) => {
    check.checkKeys(value, { frameBytes: checkDuration }, name);
  },
  signal: checkSignal,
};

export function resolveConnectOptions(options: ConnectOptions): ClientSettings {
  secretly("an object", isRecord)(options, "options");
  check.checkKeys(options, CONNECT_CHECKS);
  const { urls = "127.0.0.1", tls = false } = options;
  const texts = isList(urls) ? urls : urls.split(",");
  if (texts.length === 0) throw check.invalidOption("Option `urls` names no server.");
  return {
    addresses: texts.map(addressOf),
    username: options.username ?? "root",
    password: options.password ?? "root",
    tls: tls === true ? {} : tls || undefined,
    timeout: options.timeout ?? 60_000,
    connectTimeout: options.connectTimeout ?? 10_000,
    frameBytes: options.limits?.frameBytes ?? 512 * 2 ** 20,
  };
}

export function checkCallOptions(options: CallOptions): void {
  check.checkKeys(options, { signal: checkSignal });
}

export function checkQueryOptions(options: QueryOptions): void {
  check.checkKeys(options, { signal: checkSignal, timeAs: check.oneOf("long", "timestamp") });
}

/** A malformed URL is named by its position and not shown, since it may hold a password. */
function addressOf(url: string, index: number): Address {
  const [, ipv6, name, digits] = (ADDRESS.exec(url.trim()) ?? []) as (string | undefined)[];
  const host = ipv6 ?? name;
  const port = Number(digits ?? DEFAULT_PORT);
  if (host !== undefined && port > 0 && port < 2 ** 16) {
    return { host, port, name: `${ipv6 ? `[${ipv6}]` : host}:${port}` };
  }
  throw check.invalidOption(
    `IoTDB URL ${index + 1} must be host:port, such as 127.0.0.1:6667, with no scheme, path or user.`,
  );
}

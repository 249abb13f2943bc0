// What it takes to reach a server. Code outside storage/ passes it on without looking inside.
import { checkFlag, checkKeys, invalidOption, wholeNumber } from "../base/options/checks.js";
import { isRecord } from "../base/options/values.js";
import { type Warn, warnOnce } from "../base/warnings.js";

/** The options that reading and writing have in common, as a user gives them. */
export interface AccessOptions {
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly timeout?: number | undefined;
  readonly webhdfsPort?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Plain data, so it can be sent to another thread. It may hold secrets. */
export interface Access {
  readonly headers: Readonly<Record<string, string>>;
  readonly timeout: number;
  readonly webhdfsPort: number | undefined;
  readonly assumeNoMods: boolean;
}

/** What a back end is given for the length of one read or write. */
export interface StorageSettings {
  readonly access: Access;
  readonly signal: AbortSignal | undefined;
  readonly warn: Warn;
}

export const ACCESS_CHECKS = {
  assumeNoMods: checkFlag,
  headers: checkHeaders,
  timeout: wholeNumber(1),
  webhdfsPort: wholeNumber(1),
};

/** Picks from options that have been checked, and fills in the defaults. */
export function accessOf(options: AccessOptions & { readonly assumeNoMods?: boolean }): Access {
  return {
    headers: { ...options.headers },
    timeout: options.timeout ?? 30_000,
    webhdfsPort: options.webhdfsPort,
    assumeNoMods: options.assumeNoMods ?? false,
  };
}

/** For a caller that has checked no options of its own. */
export function resolveAccess(options: AccessOptions): StorageSettings {
  const { headers, timeout, webhdfsPort, signal } = options;
  const given = { headers, timeout, webhdfsPort };
  checkKeys(given, ACCESS_CHECKS);
  return { access: accessOf(given), signal, warn: warnOnce(undefined) };
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** These decide which bytes a request or its reply holds. */
const RESERVED = new Set(["range", "accept-encoding", "content-length", "transfer-encoding"]);

/** Header values are often secrets, so no message here shows what was given. */
function checkHeaders(headers: unknown, option: string): void {
  if (!isRecord(headers)) {
    throw invalidOption(
      `Option \`${option}\` must be a plain object, such as { Authorization: "Bearer ..." }.`,
    );
  }
  for (const [name, value] of Object.entries(headers)) {
    if (!HEADER_NAME.test(name)) {
      throw invalidOption(
        `Option \`${option}\` has a key that is not a header's name. ` +
          "Give the name alone, with no colon or space.",
      );
    }
    if (RESERVED.has(name.toLowerCase())) {
      throw invalidOption(`Option \`${option}\` cannot set ${name}. Leave it out.`);
    }
    if (typeof value !== "string" || !HEADER_VALUE.test(value)) {
      throw invalidOption(
        `Option \`${option}\` must give ${name} one line of text, in Latin-1 characters.`,
      );
    }
  }
}

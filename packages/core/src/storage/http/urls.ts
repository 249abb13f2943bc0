import { TsFileError } from "../../base/errors.js";

/** A URL of any scheme as it may be shown: without user, password, query and fragment. */
export function withoutSecrets(url: string | URL): string {
  const parsed = parseUrl(String(url));
  if (parsed?.host) return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;

  const [, scheme, rest] = /^([a-z][a-z\d+.-]*:\/+|)(.*)$/is.exec(String(url)) ?? ["", "", ""];
  // With an @ after a ? there is no telling a password from a query.
  if (/[?#].*@/s.test(rest)) return `${scheme}...`;
  return scheme + rest.slice(rest.lastIndexOf("@") + 1).replace(/[?#].*/s, "");
}

export function parseUrl(text: string, base?: URL): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

export function isHttp({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

export function parseHttpUrl(text: string): URL {
  const url = parseUrl(text);
  if (url && isHttp(url)) return url;
  throw new TsFileError(
    "INVALID_OPTION",
    `${withoutSecrets(text)} is not a valid HTTP URL. Check its host and port, and ` +
      "percent-encode special characters in a user name or password.",
  );
}

export function withoutCredentials(url: URL): URL {
  const bare = new URL(url);
  bare.username = "";
  bare.password = "";
  return bare;
}

/** The URL's user and password as a header, since browsers refuse them in a URL. */
export function credentialsOf({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  // The parser has percent-encoded all but ASCII, so this gives one character per byte.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return { authorization: `Basic ${btoa(bytes)}` };
}

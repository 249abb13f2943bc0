import { TsFileError } from "@tsfile-js/core";

export interface Remote {
  /** `host:port`, which is all that messages show. */
  readonly address: string;
  readonly usesTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  /** Sent with every call. The token is among them. */
  readonly headers: ReadonlyMap<string, string>;
}

const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/?;(.*)|\/)?$/is;
const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];

/** Messages never quote the URL, since it may hold a token. */
export function parseRemote(url: string): Remote {
  const [, host, port = "15002", rest = ""] = (FORM.exec(url) ?? []) as (string | undefined)[];
  if (host === undefined || Number(port) > 65_535) {
    throw invalid("must be like sc://host:15002, or sc://host:443/;use_ssl=true;token=...");
  }
  const headers = new Map(rest.split(";").filter(Boolean).map(parameterOf));
  const take = (name: string): string | undefined => {
    const value = headers.get(name);
    headers.delete(name);
    return value;
  };
  if (take("session_id") !== undefined) throw invalid("cannot have a session_id");
  const [ssl, token = process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN] = [
    take("use_ssl"),
    take("token"),
  ];
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl))
    throw invalid("takes true or false for use_ssl");
  const [userId = "", userAgent = "tsfile-js"] = [take("user_id"), take("user_agent")];
  if (token) headers.set("authorization", `Bearer ${token}`);
  for (const [name, value] of headers) {
    if (!/^[\w.-]+$/.test(name) || !/^[ -~]*$/.test(value))
      throw invalid("has a parameter that is not ASCII text");
  }

  // A token leaves this machine only encrypted.
  const usesTls =
    ssl?.toLowerCase() === "true" || (!!token && !LOOPBACK.includes(host.toLowerCase()));
  return { address: `${host}:${port}`, usesTls, userId, userAgent, headers };
}

function parameterOf(text: string): [string, string] {
  const split = text.indexOf("=");
  if (split < 1) throw invalid("takes its parameters as name=value");
  try {
    return [text.slice(0, split), decodeURIComponent(text.slice(split + 1))];
  } catch {
    throw invalid("has a % that starts no escape. Write it as %25");
  }
}

function invalid(problem: string): TsFileError {
  return new TsFileError("INVALID_OPTION", `The cluster's URL ${problem}.`);
}

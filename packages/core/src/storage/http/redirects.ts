// Follows redirects so that the user's headers and credentials reach only the origin they named.
import { type Exchange, exchange, type Reply } from "./exchange.js";
import { HIDDEN_REDIRECT, NetworkFault } from "./transport.js";
import { isHttp, parseUrl, withoutCredentials } from "./urls.js";

export interface Hop {
  readonly url: URL;
  /** False from the first redirect to another origin onwards. */
  readonly isTrusted: boolean;
}

export interface Journey extends Omit<Exchange, "url" | "mayFollow"> {
  /** Sent on trusted hops only. */
  readonly secrets: Readonly<Record<string, string>>;
  readonly follows: boolean;
}

export interface RoutedReply extends Reply {
  /** Where the redirects led. */
  readonly hop: Hop;
  /** Whether there were headers or credentials that the last server was not given. */
  readonly isAnonymised: boolean;
}

const MOST_REDIRECTS = 10;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export async function followRedirects(start: Hop, given: Journey): Promise<RoutedReply> {
  const secretNames = Object.keys(given.secrets);
  // Browsers drop Authorization when a redirect leaves the origin, but no other header.
  const isSafeInBrowser = secretNames.every((name) => name === "authorization");
  let journey = given;
  let hop = start;
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    let reply = await exchange({
      ...journey,
      url: hop.url,
      headers: { ...(hop.isTrusted && journey.secrets), ...journey.headers },
      mayFollow: journey.follows && (isSafeInBrowser || !hop.isTrusted),
    });
    if (journey.follows && reply.status === HIDDEN_REDIRECT) {
      // The only way to learn where it leads is to go there, without the secrets.
      reply = await exchange({ ...journey, url: hop.url, mayFollow: true });
      const next = stepTo(hop, reply.url);
      if (next.isTrusted && next.url.href !== hop.url.href) {
        hop = next;
        continue;
      }
      return { ...reply, hop: { url: next.url, isTrusted: false }, isAnonymised: true };
    }

    const location = reply.header("location");
    if (!journey.follows || !REDIRECTS.has(reply.status) || location === undefined) {
      const last = stepTo(hop, reply.url);
      return { ...reply, hop: last, isAnonymised: !last.isTrusted && secretNames.length > 0 };
    }
    if (reply.status === 303 && journey.method !== "HEAD") {
      journey = { ...journey, method: "GET", body: undefined };
    }
    hop = stepTo(hop, location);
  }
  throw new NetworkFault(
    "lasting",
    `the server redirected more than ${MOST_REDIRECTS} times`,
    "Check the URL, and whether the server wants a login.",
  );
}

function stepTo(from: Hop, location: string): Hop {
  const url = parseUrl(location, from.url);
  if (!url || !isHttp(url)) {
    const reason = "the server redirected to something that is not an HTTP URL";
    throw new NetworkFault("lasting", reason, "Check the server.");
  }
  const isTrusted = from.isTrusted && url.origin === from.url.origin;
  return { url: withoutCredentials(url), isTrusted };
}

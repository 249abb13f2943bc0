import { brokenReply, type Incoming, NetworkFault, type Outgoing } from "./transport.js";

export async function sendHttp(outgoing: Outgoing): Promise<Incoming> {
  const { url, method, headers, body, mayFollow, signal } = outgoing;
  let response: Response;
  try {
    response = await fetch(url, {
      method,
      headers,
      body: body as Uint8Array<ArrayBuffer> | undefined,
      signal,
      redirect: mayFollow ? "follow" : "manual",
      // A cache could mix ranges of two versions of a file, and makes requests for one URL queue.
      cache: "no-store",
    });
  } catch {
    throw new NetworkFault(
      "unexplained",
      "the request failed, and the browser does not say why",
      "Check that the server is up. If it has another origin than the page, it must allow this " +
        "one, and any `headers`, by CORS. The browser's console has the details.",
    );
  }
  return {
    status: response.status,
    url: response.url || url.href,
    header: (name) => response.headers.get(name) ?? undefined,
    read: (take) => readBody(response, take),
  };
}

async function readBody({ body }: Response, take: (block: Uint8Array) => boolean): Promise<void> {
  if (!body) return;
  const reader = body.getReader();
  for (;;) {
    const { done, value } = await reader.read().catch(() => {
      throw brokenReply();
    });
    if (done) return;
    if (!take(value)) return reader.cancel().catch(() => undefined);
  }
}

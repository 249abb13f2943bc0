// Node's own HTTP client. Its global agents reuse connections without keeping the process alive,
// and are where users set a proxy or a certificate authority.
import type { ClientRequest, IncomingMessage, request as httpRequest } from "node:http";
import { brokenReply, type Incoming, NetworkFault, type Outgoing } from "./transport.js";

/** A body is sent in blocks, so that a slow upload is not taken for silence. */
export const UPLOAD_BLOCK_BYTES = 256 * 1024;

export async function sendHttp(outgoing: Outgoing): Promise<Incoming> {
  const { url, method, body, signal } = outgoing;
  const client = await clientFor(url);
  const headers = {
    "user-agent": "tsfile-js",
    "accept-encoding": "identity",
    ...(body && { "content-length": String(body.length) }),
    ...outgoing.headers,
  };
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const request = client.request(url, { method, headers }, (response) => {
      resolve(toIncoming(response, url));
    });
    request.on("error", (error) => {
      reject(explain(error, url));
    });
    signal.addEventListener("abort", () => request.destroy(new Error("cancelled")));
    upload(request, outgoing, 0);
  });
}

/** Loaded on first use, which spares local reads the time. */
export function clientFor(url: URL): Promise<{ request: typeof httpRequest }> {
  return url.protocol === "https:" ? import("node:https") : import("node:http");
}

function upload(request: ClientRequest, outgoing: Outgoing, start: number): void {
  const { body, onSent } = outgoing;
  if (!body || start >= body.length) {
    request.end();
    return;
  }
  const end = start + UPLOAD_BLOCK_BYTES;
  request.write(body.subarray(start, end), (error) => {
    if (error) return;
    onSent();
    upload(request, outgoing, end);
  });
}

export function toIncoming(response: IncomingMessage, url: URL): Incoming {
  const closed = new Promise((resolve) => response.on("close", resolve));
  return {
    status: response.statusCode ?? 500,
    url: url.href,
    header: (name) => response.headers[name.toLowerCase()]?.toString(),
    async read(take) {
      const outcome: { hasEnough: boolean; error?: Error } = { hasEnough: false };
      response.on("data", (block: Uint8Array) => {
        try {
          outcome.hasEnough ||= !take(block);
        } catch (error) {
          outcome.error = error as Error;
        }
        if (outcome.hasEnough || outcome.error) response.destroy();
      });
      await closed;
      if (outcome.error) throw outcome.error;
      if (!outcome.hasEnough && !response.readableEnded) throw brokenReply("ECONNRESET");
    },
  };
}

export function explain(
  { code = "unknown fault" }: NodeJS.ErrnoException,
  { host }: URL,
): NetworkFault {
  if (code === "ECONNRESET" || code === "EPIPE") return brokenReply(code);
  if (code === "ECONNREFUSED") {
    const wayOut = "Check the host and the port, and that the server is running.";
    return new NetworkFault("passing", `${host} refused the connection`, wayOut, code);
  }
  if (code === "ENOTFOUND") {
    return new NetworkFault("lasting", `the host ${host} is unknown`, "Check its name.", code);
  }
  if (/CERT|SIGNATURE|ISSUER/.test(code)) {
    const reason = `the certificate of ${host} is not trusted (${code})`;
    const wayOut = "If a private authority issued it, name that one's file in NODE_EXTRA_CA_CERTS.";
    return new NetworkFault("lasting", reason, wayOut, code);
  }
  if (/^(HPE_|ERR_SSL_|EPROTO)/.test(code)) {
    const reason = `${host} does not answer in the expected protocol (${code})`;
    const wayOut = "Check the port, and whether the server uses TLS.";
    return new NetworkFault("lasting", reason, wayOut, code);
  }
  const reason = `the connection to ${host} failed (${code})`;
  return new NetworkFault("passing", reason, "Check the network and the server.", code);
}

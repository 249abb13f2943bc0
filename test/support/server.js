import { once } from "node:events";
import { createServer } from "node:http";

/**
 * Serves HTTP on a free loopback port.
 * @param {import("node:http").RequestListener} listener
 */
export async function serve(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

/**
 * Answers with a file as a static server does: whole, or the one range that was asked for.
 * Returns how many of its bytes were sent.
 * @param {import("node:http").IncomingMessage} request
 * @param {import("node:http").ServerResponse} response
 * @param {Uint8Array} bytes
 * @param {import("node:http").OutgoingHttpHeaders} [headers]
 */
export function sendFile(request, response, bytes, headers = {}) {
  const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "");
  const start = Number(range?.[1] ?? 0);
  const end = range?.[2] ? Math.min(Number(range[2]) + 1, bytes.length) : bytes.length;
  if (range && start >= end) {
    response.writeHead(416, { "content-range": `bytes */${bytes.length}`, ...headers }).end();
    return 0;
  }
  response.writeHead(range ? 206 : 200, {
    "content-length": end - start,
    ...(range && { "content-range": `bytes ${start}-${end - 1}/${bytes.length}` }),
    ...headers,
  });
  response.end(bytes.subarray(start, end));
  return request.method === "HEAD" ? 0 : end - start;
}

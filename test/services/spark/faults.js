// Does to a client of the test cluster what a network, or a restart of the server, would do.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Client, credentials, Metadata } from "@grpc/grpc-js";

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/;

/**
 * Passes connections on to Spark Connect.
 * @param {string} url
 */
export async function relayTo(url) {
  const state = { sent: "", received: 0, limit: Infinity, wanted: 0, breaks: 0 };
  const server = createServer((outer) => {
    const inner = connect(Number(new URL(url).port), "127.0.0.1");
    const end = () => [outer, inner].forEach((side) => side.destroy());
    for (const side of [outer, inner]) side.on("error", end).on("close", end);
    outer.on("data", (bytes) => (state.sent += bytes.toString("latin1")));
    inner.on("data", (bytes) => {
      state.received += bytes.length;
      if (state.received < state.limit || state.breaks === state.wanted) return;
      state.received = 0;
      state.breaks++;
      end();
    });
    outer.pipe(inner).pipe(outer);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `sc://127.0.0.1:${Object(server.address()).port}`,
    /**
     * @param {number} bytes Of the server's, between two breaks.
     * @param {number} times
     */
    breakAfter: (bytes, times) => void Object.assign(state, { limit: bytes, wanted: times }),
    breaks: () => state.breaks,
    /** Of the sessions that were used, the newest. A request starts with its session's id. */
    sessionId() {
      const ids = state.sent.matchAll(new RegExp(`\\n\\$(${UUID.source})`, "g"));
      return [...new Set(Array.from(ids, ([, id]) => id))].at(-1) ?? "";
    },
    close: () => void server.close(),
  };
}

/**
 * Ends a session behind its client's back. One that is forgotten is as after a restart: a request
 * for it makes a new one. Otherwise the server remembers it as closed, as after an idle hour.
 * @param {string} url
 * @param {string} token
 * @param {string} sessionId
 * @param {{ isForgotten: boolean }} options
 */
export async function dropSession(url, token, sessionId, { isForgotten }) {
  const client = new Client(new URL(url).host, credentials.createInsecure());
  const metadata = new Metadata();
  metadata.set("authorization", `Bearer ${token}`);
  // Field 1 is the session's id, and field 4 lets it be used again.
  const request = Buffer.from([0x0a, 36, ...Buffer.from(sessionId), 0x20, Number(isForgotten)]);
  const method = "/spark.connect.SparkConnectService/ReleaseSession";
  const same = (/** @type {Buffer} */ bytes) => bytes;
  try {
    await new Promise((resolve, reject) => {
      client.makeUnaryRequest(method, same, same, request, metadata, (error, reply) =>
        error ? reject(error) : resolve(reply),
      );
    });
  } finally {
    client.close();
  }
}

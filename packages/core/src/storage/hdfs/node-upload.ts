import type { Socket } from "node:net";
import { watchSilence } from "../../base/waiting.js";
import { clientFor, explain, toIncoming, UPLOAD_BLOCK_BYTES } from "../http/node.js";
import { brokenReply, NetworkFault, type Upload, type UploadReply } from "../http/transport.js";

const MOST_REPLY_BYTES = 256 * 1024;

/** The time limit runs only while the server is waited for, not while the body is being made. */
export async function startUpload(
  url: URL,
  headers: Readonly<Record<string, string>>,
  timeout: number,
): Promise<Upload> {
  const client = await clientFor(url);
  const request = client.request(url, {
    method: "PUT",
    headers: { "user-agent": "tsfile-js", "content-type": "application/octet-stream", ...headers },
    // A connection from the pool may have been closed, and the body cannot be sent again.
    agent: false,
  });

  let reply: UploadReply | undefined;
  let fault: NetworkFault | undefined;
  let wake = (): void => undefined;
  request.on("socket", outlastBrokenPipe);
  const connected = new Promise<void>((resolve) => {
    const event = url.protocol === "https:" ? "secureConnect" : "connect";
    request.on("socket", (socket) => socket.once(event, resolve));
  });
  request.on("error", (error) => {
    fault ??= explain(error, url);
    wake();
  });
  request.on("response", (response) => {
    const incoming = toIncoming(response, url);
    const parts: Uint8Array[] = [];
    let size = 0;
    void incoming
      .read((part) => parts.push(part) > 0 && (size += part.length) < MOST_REPLY_BYTES)
      .then(
        () => (reply = { ...incoming, body: Buffer.concat(parts) }),
        () => (fault ??= brokenReply()),
      )
      .finally(() => {
        wake();
      });
  });

  /** Waits until `start` calls back, or the exchange is over. */
  async function step(start: (done: () => void) => void): Promise<UploadReply | undefined> {
    if (!reply && !fault) {
      const silence = watchSilence(timeout, giveUp);
      await new Promise<void>((resolve) => {
        start((wake = resolve));
      });
      silence.stop();
    }
    if (fault && !reply) throw fault;
    return reply;
  }

  function giveUp(): void {
    const reason = `${url.host} took nothing for ${timeout} ms`;
    fault = new NetworkFault("silent", reason, "Check the server, or raise `timeout`.");
    request.destroy();
    wake();
  }

  return {
    async connect() {
      await step((done) => void connected.then(done));
    },
    async write(bytes) {
      for (let at = 0; at < bytes.length && !reply; at += UPLOAD_BLOCK_BYTES) {
        await step((done) => request.write(bytes.subarray(at, at + UPLOAD_BLOCK_BYTES), done));
      }
      return reply;
    },
    async end() {
      const last = await step(() => request.end());
      if (!last) throw brokenReply();
      return last;
    },
    cancel: () => request.destroy(new Error("cancelled")),
  };
}

/**
 * A server that refuses an upload says why and hangs up. If a write meets that first, Node drops
 * the socket with the reason unread. So such a write stays pending, and reading tells the outcome.
 */
function outlastBrokenPipe(socket: Socket): void {
  type Done = (error?: NodeJS.ErrnoException | null) => void;
  const unlessBroken =
    (done: Done): Done =>
    (error) => {
      if (error?.code !== "EPIPE" && error?.code !== "ECONNRESET") done(error);
    };
  const [write, writev] = [socket._write.bind(socket), socket._writev?.bind(socket)];
  socket._write = (chunk, encoding, done) => {
    write(chunk, encoding, unlessBroken(done));
  };
  if (!writev) return;
  socket._writev = (chunks, done) => {
    writev(chunks, unlessBroken(done));
  };
}

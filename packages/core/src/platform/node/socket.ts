import type { Address, Socket, SocketEvents, TlsOptions } from "../../iotdb/wire/socket.js";

/** The socket never keeps Node alive: a call that waits has a timer for that. */
export function openSocket(
  { host, port }: Address,
  tls: TlsOptions | undefined,
  events: SocketEvents,
): Socket {
  // Loaded on demand, so that reading a file does not wait for them.
  const net = process.getBuiltinModule("node:net");
  const servername = tls?.servername ?? (net.isIP(host) ? undefined : host);
  const ca = tls?.ca === undefined ? undefined : Buffer.from(tls.ca);
  const socket = tls
    ? process.getBuiltinModule("node:tls").connect({ host, port, servername, ca })
    : net.connect({ host, port });

  let failure: Error | undefined;
  socket.on("error", (error: Error) => (failure ??= error));
  socket.on("data", (bytes: Uint8Array) => {
    events.onData(bytes);
  });
  socket.on("close", () => {
    events.onEnd(failure);
  });
  return socket.setNoDelay().setKeepAlive(true, 60_000).unref();
}

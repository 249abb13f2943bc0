// What the IoTDB client needs of a platform's sockets.

export interface Address {
  readonly host: string;
  readonly port: number;
  /** For messages. */
  readonly name: string;
}

export interface TlsOptions {
  /** The certificates to trust, in PEM, in place of Node's own. */
  readonly ca?: string | Uint8Array;
  /** The name that the server's certificate must have. Default: the host. */
  readonly servername?: string;
}

export interface SocketEvents {
  onData(bytes: Uint8Array): void;
  /** Called once, however the socket ends. */
  onEnd(error: Error | undefined): void;
}

export interface Socket {
  /** May be called before the socket is connected. */
  write(bytes: Uint8Array): void;
  destroy(): void;
}

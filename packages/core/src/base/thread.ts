/** A worker thread, as the thread that started it sees it. */
export interface Thread {
  /** The buffers in `transfer` are moved, not copied. */
  postMessage(message: unknown, transfer?: ArrayBuffer[]): void;
  /** Between these two calls, it keeps the process alive. */
  ref(): void;
  unref(): void;
  terminate(): unknown;
}

export interface ThreadEvents {
  readonly onMessage: (message: unknown) => void;
  readonly onExit: (failure: Error | undefined) => void;
}

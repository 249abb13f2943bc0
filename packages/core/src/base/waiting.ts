// Waits that can be cancelled: for time to pass, and for a turn at a server.

/** As many as a browser opens, so that no request sits in its queue while the time limit runs. */
const REQUESTS_PER_ORIGIN = 6;

/** Timers fire at once when given more. */
const LONGEST_TIMER = 2 ** 31 - 1;

interface Line {
  running: number;
  readonly waiting: Set<() => void>;
}

const lines = new Map<string, Line>();

/** One listener per signal, since Node warns of a leak from the eleventh. */
const reactions = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `react` when the signal aborts, or now if it has. Returns a function that stops watching.
 */
export function onAbort(signal: AbortSignal | undefined, react: () => void): () => void {
  if (signal?.aborted) react();
  if (!signal || signal.aborted) return () => undefined;
  const all = reactions.get(signal) ?? new Set();
  if (!reactions.has(signal)) {
    reactions.set(signal, all);
    signal.addEventListener("abort", () => {
      for (const each of all) each();
    });
  }
  all.add(react);
  return () => all.delete(react);
}

/** Ends like `work`, or fails as soon as the signal aborts, even if `work` never ends. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stopWatching = onAbort(signal, () => {
      reject(signal.reason as Error);
    });
    void work.then(resolve, reject).finally(stopWatching);
  });
}

/** Ends early, without an error, when the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  await unlessAborted(elapsed, signal).catch(() => {
    clearTimeout(timer);
  });
}

/** Runs `work` once few enough requests to the origin are under way, first come first served. */
export async function inTurn<T>(
  origin: string,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const line = lines.get(origin) ?? { running: 0, waiting: new Set() };
  lines.set(origin, line);
  if (line.running < REQUESTS_PER_ORIGIN) line.running++;
  else await join(line, signal);
  try {
    return await work();
  } finally {
    const [next] = line.waiting;
    if (line.waiting.delete(next)) next();
    else if (--line.running === 0) lines.delete(origin);
  }
}

function join({ waiting }: Line, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    waiting.add(resolve);
    onAbort(signal, () => {
      waiting.delete(resolve);
      reject(new Error("cancelled"));
    });
  });
}

/** Calls `giveUp` once `reset` has not been called for `timeout` milliseconds. */
export function watchSilence(
  timeout: number,
  giveUp: () => void,
): { reset: () => void; stop(): void } {
  let lastHeard = performance.now();
  let timer: ReturnType<typeof setTimeout>;
  const check = (isLastCall: boolean): void => {
    const left = lastHeard + timeout - performance.now();
    if (left > 0) timer = setTimeout(check, Math.min(left, LONGEST_TIMER), false);
    else if (isLastCall) giveUp();
    // If it was this thread that was busy, bytes are waiting, and get a turn first.
    else timer = setTimeout(check, 10, true);
  };
  check(false);
  return {
    reset: () => {
      lastHeard = performance.now();
    },
    stop: () => {
      clearTimeout(timer);
    },
  };
}

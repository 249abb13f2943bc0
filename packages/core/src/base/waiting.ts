// Waits that can be cancelled: for time to pass, and for a turn at a server.

/** As many as a browser opens, so that no request sits in its queue while the time limit runs. */
const REQUESTS_PER_ORIGIN = 6;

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

/** Ends early, without an error, when the signal aborts. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    onAbort(signal, () => {
      clearTimeout(timer);
      resolve();
    });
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

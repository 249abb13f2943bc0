import { closeSync } from "node:fs";

/** Far below the 256 descriptors that macOS allows a process by default. */
const MOST_DESCRIPTORS = 32;

/** Fewer than there are descriptors, so that one of those can always be closed. */
const MOST_PENDING_READS = 16;

/** A file that borrows a descriptor. */
interface Owner {
  openDescriptor(): number;
}

interface Handle {
  readonly descriptor: number;
  /** A descriptor closed under a pending read could by then belong to another file. */
  pendingReads: number;
}

/** The descriptors of all local files in the process, the least recently used first. */
const handles = new Map<Owner, Handle>();
const waiting = new Set<() => void>();
let pendingReads = 0;

/** The owner's descriptor. Unless it has a pending read, it is good only until the next call. */
export function acquire(owner: Owner): Handle {
  let handle = handles.get(owner);
  if (handle) {
    handles.delete(owner);
  } else {
    for (const other of handles.keys()) {
      if (handles.size < MOST_DESCRIPTORS) break;
      releaseIfIdle(other);
    }
    handle = { descriptor: owner.openDescriptor(), pendingReads: 0 };
  }
  handles.set(owner, handle);
  return handle;
}

export function releaseIfIdle(owner: Owner): void {
  const handle = handles.get(owner);
  if (!handle || handle.pendingReads > 0) return;
  handles.delete(owner);
  closeSync(handle.descriptor);
}

/** Keeps the owner's descriptor open while `read` runs. Waits if too many reads are under way. */
export async function withDescriptor<Result>(
  owner: Owner,
  read: (descriptor: number) => Promise<Result>,
): Promise<Result> {
  if (pendingReads < MOST_PENDING_READS) pendingReads++;
  else await new Promise<void>((resolve) => waiting.add(resolve));

  let handle: Handle | undefined;
  try {
    handle = acquire(owner);
    handle.pendingReads++;
    return await read(handle.descriptor);
  } finally {
    if (handle) handle.pendingReads--;
    passTurn();
  }
}

function passTurn(): void {
  const next = waiting.values().next();
  if (next.done) {
    pendingReads--;
  } else {
    waiting.delete(next.value);
    next.value();
  }
}

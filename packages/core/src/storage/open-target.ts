import { throwIfAborted } from "../base/errors.js";
import { invalidOption } from "../base/options/checks.js";
import type { WriteOptions } from "../write/write-options.js";
import { type AccessOptions, locateTarget } from "./locate.js";
import { memoryDestination } from "./memory.js";
import { lastNameOf } from "./store.js";
import { alreadyExists, storedDestination } from "./stored-file.js";
import type { Destination, Target } from "./target.js";

/** Fails early if the name is taken, but writes nothing yet. A null target is memory. */
export async function openDestination(
  target: Target | null,
  options: AccessOptions & Pick<WriteOptions, "overwrite"> = {},
): Promise<Destination> {
  const { signal, overwrite = false } = options;
  throwIfAborted(signal);
  if (target === null) return memoryDestination(signal);

  const { store, path } = await locateTarget(target, options);
  const name = store.nameOf(path);
  const entry = await store.stat(path);
  if (entry?.failure) throw entry.failure;
  if (entry?.isDirectory || /\/\.{0,2}$/.test(String(target))) {
    throw invalidOption(`${name} is a directory. Name a file in it.`);
  }
  if (entry && !overwrite) throw alreadyExists(name);

  // A link stays a link, and the file that it leads to is replaced.
  const destination = storedDestination({ store, path: entry?.target ?? path, overwrite, signal });
  return { ...destination, name, fileName: lastNameOf(path) };
}

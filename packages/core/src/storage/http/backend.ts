import type { StorageSettings } from "../access.js";
import type { Backend, StoragePath } from "../backend.js";
import { lastNameOf } from "../paths.js";
import type { HttpFile } from "./ranges.js";
import { openRemoteFile } from "./remote-file.js";
import { readRemoteMods } from "./remote-mods.js";
import { parseHttpUrl, withoutSecrets } from "./urls.js";

/** HTTP has no directories, and a file's path is its whole URL. */
export function locate(url: string | URL, settings: StorageSettings): StoragePath {
  const fileAt = (path: string): HttpFile => ({ url: path, name: withoutSecrets(path), settings });
  const backend: Backend = {
    nameOf: withoutSecrets,
    urlOf: (path) => path,
    // Headers can choose what a URL gives.
    identityOf: (path) => JSON.stringify([path, settings.access.headers]),
    realPath: (path) => parseHttpUrl(path).pathname,
    // The first read tells whether the file exists, so asking now would waste a round trip.
    stat: (path) => Promise.resolve({ name: lastNameOf(withoutSecrets(path)), isDirectory: false }),
    open: (path) => openRemoteFile(fileAt(path)),
    readMods: (path) => readRemoteMods(fileAt(path)),
  };
  return { backend, path: String(url) };
}

import type { Settings } from "../../read/read-settings.js";
import type { ModsFile } from "../byte-source.js";
import type { OpenSource } from "../input.js";
import { openRemoteFile } from "./remote-file.js";
import { readRemoteMods } from "./remote-mods.js";
import { withoutSecrets } from "./urls.js";

export interface HttpFile {
  /** The URL without its secrets. */
  readonly name: string;
  readonly open: () => Promise<OpenSource>;
  readonly readMods: () => Promise<ModsFile[]>;
}

/** A file at an `http:` or `https:` URL. Nothing is requested until it is opened. */
export function httpFile(url: string, settings: Settings): HttpFile {
  const target = { url, name: withoutSecrets(url), settings };
  return {
    name: target.name,
    open: () => openRemoteFile(target),
    readMods: () => readRemoteMods(target),
  };
}

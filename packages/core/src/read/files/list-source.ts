import { locateLocal } from "#platform";
import { TsFileError } from "../../base/errors.js";
import type { SingleSource } from "../../storage/byte-source.js";
import { parseHttpUrl } from "../../storage/http/urls.js";
import { openInMemory } from "../../storage/open.js";
import type { Settings } from "../read-settings.js";
import type { Listing } from "./candidate.js";
import { guarded } from "./guard.js";
import { placeOf } from "./iotdb-place.js";
import { listLocation } from "./list-location.js";

/** One letter is a Windows drive, and without a slash `backup:1.tsfile` is the name of a file. */
const SCHEME = /^([a-z][a-z\d+.-]+):\//i;

export async function listSource(source: SingleSource, settings: Settings): Promise<Listing> {
  if (typeof source === "string" || source instanceof URL) return listText(source, settings);

  const opened = openInMemory(source);
  const { name } = opened;
  const readMods = (): Promise<[]> => Promise.resolve([]);
  return { name, files: [{ name, location: source, isNamed: true, open: () => opened, readMods }] };
}

/** In lower case. Undefined for a path. */
export function schemeOf(place: string | URL): string | undefined {
  return place instanceof URL ? place.protocol.slice(0, -1) : SCHEME.exec(place)?.[1].toLowerCase();
}

async function listText(source: string | URL, settings: Settings): Promise<Listing> {
  const text = String(source);
  const scheme = schemeOf(source);
  switch (scheme) {
    case undefined:
    case "file":
      if (text === "") throw new TsFileError("INVALID_OPTION", "The source is empty. Give a path.");
      return listLocation(guarded(locateLocal(text), settings.pathGuard), settings);
    case "http":
    case "https":
      return listHttp(text, settings);
    case "hdfs":
    case "webhdfs":
    case "swebhdfs": {
      const { openHdfs } = await import("../../storage/hdfs/open-hdfs.js");
      return listLocation(await openHdfs(source, settings), settings);
    }
    default:
      // The rest of the URL may hold a secret.
      throw new TsFileError(
        "UNSUPPORTED",
        `URLs that start with "${scheme}:" cannot be read. Use a path, a file:, http:, https:, ` +
          "hdfs:, webhdfs: or swebhdfs: URL, or a byte source. For an object store, use a " +
          "signed https: URL.",
      );
  }
}

async function listHttp(url: string, settings: Settings): Promise<Listing> {
  const { httpFile } = await import("../../storage/http/http-file.js");
  const place = placeOf(parseHttpUrl(url).pathname);
  const file = httpFile(url, settings);
  const { name } = file;
  // Headers can choose what a URL gives.
  const location = JSON.stringify([url, settings.headers]);
  return {
    name,
    files: [
      {
        name,
        location,
        isNamed: true,
        place,
        open: () => file.open(),
        readMods: () => file.readMods(),
      },
    ],
  };
}

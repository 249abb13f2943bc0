import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { isList } from "../../base/options/values.js";
import { mapInParallel } from "../../base/parallel.js";
import type { SingleSource, Source } from "../../storage/byte-source.js";
import type { OpenSource } from "../../storage/input.js";
import { UNNAMED } from "../../storage/open.js";
import type { Settings } from "../read-settings.js";
import { type Candidate, type Listing, looksLikeTsFile } from "./candidate.js";
import type { DataFile, Dataset } from "./dataset.js";
import { rankFiles } from "./iotdb-place.js";
import { listSource } from "./list-source.js";
import { findPartitions } from "./partitions.js";
import { warnOfUnsequence } from "./unsequence.js";

const SIDECAR = /\.(mods2?|resource|crc)$|(^|\/)_[^/]*$/;

/** Finds the files that a source stands for. A file that a list gives twice is there twice. */
export async function listFiles(source: Source, settings: Settings): Promise<Dataset> {
  throwIfAborted(settings.signal);
  const listings = isList(source)
    ? await listEach(source, settings)
    : [await listSource(source, settings)];

  let candidates = listings.flatMap(({ files }) => files);
  if (listings.length > 1) candidates = candidates.map(excuseSidecar);
  if (candidates.some(isServed)) {
    candidates = await dropBystanders(candidates, settings);
    await warnOfUnsequence(listings, candidates, settings);
  }

  const { partitions, values } = findPartitions(candidates);
  const precedences = rankFiles(candidates);
  const files = candidates.map(
    ({ name, location, isNamed, place, open, readMods }, index): DataFile => ({
      name: name === UNNAMED && listings.length > 1 ? `source ${index + 1} of the list` : name,
      location,
      isNamed,
      partitionValues: values[index],
      precedence: precedences[index],
      database: place?.folders.at(0),
      open: () => openSameVersion({ location, open }, settings),
      readMods,
    }),
  );
  return { name: nameOf(listings), files, partitions, isIoTDB: candidates.every(isServed) };
}

/** Every format opens its files through here, whatever their scheme. */
async function openSameVersion(
  file: Pick<Candidate, "location" | "open">,
  { versions, recover }: Settings,
): Promise<OpenSource> {
  const source = await file.open();
  // `recover` is for files that may still be growing.
  versions.check(file.location, source, recover);
  return source;
}

function listEach(sources: readonly SingleSource[], settings: Settings): Promise<Listing[]> {
  if (sources.length === 0) {
    throw new TsFileError("INVALID_OPTION", "The list of sources is empty. Give at least one.");
  }
  return mapInParallel(sources, (source) => {
    throwIfAborted(settings.signal);
    return listSource(source, settings);
  });
}

/** A shell's wildcard also lists the files that lie beside TsFiles, and those are passed over. */
function excuseSidecar(file: Candidate): Candidate {
  return SIDECAR.test(file.name) ? { ...file, isNamed: false } : file;
}

function isServed({ place }: Candidate): boolean {
  return place?.isData ?? false;
}

/** The logs and settings around a data folder must not make it count as a mixture. */
async function dropBystanders(files: Candidate[], settings: Settings): Promise<Candidate[]> {
  const verdicts = await mapInParallel(files, (file) => looksLikeTsFile(file, settings));
  const tsFiles = files.filter((_, index) => verdicts[index]);
  const stranger = tsFiles.find((file) => !isServed(file));
  if (stranger && settings.merge === undefined) {
    settings.warn(
      "IOTDB_FILES_NOT_MERGED",
      `The source has IoTDB's files and others, such as ${stranger.name}, so the files are not ` +
        "merged and overwritten values may appear. Set `merge`, or read the data folder alone.",
    );
  }
  return tsFiles;
}

function nameOf(listings: readonly Listing[]): string {
  const [{ name }] = listings;
  return listings.length === 1 ? name : `${name} and ${listings.length - 1} more`;
}

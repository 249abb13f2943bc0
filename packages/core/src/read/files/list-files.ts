import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { isList } from "../../base/options/values.js";
import { mapInParallel } from "../../base/parallel.js";
import type { SingleSource, Source } from "../../storage/byte-source.js";
import type { OpenSource } from "../../storage/input.js";
import { openInMemory, UNNAMED } from "../../storage/memory/source.js";
import { guarded } from "../../storage/path-guard.js";
import { locate } from "../../storage/schemes.js";
import { type Candidate, type Listing, looksLikeTsFile } from "./candidate.js";
import type { DataFile, Dataset } from "./dataset.js";
import { rankFiles } from "./iotdb-place.js";
import { listLocation } from "./list-location.js";
import type { ListOptions } from "./list-options.js";
import { findPartitions } from "./partitions.js";
import type { FileContent } from "./stored-file.js";
import { warnOfUnsequence } from "./unsequence.js";

/** What IoTDB, Hadoop and Spark keep beside data files. */
const SIDECAR = /\.(mods2?|resource|crc)$|(^|\/)_[^/]*$/;

/** Finds the files that a source stands for. A file that a list gives twice is there twice. */
export async function listFiles(source: Source, options: ListOptions): Promise<Dataset> {
  throwIfAborted(options.signal);
  const listings = isList(source)
    ? await listEach(source, options)
    : [await listSource(source, options)];

  let candidates =
    listings.length === 1 ? listings[0].files : listings.flatMap(({ files }) => files);
  if (listings.length > 1) candidates = candidates.map(makeSidecarOptional);
  if (candidates.some(isIoTDBData)) {
    candidates = await keepTsFiles(candidates, options);
    await warnOfUnsequence(listings, candidates, options);
  }

  const { partitions, values } = findPartitions(candidates);
  const precedences = rankFiles(candidates);
  const files = candidates.map(({ name, location, isNamed, place, content }, index): DataFile => ({
    name: name === UNNAMED && listings.length > 1 ? `source ${index + 1} of the list` : name,
    location,
    isNamed,
    partitionValues: values[index],
    precedence: precedences[index],
    database: place?.folders.at(0),
    open: () => openSameVersion(location, content, options),
    readMods: () => content.readMods(),
    describe: () => content.describe?.(),
  }));
  return { name: nameOf(listings), files, partitions, isIoTDB: candidates.every(isIoTDBData) };
}

/** Every format opens its files through here, whatever their scheme. */
async function openSameVersion(
  location: Candidate["location"],
  content: FileContent,
  { versions, recover = false }: ListOptions,
): Promise<OpenSource> {
  const source = await content.open();
  // `recover` is for files that may still be growing.
  versions.check(location, source, recover);
  return source;
}

async function listSource(source: SingleSource, options: ListOptions): Promise<Listing> {
  if (source === "") throw new TsFileError("INVALID_OPTION", "The source is empty. Give a path.");
  if (typeof source === "string" || source instanceof URL) {
    return listLocation(guarded(await locate(source, options), options.pathGuard), options);
  }

  const opened = openInMemory(source);
  const { name } = opened;
  const content = { open: () => opened, readMods: () => Promise.resolve([]) };
  return { name, files: [{ name, location: source, isNamed: true, content }] };
}

function listEach(sources: readonly SingleSource[], options: ListOptions): Promise<Listing[]> {
  if (sources.length === 0) {
    throw new TsFileError("INVALID_OPTION", "The list of sources is empty. Give at least one.");
  }
  return mapInParallel(sources, (source) => {
    throwIfAborted(options.signal);
    return listSource(source, options);
  });
}

/** A shell's wildcard also lists the files that lie beside TsFiles, and those are passed over. */
function makeSidecarOptional(file: Candidate): Candidate {
  return SIDECAR.test(file.name) ? { ...file, isNamed: false } : file;
}

function isIoTDBData({ place }: Candidate): boolean {
  return place?.isData ?? false;
}

/** IoTDB's files are merged only if there are no others, and its logs and settings do not count. */
async function keepTsFiles(
  files: readonly Candidate[],
  options: ListOptions,
): Promise<Candidate[]> {
  const verdicts = await mapInParallel(files, (file) => looksLikeTsFile(file, options));
  const tsFiles = files.filter((_, index) => verdicts[index]);
  const other = tsFiles.find((file) => !isIoTDBData(file));
  if (other && options.merge === undefined) {
    options.warn(
      "IOTDB_FILES_NOT_MERGED",
      `The source has IoTDB's files and others, such as ${other.name}, so the files are not ` +
        "merged and overwritten values may appear. Set `merge`, or read the data folder alone.",
    );
  }
  return tsFiles;
}

function nameOf(listings: readonly Listing[]): string {
  const [{ name }] = listings;
  return listings.length === 1 ? name : `${name} and ${listings.length - 1} more`;
}

import { TsFileError } from "../../base/errors.js";
import type { DataType } from "../../base/types.js";
import type { Series } from "../../tsfile/metadata/model.js";
import { widestOf } from "../../tsfile/widening.js";

/** A type under which a name occurs, and the first place where it does. */
export interface Sighting {
  readonly type: DataType;
  readonly place: string;
  /** IoTDB lets a deleted series come back with another type. */
  readonly isDeleted?: boolean;
}

/** The names and types of a tree-model source's series. */
export class SeriesCatalog {
  readonly devices = new Map<string, Map<string, Sighting[]>>();
  readonly measurements = new Map<string, Sighting[]>();

  add(
    file: string,
    device: string,
    all: readonly Series[],
    isDeleted: (series: Series) => boolean,
  ): void {
    const ofDevice = this.devices.get(device) ?? new Map<string, Sighting[]>();
    const place = `${file} (device ${device})`;
    for (const series of all) {
      if (series.type === "VECTOR") continue;
      const type = series.type === "OBJECT" ? "BLOB" : series.type;
      const sighting: Sighting = { type, place, isDeleted: isDeleted(series) };
      note(ofDevice, series.name, sighting);
      note(this.measurements, series.name, sighting);
    }
    this.devices.set(device, ofDevice);
  }
}

export function note(byName: Map<string, Sighting[]>, name: string, sighting: Sighting): void {
  const sightings = byName.get(name);
  const isSame = ({ type, isDeleted }: Sighting): boolean =>
    type === sighting.type && isDeleted === sighting.isDeleted;
  if (!sightings) byName.set(name, [sighting]);
  else if (!sightings.some(isSame)) sightings.push(sighting);
}

/** The type that holds all of a column's values without loss. */
export function commonType(column: string, all: readonly Sighting[]): DataType {
  const sightings = all.filter(({ isDeleted }) => !isDeleted);
  if (sightings.length === 0) return all[all.length - 1].type;
  const widest = widestOf(sightings.map(({ type }) => type));
  if (widest) return widest;
  const places = sightings.map(({ type, place }) => `${type} in ${place}`);
  throw new TsFileError(
    "SCHEMA_CONFLICT",
    `The column ${column} is ${places.join(" and ")}, and no type holds these without loss. ` +
      "Read them apart, or leave it out with `measurements`.",
  );
}

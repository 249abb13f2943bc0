import type { DataType } from "../format/types.js";
import type { Series } from "../metadata/model.js";

/** A type under which a name occurs, and the first place where it does. */
export interface Sighting {
  readonly type: DataType;
  readonly place: string;
}

/** The names and types of a tree-model source's series. */
export class SeriesCatalog {
  readonly devices = new Map<string, Map<string, Sighting[]>>();
  readonly measurements = new Map<string, Sighting[]>();

  add(file: string, device: string, series: readonly Series[]): void {
    const ofDevice = this.devices.get(device) ?? new Map<string, Sighting[]>();
    const place = `${file} (device ${device})`;
    for (const { name, type } of series) {
      if (type === "VECTOR") continue;
      const sighting: Sighting = { type: type === "OBJECT" ? "BLOB" : type, place };
      note(ofDevice, name, sighting);
      note(this.measurements, name, sighting);
    }
    this.devices.set(device, ofDevice);
  }
}

function note(byName: Map<string, Sighting[]>, name: string, sighting: Sighting): void {
  const sightings = byName.get(name);
  if (!sightings) byName.set(name, [sighting]);
  else if (!sightings.some(({ type }) => type === sighting.type)) sightings.push(sighting);
}

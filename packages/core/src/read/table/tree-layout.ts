// The tree model's forms. Their columns follow from the series that the source holds.
import { TsFileError } from "../../base/errors.js";
import { compareNames } from "../../base/lists.js";
import type { TableForm } from "../read-options.js";
import type { Settings } from "../read-settings.js";
import {
  checkUniqueNames,
  type Layout,
  type LayoutColumn,
  levelsOf,
  TIME_COLUMN,
} from "./layout.js";
import { commonType, type SeriesCatalog } from "./series-catalog.js";

/** Beyond this many, columns that were never written are dropped unless they are asked for. */
const MANY_EMPTY_COLUMNS = 1000;

export function treeLayout(
  form: TableForm,
  catalog: SeriesCatalog,
  source: string,
  settings: Settings,
): Layout {
  const layout =
    form === "wide"
      ? wideLayout(catalog, source, settings)
      : narrowLayout(form, catalog, source, settings);
  checkUniqueNames(layout.columns, source);
  return layout;
}

function narrowLayout(
  form: TableForm,
  catalog: SeriesCatalog,
  source: string,
  { levels }: Settings,
): Layout {
  const name = form === "narrow" ? "device_name" : "delta_object";
  const labels: LayoutColumn[] = levels
    ? levelColumns(levels, catalog, source)
    : [{ name, type: "STRING", label: { kind: "device", position: 0 } }];
  const columns = [TIME_COLUMN, ...labels];
  for (const [measurement, sightings] of sorted(catalog.measurements)) {
    columns.push({ name: measurement, type: commonType(measurement, sightings) });
  }
  return { form, table: undefined, columns };
}

function levelColumns(
  levels: readonly string[],
  catalog: SeriesCatalog,
  source: string,
): LayoutColumn[] {
  for (const device of catalog.devices.keys()) {
    const depth = levelsOf(device).length;
    if (depth === levels.length) continue;
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `${source}: the device ${device} has ${depth} levels to unfold, but \`deltaObjectName\` ` +
        `names ${levels.length}. Name as many levels, or choose \`devices\` of one depth.`,
    );
  }
  return levels.map((name, position) => ({
    name,
    type: "STRING",
    label: { kind: "level", position },
  }));
}

function wideLayout(catalog: SeriesCatalog, source: string, settings: Settings): Layout {
  const keepsEmpty = decideOnEmptyColumns(catalog, source, settings);
  const measurements = sorted(catalog.measurements);
  const columns = [TIME_COLUMN];
  for (const [device, written] of sorted(catalog.devices)) {
    for (const [measurement, anywhere] of keepsEmpty ? measurements : sorted(written)) {
      const name = `${device}.${measurement}`;
      const here = written.get(measurement);
      const type = here ? commonType(name, here) : anywhere[0].type;
      columns.push({ name, type, series: [device, measurement] });
    }
  }
  return { form: "wide", table: undefined, columns };
}

function decideOnEmptyColumns(catalog: SeriesCatalog, source: string, settings: Settings): boolean {
  const all = catalog.devices.size * catalog.measurements.size;
  let written = 0;
  for (const ofDevice of catalog.devices.values()) written += ofDevice.size;
  const keepsEmpty = settings.emptyColumns ?? all - written <= MANY_EMPTY_COLUMNS;

  const count = keepsEmpty ? all : written;
  const limit = settings.limits.wideColumns;
  if (count > limit) {
    throw new TsFileError(
      "LIMIT_EXCEEDED",
      `${source}: the wide table would have ${count} columns, over the limit of ${limit}. ` +
        "Set `form` to narrow, choose `devices` or `measurements`, or raise `limits.wideColumns`.",
    );
  }
  if (!keepsEmpty && settings.emptyColumns === undefined) {
    settings.warn(
      "EMPTY_COLUMNS_DROPPED",
      `${source}: ${all - written} columns that were never written are left out of the wide ` +
        "table. The narrow `form` may suit it better.",
    );
  }
  return keepsEmpty;
}

function sorted<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => compareNames(a, b));
}

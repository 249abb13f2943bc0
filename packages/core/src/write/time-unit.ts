// Decides the unit in which a file's times are written, and whether it is sure enough to record.
import { type Field, Type } from "apache-arrow";
import { UNIT_NAMES, type TimePrecision } from "../base/time/units.js";
import { isText, valueTypeOf } from "../columns/arrow/from-schema.js";
import { PRECISION_KEY } from "../columns/arrow/to-schema.js";
import type { ColumnMapping } from "./mapping/column-mapping.js";
import type { WriteSettings } from "./write-settings.js";

/** Numbers are stored as they are, so their unit is known only if an option or a reader says it. */
export function withUnitOf(
  fields: readonly Field[],
  mapping: ColumnMapping,
  given: WriteSettings,
): WriteSettings {
  const time = fields[mapping.time];
  const type = valueTypeOf(time);
  const isDate = isText(type) || [Type.Timestamp, Type.Date].includes(type.typeId);
  const own = isDate ? given.timePrecision : markedUnitOf(time);
  const settings =
    own && !given.isUnitKnown ? { ...given, timePrecision: own, isUnitKnown: true } : given;

  for (const field of [time, ...mapping.fields.map(({ index }) => fields[index])]) {
    const unit = markedUnitOf(field);
    if (!unit || unit === settings.timePrecision) continue;
    settings.warn(
      "TIME_UNIT_DIFFERS",
      `${field.name} counts ${UNIT_NAMES[unit]}, and is stored as it is in a file of ` +
        `${UNIT_NAMES[settings.timePrecision]}. Give it as a timestamp to have it converted.`,
    );
  }
  return settings;
}

function markedUnitOf(field: Field): TimePrecision | undefined {
  const unit = valueTypeOf(field).typeId === Type.Int && field.metadata.get(PRECISION_KEY);
  return unit === "ms" || unit === "us" || unit === "ns" ? unit : undefined;
}

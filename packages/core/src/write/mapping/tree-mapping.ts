// The tree model's forms. Names are spelled so that Apache's Java library finds them.
import type { Schema } from "apache-arrow";
import { TsFileError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { invalidOption } from "../../base/options/checks.js";
import { splitPath } from "../../base/text/path.js";
import { storedTypeOf } from "../../columns/arrow/from-schema.js";
import type { TableForm } from "../../read/read-options.js";
import { resolveLevels } from "../../read/read-settings.js";
import type { WriteSettings } from "../write-settings.js";
import {
  checkStoredNames,
  type ColumnMapping,
  findColumn,
  LabelFault,
  type MappedDevice,
  type MappedField,
  namesOf,
} from "./column-mapping.js";

/** Makes the error for a bad name, which differs with where the name came from. */
type Complaint = (reason: string) => Error;

export const DEVICE_COLUMNS = { narrow: "device_name", "delta-object": "delta_object" } as const;

export class TreeMapper {
  private readonly schema: Schema;
  private readonly time: number;
  private readonly settings: WriteSettings;
  private hasWarned = false;

  constructor(schema: Schema, time: number, settings: WriteSettings) {
    this.schema = schema;
    this.time = time;
    this.settings = settings;
  }

  mapping(form: Exclude<TableForm, "table">): ColumnMapping {
    const { deltaObjectName, device } = this.settings;
    if (deltaObjectName !== undefined) return this.byLevels(deltaObjectName);
    return form === "wide" ? this.wide(device) : this.narrow(form);
  }

  /**
   * Each column is a series: of the one `device`, or else of the device that its name starts with.
   */
  private wide(device: string | undefined): ColumnMapping {
    const complain: Complaint = (reason) => invalidOption(`Option \`device\`: ${reason}.`);
    const only = device === undefined ? undefined : this.spellDevice(splitPath(device), complain);
    const series = this.othersThan([]).map((index) => {
      const given = this.schema.fields[index].name;
      const nodes = only ? [given] : splitPath(given);
      const path = only ?? this.spellDevice(nodes.slice(0, -1), complainOfColumn(given));
      return { path, device: path.join("."), field: this.fieldOf(index, nodes[nodes.length - 1]) };
    });
    checkStoredNames(
      this.schema,
      series.map(({ device, field }) => ({ ...field, name: `${device}.${field.name}` })),
    );

    const devices = [...groupBy(series, (one) => one.device).values()].map((members) => ({
      path: members[0].path,
      fields: members.map(({ field }) => field),
    }));
    return {
      form: "wide",
      table: undefined,
      time: this.time,
      labels: [],
      fields: series.map(({ field }) => field),
      rereading: { form: "wide", emptyColumns: false },
      devicesOf: () => devices,
    };
  }

  private narrow(form: keyof typeof DEVICE_COLUMNS): ColumnMapping {
    const labels = [findColumn(namesOf(this.schema), DEVICE_COLUMNS[form], "form")];
    return this.byLabels(form, labels, { form }, ([path]) =>
      this.spellDevice(splitPath(path), (reason) => new LabelFault(0, reason)),
    );
  }

  /** Each level of a device's path comes from a column of its own. */
  private byLevels(deltaObjectName: string): ColumnMapping {
    const levels = resolveLevels(deltaObjectName) ?? [];
    const start = splitPath(deltaObjectName)[0] === "root" ? ["root"] : [];
    const labels = levels.map((name) => findColumn(namesOf(this.schema), name, "deltaObjectName"));
    return this.byLabels("delta-object", labels, { deltaObjectName }, (nodes) => [
      ...start,
      ...nodes.map((node, i) => this.spellLevel(node, (reason) => new LabelFault(i, reason))),
    ]);
  }

  private byLabels(
    form: TableForm,
    labels: readonly number[],
    rereading: ColumnMapping["rereading"],
    pathOf: (labels: readonly string[]) => string[],
  ): ColumnMapping {
    const names = namesOf(this.schema);
    const fields = this.othersThan(labels).map((index) => this.fieldOf(index, names[index]));
    const labelNames = labels.map((index) => ({ index, name: names[index] }));
    checkStoredNames(this.schema, [...labelNames, ...fields]);

    function devicesOf(values: readonly (string | null)[]): MappedDevice[] {
      const given = values.filter((value) => value !== null);
      if (given.length === values.length) return [{ path: pathOf(given), fields }];
      throw new LabelFault(values.indexOf(null), "it is null, so the row has no device");
    }
    return { form, table: undefined, time: this.time, labels, fields, rereading, devicesOf };
  }

  private othersThan(labels: readonly number[]): number[] {
    return [...this.schema.fields.keys()].filter((i) => i !== this.time && !labels.includes(i));
  }

  private fieldOf(index: number, name: string): MappedField {
    const field = this.schema.fields[index];
    if (name === "" && field.name !== "") throw complainOfColumn(field.name)("it ends in a dot");
    return { index, name: this.spell(name), type: storedTypeOf(field, this.settings.version) };
  }

  private spellDevice(nodes: readonly string[], complain: Complaint): string[] {
    if (nodes.length === 0) throw complain("it is not a device's path, a dot and a measurement");
    return nodes.map((node, i) =>
      i === 0 && node === "root" ? node : this.spellLevel(node, complain),
    );
  }

  private spellLevel(node: string, complain: Complaint): string {
    if (node === "") throw complain("a level of the device's path is empty");
    const spelled = this.spell(node);
    if (!isKeyword(spelled)) return spelled;
    throw complain(`Apache's reader rejects a device with a level named ${spelled}. Rename it`);
  }

  private spell(node: string): string {
    const spelled = spellNode(node);
    if (spelled !== node && !this.hasWarned) {
      this.hasWarned = true;
      this.settings.warn(
        "NAMES_RESPELLED",
        `The name ${JSON.stringify(node)} is stored as ${JSON.stringify(spelled)}, which is how ` +
          "Apache's reader needs it. Any others like it are too.",
      );
    }
    return spelled;
  }
}

function complainOfColumn(name: string): Complaint {
  return (reason) => new TsFileError("INVALID_DATA", `Column ${JSON.stringify(name)}: ${reason}.`);
}

// A node of a path has one spelling that Apache's Java library parses and leaves unchanged. With
// any other, its queries fail or miss the series.

const WORD = /^[\w\u2E80-\u9FFF]+$/;
const BARE_NODE = /^[\w:@#${}\u2E80-\u9FFF]+$/;
const QUOTED_NODE = /^`(?:[^`]|``)*`$/;

/** Java's grammar takes these for numbers, so they need backquotes. */
const NUMBER = /^\d+(e\d+)?$/i;

/** Java leaves the backquotes around these, which its own number parser accepts. */
const JAVA_NUMBER = /^(\d+(e\d+)?|(0*[1-9]\d*(e\d+)?|0+e\d+)[df]|0*[1-9]\d*l)$/i;

const KEYWORD = /^(root|time|timestamp)$/i;

/** Adds the backquotes that a node needs, and drops those that Java would drop. */
function spellNode(node: string): string {
  if (QUOTED_NODE.test(node)) {
    const inner = node.slice(1, -1);
    return WORD.test(inner) && !JAVA_NUMBER.test(inner) ? inner : node;
  }
  return BARE_NODE.test(node) && !NUMBER.test(node) ? node : `\`${node.replaceAll("`", "``")}\``;
}

/** Java drops such a node's backquotes, and then refuses the device's path without them. */
function isKeyword(spelledNode: string): boolean {
  return KEYWORD.test(spelledNode);
}

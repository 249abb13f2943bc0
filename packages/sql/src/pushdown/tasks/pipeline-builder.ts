// Gathers what a query asks of one scan's tasks, and makes the scan of their result.

import {
  columnsTestedBy,
  type Expression,
  expressionsOf,
  isMonotone,
  leavesOf,
  type PartialAggregate,
  type Pipeline,
  type WindowFunction,
} from "@tsfile-js/core/internal/tasks";
import { DataType, Field, Schema, TimeUnit } from "apache-arrow";
import { countsCalendarDays } from "../../analysis/resolve-window.js";
import {
  type Attribute,
  contains,
  isRandom,
  isWindowed,
  type Operation,
  type Scan,
  type Typed,
} from "../../plan/resolved.js";
import { categoryOf, fieldOf, sqlTypeOf } from "../../types/arrow-types.js";
import { isIntegral } from "../../types/sql-types.js";
import { isLabel } from "../push-summary.js";
import { isOperation } from "../time-buckets.js";
import { columnOf, EPOCH_FACTORS, toPredicate } from "../to-predicate.js";
import type { Chain } from "./chain.js";
import { keysFor } from "./group-keys.js";
import { call, isNull, type LeafOf, long, storedTypeOf, translator } from "./translate.js";
import { windowOf, withinBuckets } from "./windows.js";

/** About the bytes that a task holds for each row of a partition: in all, and per vector. */
const WINDOW_ROW_BYTES = 48;
const WINDOW_VECTOR_BYTES = 16;

/** What the planner can be told of a scan's data. */
export interface Facts {
  /** Whether each partition is one device, and its rows take no more memory than a task may. */
  windowsFit(scan: Scan, partitionBy: string[], constant: string[], bytesPerRow: number): boolean;
}

interface Output<Spec> {
  readonly attribute: Attribute;
  readonly field: Field;
  readonly spec: Spec;
}

/** `Spec` tells a task how to compute one column of the result. */
export class PipelineBuilder<Spec> {
  readonly chain: Chain;
  readonly translate: LeafOf;
  readonly outputs: Output<Spec>[] = [];
  private readonly labels = new Map<number, Scan["columns"][number]>();
  private readonly testedLabels = new Set<string>();
  private readonly windows: WindowFunction[] = [];
  private readonly windowIndexes = new Map<string, number>();
  private readonly windowNames = new Set<string>();
  private partitionBy: string[] | undefined;

  constructor(chain: Chain) {
    this.chain = chain;
    this.translate = translator((value) => this.leafOf(value));
  }

  columnOf(value: Typed): Scan["columns"][number] | undefined {
    return value.kind === "attribute" ? columnOf(this.chain.scan, value) : undefined;
  }

  isTime = (value: Typed): boolean => {
    const column = this.columnOf(value);
    return column !== undefined && categoryOf(column.field) === "TIME";
  };

  isLabel(value: Typed): boolean {
    const column = this.columnOf(value);
    return column !== undefined && isLabel(column.field);
  }

  /** Whether it is the same for all the rows of a device, or does not depend on this scan. */
  readsOnlyLabels(value: Typed): boolean {
    return !contains(value, (part) => {
      if (part.kind === "attribute")
        return this.columnOf(part) !== undefined && !this.isLabel(part);
      return part.kind === "subquery" || isRandom(part) || isWindowed(part);
    });
  }

  /** A timestamp as a count of ticks, and the microseconds in one. */
  ticksOf(value: Typed): { ticks: Expression; micros: bigint } | undefined {
    const type = this.columnOf(value)?.field.type as DataType | undefined;
    if (type && DataType.isTimestamp(type) && type.unit !== TimeUnit.NANOSECOND) {
      const micros = 1000n ** BigInt(TimeUnit.MICROSECOND - type.unit);
      return { ticks: { op: "column", name: this.columnOf(value)?.field.name ?? "" }, micros };
    }
    if (value.kind !== "operation" || !(value.op in EPOCH_FACTORS)) return undefined;
    const micros = EPOCH_FACTORS[value.op];
    const ticks = isIntegral(value.args[0].type) ? this.translate(value.args[0]) : undefined;
    return ticks && micros ? { ticks, micros } : undefined;
  }

  /** A value that can be a column of the result, with its field and how a task stores it. */
  storable(
    value: Typed,
  ): { value: Expression; field: Field; type: PartialAggregate["type"] } | undefined {
    const column = this.columnOf(value);
    if (column && value.type.name === "timestamp") {
      return {
        value: { op: "column", name: column.field.name },
        field: column.field,
        type: "TIMESTAMP",
      };
    }
    const type = storedTypeOf(value.type);
    const expression = type && this.translate(value);
    return expression && { value: expression, field: fieldOf(value.name, value.type), type };
  }

  addLabel(value: Typed): void {
    const column = this.columnOf(value);
    if (column) this.labels.set(column.attribute.id, column);
  }

  /** Adds a column to the result. Without an attribute of the scan to stand for, it gets its own. */
  addOutput(field: Field, spec: Spec, own?: Attribute): Attribute {
    const { name } = field;
    // Ids count up from 0, so the negative ones are free.
    const id = -1 - this.outputs.length;
    const attribute: Attribute = own ?? {
      kind: "attribute",
      id,
      name,
      type: sqlTypeOf(field),
      nullable: true,
    };
    this.outputs.push({ attribute, field: new Field(name, field.type, true), spec });
    return attribute;
  }

  /** Undefined if the chain's conditions or windows cannot be computed in a task. */
  build(
    result: Pipeline["result"],
    facts: Facts,
    notes: readonly string[],
    wholeGroups = false,
  ): Scan | undefined {
    const { scan, where, having } = this.chain;
    const [before, after] = [where, having].map((tests) => {
      const all = tests.map(this.translate);
      if (!all.every((test) => test !== undefined)) return null;
      return all.length > 1 ? call("and", ...all) : all.at(0);
    });
    if (before === null || after === null) return undefined;

    const labels = [...this.labels.values()];
    const names = labels.map(({ field }) => field.name);
    if (wholeGroups && !this.setPartition(names)) return undefined;
    const { windows, partitionBy } = this;
    const pipeline: Pipeline = {
      where: before,
      partitionBy,
      windows,
      having: after,
      labels: names,
      result,
    };
    if (windows.length > 0) {
      const vectors = new Set(
        expressionsOf(pipeline)
          .flatMap(leavesOf)
          .map((leaf) => JSON.stringify(leaf, plain)),
      ).size;
      const bytes = WINDOW_ROW_BYTES + WINDOW_VECTOR_BYTES * vectors;
      if (!facts.windowsFit(scan, partitionBy ?? [], [...names, ...this.testedLabels], bytes))
        return undefined;
    }

    const columns = [...labels, ...this.outputs].map(({ attribute, field }) => ({
      attribute,
      field,
    }));
    const fields = columns.map(({ field }) => field);
    const source = scan.source.tasks?.computing?.(pipeline, new Schema(fields));
    const computes = [
      ...note(
        "PushedConditions",
        [...where, ...having].map(({ name }) => name),
      ),
      ...note("PushedWindows", [...this.windowNames]),
      ...notes,
    ];
    return source && { ...scan, source, fields, columns, computes };
  }

  private leafOf(value: Typed): Expression | undefined {
    const { scan } = this.chain;
    if (value.kind === "operation" && value.over) return this.windowOf(value);
    const column = this.columnOf(value);
    if (column && !isLabel(column.field)) {
      return storedTypeOf(value.type) && { op: "column", name: column.field.name };
    }
    const stamp = isOperation(value, "unix_micros") ? this.ticksOf(value.args[0]) : undefined;
    if (stamp) return call("multiply", stamp.ticks, long(stamp.micros));
    const operand = isOperation(value, "isnull", "isnotnull")
      ? this.columnOf(value.args[0])
      : undefined;
    if (operand && !isLabel(operand.field) && isOperation(value)) {
      const test = isNull({ op: "column", name: operand.field.name });
      return value.op === "isnull" ? test : call("not", test);
    }
    if (value.type.name !== "boolean" || !this.readsOnlyLabels(value)) return undefined;
    // A null-safe comparison is a filter that passes the same rows, but its opposite is not.
    const predicate = contains(value, (part) => isOperation(part, "<=>"))
      ? undefined
      : toPredicate(value, scan);
    if (!predicate) return undefined;
    for (const name of columnsTestedBy(predicate)) this.testedLabels.add(name);
    return { op: "labels", predicate };
  }

  private windowOf(operation: Operation): Expression | undefined {
    const { frame, partitionBy: keys = [] } = operation.over ?? {};
    const bounds = frame ? [frame.start, frame.end] : [];
    if (bounds.some((bound) => countsCalendarDays(bound, this.chain.scan.zone))) return undefined;
    const labels = keys.filter((key) => this.isLabel(key));
    const others = keys.filter((key) => !this.isLabel(key));
    const buckets = others.length > 0 ? this.bucketsFor(operation, others) : [];
    if (!buckets) return undefined;
    if (!this.setPartition(labels.map((key) => this.columnOf(key)?.field.name ?? "")))
      return undefined;
    const microsOf = (key: Typed): bigint | undefined => {
      const found = this.ticksOf(key);
      return found && this.isTime(isOperation(key) ? key.args[0] : key) ? found.micros : undefined;
    };
    const isIt = (key: Typed): boolean => this.isTime(key) && key.type.name === "bigint";
    const result =
      storedTypeOf(operation.type) &&
      windowOf(operation, this.translate, { isIt, microsOf }, (window) =>
        withinBuckets(window, buckets, operation.type, this.addWindow),
      );
    if (result) this.windowNames.add(operation.name);
    return result;
  }

  /** A window that several expressions use is computed once. */
  private readonly addWindow = (window: WindowFunction): Expression => {
    const key = JSON.stringify(window, plain);
    const index = this.windowIndexes.get(key) ?? this.windows.push(window) - 1;
    this.windowIndexes.set(key, index);
    return { op: "window", index };
  };

  /** A partition may also be cut into spans of time, if the function reads only one other row. */
  private bucketsFor({ op, args }: Operation, keys: readonly Typed[]): Expression[] | undefined {
    if ((op !== "lag" && op !== "lead") || args.length > 2) return undefined;
    const found = keys.map((key) => keysFor(key, this));
    if (!found.every((one) => one?.areExact)) return undefined;
    const buckets = found.flatMap((one) => one?.keys ?? []);
    return buckets.every((key) => isMonotone(key, "time")) ? buckets : undefined;
  }

  /** A task can keep the rows of only one partitioning together. */
  private setPartition(names: readonly string[]): boolean {
    const sorted = [...new Set(names)].sort();
    this.partitionBy ??= sorted;
    return JSON.stringify(this.partitionBy) === JSON.stringify(sorted);
  }
}

function plain(_: string, value: unknown): unknown {
  // JSON has no form for a bigint, and writes NaN, the infinities and -0 as other values.
  if (Object.is(value, -0)) return "-0";
  return typeof value === "bigint" || typeof value === "number" ? String(value) : value;
}

/** A line of `explain`, unless it would list nothing. */
export function note(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? [`${title}: [${items.join(", ")}]`] : [];
}

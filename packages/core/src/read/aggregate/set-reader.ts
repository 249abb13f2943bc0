// Reads device sets in the cheapest way that each allows: by known pages, by separate series, or
// by a plan.

import { flatten } from "../../base/lists.js";
import { ALL_TIME, contains, MAX_TIME } from "../../base/time/ranges.js";
import { type Condition, TRUE } from "../../columns/filter/condition.js";
import { allOf } from "../../columns/filter/simplify.js";
import { timeIn } from "../plan/plan-stream.js";
import { type DeviceSet, readDeviceSets } from "../table/device-sets.js";
import type { Pacer } from "../table/pacer.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { KnownPages } from "./known-pages.js";
import { type PageScanner, waitFor, type Work } from "./page-scanner.js";
import { SeparateSeries } from "./separate-series.js";
import type { PageSpan, Span } from "./span.js";
import type { Steps } from "./steps.js";

export class SetReader {
  private readonly query: TableQuery;
  private readonly steps: Steps;
  private readonly scanner: PageScanner;
  private readonly pacer: Pacer;
  private readonly known: KnownPages;
  private readonly separate: SeparateSeries | undefined;
  private readonly inRange: Condition;
  /** The first span of the current set that has yet to be read. Undefined if none is known. */
  private left: Span | PageSpan | undefined;

  constructor(query: TableQuery, steps: Steps, scanner: PageScanner, pacer: Pacer) {
    this.query = query;
    this.steps = steps;
    this.scanner = scanner;
    this.pacer = pacer;
    this.known = new KnownPages(query);
    this.separate = SeparateSeries.for(steps, scanner, query);
    this.inRange = contains(query.range, ALL_TIME[0]) ? TRUE : timeIn(query.range);
  }

  *read(sets: readonly DeviceSet[]): Work {
    const { query, steps, scanner, separate } = this;
    let stored: StoredDevice[][][] | undefined;
    for (let i = this.readKnownSets(sets, 0); i < sets.length; i = this.readKnownSets(sets, i)) {
      if (steps.context.set === sets[i]) {
        stored ??= yield* waitFor(readDeviceSets(sets));
        const set = sets[i];
        const devices = flatten(stored[i++]);
        if (!this.learnAndRead(set, devices)) {
          const condition = this.conditionOfRest(set);
          yield* separate?.read(devices, condition) ?? scanner.read(query, devices, condition);
        }
      }
      yield;
    }
    yield;
  }

  /** Goes on while that needs no metadata, and returns the position of the first unfinished set. */
  private readKnownSets(sets: readonly DeviceSet[], first: number): number {
    const { steps } = this;
    let next = first;
    for (; next < sets.length && steps.context.ready.length === 0; next++) {
      // Looking at the clock takes as long as a small device does.
      if (next % 16 === 15 && next > first && this.pacer.isDue) break;
      steps.startDeviceSet(sets[next]);
      if (!this.readKnown(sets[next])) break;
    }
    return next;
  }

  /** Returns whether that has finished the set. */
  private readKnown(set: DeviceSet): boolean {
    const spans = this.known.spansOf(set);
    const filter = this.inRange === TRUE ? set.condition : allOf([this.inRange, set.condition]);
    this.left = spans && this.scanner.readKnown(set.devices[0][0].owner.file, spans, filter);
    return spans !== undefined && !this.left;
  }

  /** Tries the statistics of the set's chunks, and only then reads the headers of their pages. */
  private learnAndRead(set: DeviceSet, devices: readonly StoredDevice[]): boolean {
    if (this.hasReachedPages()) return false;
    const chunks = this.known.remember(set, devices);
    if (chunks.length === 0) return false;
    if (!this.left && this.readKnown(set)) return true;
    if (this.hasReachedPages()) return false;
    this.scanner.readHeaders(devices[0].file, chunks);
    this.known.remember(set, devices);
    return this.readKnown(set);
  }

  private hasReachedPages(): boolean {
    return this.left !== undefined && "times" in this.left;
  }

  private conditionOfRest({ condition }: DeviceSet): Condition {
    const start = this.hasReachedPages() ? this.left?.time.start : undefined;
    return start === undefined ? condition : allOf([timeIn({ start, end: MAX_TIME }), condition]);
  }
}

import { TsFileError } from "../errors.js";
import { parseOffset } from "./parse.js";
import { floorDivide, NANOS_PER_SECOND } from "./units.js";

const DAY = 86_400;
const FARTHEST = 99_999_990 * DAY;

/** A time zone. Its numbers count seconds, and its bigints nanoseconds. */
export class Zone {
  readonly name: string;
  private readonly format: Intl.DateTimeFormat | undefined;
  /** Its offset, if that never changes. */
  readonly fixed: number | undefined;
  private readonly byDay = new Map<number, number>();

  /** `option` names the setting in messages. */
  constructor(name: string, option = "`timeZone`") {
    this.name = name;
    this.fixed = parseOffset(name);
    if (this.fixed !== undefined) return;
    try {
      this.format = new Intl.DateTimeFormat("en-US", {
        timeZone: name,
        timeZoneName: "longOffset",
      });
    } catch {
      throw new TsFileError(
        "INVALID_OPTION",
        `${option} takes a name such as Europe/Berlin or an offset such as +02:00, not "${name}".`,
      );
    }
  }

  /** How far the zone is ahead of UTC at an instant. */
  offsetAt(instant: number): number {
    if (this.fixed !== undefined) return this.fixed;
    // Beyond the times that a Date can hold, the last known offset goes on.
    if (Math.abs(instant) > FARTHEST) return this.offsetAt(Math.sign(instant) * FARTHEST);
    const day = Math.floor(instant / DAY);
    const offset = this.offsetAtMidnight(day);
    return offset === this.offsetAtMidnight(day + 1) ? offset : this.lookUp(instant);
  }

  /** The instants at which its clocks show a time: none in a gap, two when they go back. */
  instantsOf(local: number): number[] {
    const offsets = new Set([this.offsetAt(local - DAY), this.offsetAt(local + DAY)]);
    const instants = Array.from(offsets, (offset) => local - offset);
    return instants.filter((instant) => instant + this.offsetAt(instant) === local);
  }

  /** As in Java, a time that the clocks skip moves forward, and one that they repeat is the first. */
  fromLocal(nanos: bigint): bigint {
    const local = Number(floorDivide(nanos, NANOS_PER_SECOND));
    const instant = this.instantsOf(local).at(0) ?? local - this.offsetAt(local - DAY);
    return nanos + BigInt(instant - local) * NANOS_PER_SECOND;
  }

  /** What its clocks show at an instant. */
  toLocal(nanos: bigint): bigint {
    const offset = this.offsetAt(Number(floorDivide(nanos, NANOS_PER_SECOND)));
    return nanos + BigInt(offset) * NANOS_PER_SECOND;
  }

  private offsetAtMidnight(day: number): number {
    let offset = this.byDay.get(day);
    if (offset === undefined) this.byDay.set(day, (offset = this.lookUp(day * DAY)));
    return offset;
  }

  private lookUp(instant: number): number {
    const match = /GMT([+\-−])(\d+):(\d+)(?::(\d+))?/.exec(
      this.format?.format(instant * 1000) ?? "",
    );
    if (!match) return 0;
    const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match.at(4) ?? 0);
    return match[1] === "+" ? seconds : -seconds;
  }
}

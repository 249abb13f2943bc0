import type { TimePrecision } from "@tsfile-js/core";
import { NANOS_PER, type Zone } from "@tsfile-js/core/internal/time";
import { badInput, type InputOptions, quoted } from "../input-table.js";
import { type Civil, daysOf } from "./civil.js";

/** Turns the cells of one column, in their order, into counts since 1970. */
export class Instants {
  private readonly file: string;
  private readonly zone: Zone;
  private readonly precision: TimePrecision;
  private onWarning: InputOptions["onWarning"];
  private previous = -Infinity;

  constructor(file: string, zone: Zone, precision: TimePrecision, { onWarning }: InputOptions) {
    this.file = file;
    this.zone = zone;
    this.precision = precision;
    this.onWarning = onWarning;
  }

  ofCivil(civil: Civil | undefined, isDayFirst: boolean, text: string, line: number): bigint {
    const days = civil && daysOf(civil, isDayFirst);
    if (days === undefined) throw badInput(this.file, line, `there is no day ${quoted(text)}.`);
    const { seconds = 0, nanos = 0, offset } = civil?.clock ?? {};
    const local = days * 86_400 + seconds;
    this.previous = offset === undefined ? this.resolve(local, text, line) : local - offset;
    return this.ofNanos(BigInt(this.previous) * 1_000_000_000n + BigInt(nanos), text, line);
  }

  ofNanos(nanos: bigint | undefined, text: string, line: number): bigint {
    const { precision } = this;
    if (nanos === undefined || nanos % NANOS_PER[precision] !== 0n) {
      const problem = `${quoted(text)} is finer than the unit ${precision}. Set \`timePrecision\`.`;
      throw badInput(this.file, line, problem);
    }
    const ticks = nanos / NANOS_PER[precision];
    if (BigInt.asIntN(64, ticks) === ticks) return ticks;
    throw badInput(
      this.file,
      line,
      `${quoted(text)} is too far from 1970 for the unit ${precision}.`,
    );
  }

  private resolve(local: number, text: string, line: number): number {
    const { name } = this.zone;
    const instants = this.zone.instantsOf(local);
    if (instants.length === 1) return instants[0];
    if (instants.length === 0) {
      const problem = `the clocks of ${name} skip ${quoted(text)}. Check \`timeZone\`.`;
      throw badInput(this.file, line, problem);
    }

    this.onWarning?.({
      code: "AMBIGUOUS_LOCAL_TIME",
      message:
        `${this.file}, line ${line}: the clocks of ${name} show ${quoted(text)} twice. Such ` +
        "times are taken for the first, until the rows step back in time.",
    });
    this.onWarning = undefined;
    const [first, second] = instants;
    return this.previous > first && this.previous <= second ? second : first;
  }
}

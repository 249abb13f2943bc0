import { TsFileError } from "../../base/errors.js";
import { describeValue } from "../../base/options/values.js";

const ONE_CHARACTER = -1;
const ANY_TEXT = -2;

/** A LIKE pattern, matched against UTF-8 without decoding it. */
export class LikePattern {
  /** Bytes to match, and wildcards. */
  private readonly steps: Int16Array;

  constructor(pattern: string) {
    const bytes = new TextEncoder().encode(pattern);
    const steps: number[] = [];
    for (let i = 0; i < bytes.length; i++) {
      const character = String.fromCharCode(bytes[i]);
      if (character === "\\") steps.push(escapedByte(bytes.at(++i), pattern));
      else if (character === "%") steps.push(ANY_TEXT);
      else if (character === "_") steps.push(ONE_CHARACTER);
      else steps.push(bytes[i]);
    }
    this.steps = Int16Array.from(steps);
  }

  /** The only text that matches, if there is no wildcard. */
  get exactText(): Uint8Array | undefined {
    return this.steps.every((step) => step >= 0) ? Uint8Array.from(this.steps) : undefined;
  }

  /** Only the latest `%` is ever tried again, which bounds the work by steps times bytes. */
  matches(bytes: Uint8Array, start: number, end: number): boolean {
    const { steps } = this;
    let step = 0;
    let position = start;
    let retryStep = -1;
    let retryPosition = start;

    while (position < end) {
      const hasStep = step < steps.length;
      if (hasStep && steps[step] === bytes[position]) {
        step++;
        position++;
      } else if (hasStep && steps[step] === ONE_CHARACTER) {
        step++;
        position = nextCharacter(bytes, position, end);
      } else if (hasStep && steps[step] === ANY_TEXT) {
        if (++step === steps.length) return true;
        retryStep = step;
        retryPosition = position;
      } else if (retryStep >= 0) {
        step = retryStep;
        retryPosition = nextCharacter(bytes, retryPosition, end);
        position = retryPosition;
      } else {
        return false;
      }
    }
    while (step < steps.length && steps[step] === ANY_TEXT) step++;
    return step === steps.length;
  }
}

function escapedByte(byte: number | undefined, pattern: string): number {
  if (byte !== undefined && "%_\\".includes(String.fromCharCode(byte))) return byte;
  throw new TsFileError(
    "INVALID_FILTER",
    `In the LIKE pattern ${describeValue(pattern)}, a backslash must come before %, _ or ` +
      "another backslash. Double it to match a backslash.",
  );
}

function nextCharacter(bytes: Uint8Array, position: number, end: number): number {
  let next = position + 1;
  while (next < end && (bytes[next] & 0xc0) === 0x80) next++;
  return next;
}

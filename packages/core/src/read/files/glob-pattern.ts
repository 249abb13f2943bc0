import { TsFileError } from "../../base/errors.js";

const MOST_ALTERNATIVES = 10_000;

/** A star, or a test of one character. */
type Step = "*" | ((character: string) => boolean);

/** A set in brackets, in which a `]` that comes first is a member, or else any one character. */
const TOKEN = /\[([!^]?)(?<=[!^]|\[(?![!^]))(.[^\]]*)\]|./gsu;
const MEMBER = /(.)-(.)|./gsu;

export function hasGlobSyntax(text: string): boolean {
  return /[*?[{]/.test(text);
}

/** The patterns that `{a,b}` stands for. Braces without a comma, or in brackets, are plain text. */
export function expandBraces(pattern: string): string[] {
  const patterns = new Set<string>();
  const pending = [pattern];
  let count = 1;
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const marks = findGroup(next);
    if (!marks) {
      patterns.add(next);
      continue;
    }
    count += marks.length - 2;
    if (count > MOST_ALTERNATIVES) {
      throw new TsFileError(
        "LIMIT_EXCEEDED",
        `The braces in ${pattern} stand for over ${MOST_ALTERNATIVES} patterns. ` +
          "Use wildcards, or pass a list of files.",
      );
    }
    const before = next.slice(0, marks[0]);
    const after = next.slice(marks[marks.length - 1] + 1);
    for (let i = marks.length - 1; i > 0; i--) {
      pending.push(before + next.slice(marks[i - 1] + 1, marks[i]) + after);
    }
  }
  return [...patterns];
}

/** The positions of the braces and commas of an outermost group of alternatives. */
function findGroup(pattern: string): number[] | undefined {
  const open: number[][] = [];
  let group: number[] | undefined;
  for (const { 0: token, index } of pattern.matchAll(TOKEN)) {
    if (token === "{") open.push([index]);
    if (token === ",") open.at(-1)?.push(index);
    const marks = token === "}" ? open.pop() : undefined;
    if (marks && marks.length > 1) group = [...marks, index];
  }
  return group;
}

/**
 * Matches one name against `*`, `?`, `[a-z]` and `[!a-z]`. Unlike a regular expression, it takes
 * no longer than the two lengths multiplied, however many stars there are.
 */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const steps = Array.from(pattern.matchAll(TOKEN), toStep);
  return (name) => matches(steps, Array.from(name));
}

function toStep([token, negation, members]: (string | undefined)[]): Step {
  if (token === "*") return token;
  if (token === "?") return () => true;
  if (members === undefined) return (character) => character === token;

  const ranges = Array.from(members.matchAll(MEMBER), (match: (string | undefined)[]) => ({
    low: codeOf(match[1] ?? match[0]),
    high: codeOf(match[2] ?? match[0]),
  }));
  return (character) => {
    const code = codeOf(character);
    return ranges.some(({ low, high }) => low <= code && code <= high) === (negation === "");
  };
}

function codeOf(character: string | undefined): number {
  return character?.codePointAt(0) ?? 0;
}

function matches(steps: readonly Step[], characters: readonly string[]): boolean {
  let next = 0;
  let position = 0;
  let lastStar = -1;
  let endOfStar = 0;
  while (position < characters.length) {
    const step = steps.at(next);
    if (step === "*") {
      lastStar = next++;
      endOfStar = position;
    } else if (step?.(characters[position])) {
      next++;
      position++;
    } else if (lastStar >= 0) {
      next = lastStar + 1;
      position = ++endOfStar;
    } else {
      return false;
    }
  }
  return steps.slice(next).every((step) => step === "*");
}

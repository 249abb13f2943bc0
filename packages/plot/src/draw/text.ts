import { displayWidth } from "@tsfile-js/core/internal/text";

/** The mean width of a character at 12 px. A server has no font to measure. */
const CHARACTER_WIDTH = 6.6;
const LONGEST_NAME = 48;

/** XML cannot hold most control characters, even escaped. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}

export function widthOf(text: string): number {
  return displayWidth(text) * CHARACTER_WIDTH;
}

/** Cuts the middle, since paths differ at both ends. */
export function shortened(name: string, longest = LONGEST_NAME): string {
  const characters = Array.from(name);
  if (characters.length <= longest) return name;
  const half = Math.floor(longest / 2) - 1;
  return `${characters.slice(0, half).join("")}…${characters.slice(-half).join("")}`;
}

export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1) ?? ""} ${word}`;
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

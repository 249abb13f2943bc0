const PRINTABLE_ASCII = /^[ -~]*$/;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}\p{Cc}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\uFE0F/u;

/** The blocks that Unicode's East Asian Width property calls wide or full-width. */
const WIDE_BLOCKS: readonly (readonly [first: number, last: number])[] = [
  [0x1100, 0x115f], // Hangul initial consonants
  [0x2329, 0x232a], // angle brackets
  [0x2e80, 0x303e], // radicals and CJK punctuation
  [0x3041, 0xa4cf], // kana, ideographs and Yi
  [0xa960, 0xa97f], // more Hangul initial consonants
  [0xac00, 0xd7a3], // Hangul syllables
  [0xf900, 0xfaff], // compatibility ideographs
  [0xfe10, 0xfe19], // vertical forms
  [0xfe30, 0xfe6f], // compatibility and small forms
  [0xff01, 0xff60], // full-width forms
  [0xffe0, 0xffe6], // full-width signs
  [0x16fe0, 0x1b2ff], // Tangut and more kana
  [0x1f200, 0x1f265], // enclosed ideographs
  [0x20000, 0x3fffd], // rare ideographs
];

// Made on first use, since it loads locale data.
let segmenter: Intl.Segmenter | undefined;

/** The cells that text takes on a terminal: two for CJK and emoji, none for combining marks. */
export function displayWidth(text: string): number {
  if (PRINTABLE_ASCII.test(text)) return text.length;
  let width = 0;
  for (const { segment } of graphemesOf(text)) width += graphemeWidth(segment);
  return width;
}

/** The text if it fits in `width` cells, else as many whole characters as fit before a `…`. */
export function truncateToWidth(text: string, width: number): string {
  if (PRINTABLE_ASCII.test(text)) {
    return text.length <= width ? text : `${text.slice(0, Math.max(0, width - 1))}…`;
  }
  let used = 0;
  let cut = 0;
  for (const { segment, index } of graphemesOf(text)) {
    if (used < width) cut = index;
    used += graphemeWidth(segment);
    if (used > width) return `${text.slice(0, cut)}…`;
  }
  return text;
}

function graphemesOf(text: string): Intl.Segments {
  segmenter ??= new Intl.Segmenter("en");
  return segmenter.segment(text);
}

function graphemeWidth(grapheme: string): number {
  if (INVISIBLE.test(grapheme)) return 0;
  const code = grapheme.codePointAt(0) ?? 0;
  const wide = WIDE_BLOCKS.some(([first, last]) => code >= first && code <= last);
  return wide || EMOJI.test(grapheme) ? 2 : 1;
}

export type Alignment = "left" | "right";

export function align(text: string, width: number, alignment: Alignment = "left"): string {
  const padding = " ".repeat(Math.max(0, width - displayWidth(text)));
  return alignment === "right" ? padding + text : text + padding;
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, displayWidth(text)), 0);
}

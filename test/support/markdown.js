// As much of Markdown as the docs test needs: fenced blocks, links and headings.

/**
 * @typedef {object} Block
 * @property {string} language
 * @property {string} code
 * @property {number} line
 * @property {string} [output] The `text` block that follows directly.
 * @property {string} [suite] The suite named by an `<!-- interop: FILE -->` comment before it.
 */

const FENCE = /^([ \t]*)(`{3,})(\w*)[^\n]*\n([^]*?)^\1\2[ \t]*$/gm;
const SUITE_COMMENT = /<!-- interop: (\S+) -->\s*$/;
const LINK = /\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm;

/**
 * @param {string} page
 * @returns {Block[]}
 */
export function codeBlocks(page) {
  /** @type {Block[]} */
  const blocks = [];
  let end = 0;
  for (const { 0: whole, 1: indent, 3: language, 4: body, index } of page.matchAll(FENCE)) {
    const code = body.replace(new RegExp(`^${indent}`, "gm"), "");
    const between = page.slice(end, index);
    const previous = blocks.at(-1);
    if (previous && language === "text" && between.trim() === "") previous.output = code;
    const line = page.slice(0, index).split("\n").length;
    blocks.push({ language, code, line, suite: SUITE_COMMENT.exec(between)?.[1] });
    end = index + whole.length;
  }
  return blocks;
}

/** @param {string} page */
export function relativeLinks(page) {
  const prose = page.replace(FENCE, "").replace(/`[^`\n]*`/g, "");
  const links = [...prose.matchAll(LINK)].map((match) => match[1] ?? match[2] ?? match[3]);
  return links.filter((link) => !/^[a-z]+:/i.test(link));
}

/**
 * The anchors that GitHub gives a page's headings.
 * @param {string} page
 */
export function anchors(page) {
  const headings = [...page.replace(FENCE, "").matchAll(/^#+ +(.+)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

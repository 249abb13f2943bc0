// The one spelling of a path's node that Apache's Java library parses and leaves unchanged. Under
// any other, its queries fail or miss the series.

const WORD = /^[\w\u2E80-\u9FFF]+$/;
const BARE_NODE = /^[\w:@#${}\u2E80-\u9FFF]+$/;
const QUOTED_NODE = /^`(?:[^`]|``)*`$/;

/** What its grammar takes for a number. */
const NUMBER = /^\d+(e\d+)?$/i;

/** What keeps its backquotes, since Java would take it for a number. */
const JAVA_NUMBER = /^(\d+(e\d+)?|(0*[1-9]\d*(e\d+)?|0+e\d+)[df]|0*[1-9]\d*l)$/i;

const KEYWORD = /^(root|time|timestamp)$/i;

/** Adds the backquotes that a node needs, and drops those that Java would drop. */
export function spellNode(node: string): string {
  if (QUOTED_NODE.test(node)) {
    const inner = node.slice(1, -1);
    return WORD.test(inner) && !JAVA_NUMBER.test(inner) ? inner : node;
  }
  return BARE_NODE.test(node) && !NUMBER.test(node) ? node : `\`${node.replaceAll("`", "``")}\``;
}

/** Java drops such a node's backquotes, and then refuses the device's path without them. */
export function isKeyword(spelledNode: string): boolean {
  return KEYWORD.test(spelledNode);
}

type NameTest = (name: string) => boolean;

/** Stands for any number of levels, also none. */
const ANY_LEVELS = Symbol("any levels");

type Step = NameTest | typeof ANY_LEVELS;

/** The nodes of a path. A dot inside backquotes does not split, and nodes keep their backquotes. */
export function splitPath(path: string): string[] {
  if (!path.includes("`")) return path.split(".");

  const nodes: string[] = [];
  let start = 0;
  let quoted = false;
  for (let i = 0; i < path.length; i++) {
    // A doubled backquote closes the quote and opens it again, so it needs no case of its own.
    if (path[i] === "`") {
      quoted = !quoted;
    } else if (path[i] === "." && !quoted) {
      nodes.push(path.slice(start, i));
      start = i + 1;
    }
  }
  nodes.push(path.slice(start));
  return nodes;
}

/**
 * Tests paths against names and IoTDB patterns: `*` is one level, `**` is one or more, and a `*`
 * within a node is any text. In backquotes a star is only a star.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const exact = new Set(patterns);
  const wild = patterns.filter((pattern) => pattern.includes("*")).map(stepsOf);
  return (path) => {
    if (exact.has(path)) return true;
    if (wild.length === 0) return false;
    const nodes = splitPath(path);
    return wild.some((steps) => matchesSteps(steps, nodes));
  };
}

/** Tests measurement names, each of which is one node even if it has dots. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const exact = new Set(patterns);
  const wild = patterns.filter((pattern) => pattern.includes("*")).map(nodeTest);
  return (name) => exact.has(name) || wild.some((test) => test(name));
}

function stepsOf(pattern: string): Step[] {
  return splitPath(pattern).flatMap((node): Step[] =>
    node === "**" ? [nodeTest("*"), ANY_LEVELS] : [nodeTest(node)],
  );
}

function nodeTest(pattern: string): NameTest {
  if (pattern.startsWith("`") || !pattern.includes("*")) return (name) => name === pattern;

  const parts = pattern.split("*");
  const prefix = parts[0];
  const suffix = parts[parts.length - 1];
  const middle = parts.slice(1, -1);
  return (name) => {
    if (!name.startsWith(prefix) || !name.endsWith(suffix)) return false;
    let position = prefix.length;
    for (const part of middle) {
      const found = name.indexOf(part, position);
      if (found < 0) return false;
      position = found + part.length;
    }
    return position <= name.length - suffix.length;
  };
}

/** Only the latest `**` is ever tried again, which bounds the work by steps times nodes. */
function matchesSteps(steps: readonly Step[], nodes: readonly string[]): boolean {
  let step = 0;
  let node = 0;
  let retryStep = -1;
  let retryNode = 0;

  while (node < nodes.length) {
    const test = steps.at(step);
    if (test === ANY_LEVELS) {
      retryStep = ++step;
      retryNode = node;
    } else if (test?.(nodes[node])) {
      step++;
      node++;
    } else if (retryStep >= 0) {
      step = retryStep;
      node = ++retryNode;
    } else {
      return false;
    }
  }
  if (steps.at(step) === ANY_LEVELS) step++;
  return step === steps.length;
}

/**
 * Splits at commas outside backquotes, which stay since they are part of a path's name.
 * Undefined if a backquote is not closed.
 */
export function splitNameList(text: string): string[] | undefined {
  if (text.split("`").length % 2 === 0) return undefined;
  return (text.match(/(?:`[^`]*`|[^,`])+/g) ?? []).map((name) => name.trim());
}

import { nameMatcher } from "../../base/text/path.js";
import { isQuoted } from "./entries.js";

class Branch<Value> {
  readonly values: Value[] = [];
  readonly named = new Map<string, Branch<Value>>();
  readonly wild = new Map<string, Branch<Value>>();
  readonly accepts: (node: string) => boolean;
  /** Whether it takes further levels after its first. */
  readonly repeats: boolean;

  constructor(pattern: string) {
    this.accepts = nodeMatcher(pattern);
    this.repeats = pattern === "**";
  }
}

/** Finds the patterns that match a path, without trying those that differ from it in a name. */
export class PatternTree<Value> {
  private readonly root = new Branch<Value>("");

  add(pattern: readonly string[], value: Value): void {
    let branch = this.root;
    for (const node of pattern) {
      const children = isWild(node) ? branch.wild : branch.named;
      branch = children.get(node) ?? new Branch(node);
      children.set(node, branch);
    }
    branch.values.push(value);
  }

  /** Each value once, also if it was added under several patterns that match. */
  find(path: readonly string[]): Value[] {
    let reached = new Set([this.root]);
    for (const node of path) {
      const next = new Set<Branch<Value>>();
      for (const branch of reached) {
        if (branch.repeats) next.add(branch);
        const named = branch.named.get(node);
        if (named) next.add(named);
        for (const wild of branch.wild.values()) {
          if (wild.accepts(node)) next.add(wild);
        }
      }
      reached = next;
    }
    return [...new Set([...reached].flatMap(({ values }) => values))];
  }
}

export function isWild(node: string): boolean {
  return !isQuoted(node) && node.includes("*");
}

export function nodeMatcher(pattern: string): (node: string) => boolean {
  return isWild(pattern) ? nameMatcher([pattern]) : (node) => node === pattern;
}

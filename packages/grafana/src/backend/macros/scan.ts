import { invalid, type Position, type Token, tokenize } from "@tsfile-js/sql/internal/syntax";
import { isReference } from "../../model/variables.js";

export interface Macro {
  /** Without its `$__`. */
  readonly name: string;
  readonly args: readonly Fragment[][];
  /** Whether it stands alone in quotes. */
  readonly isQuoted: boolean;
  readonly at: Position;
}

/** SQL as it was written, or a macro. */
export type Fragment = string | Macro;

export interface Scanned {
  readonly fragments: readonly Fragment[];
  /** The strings that hold a variable's name, which no dashboard has replaced. */
  readonly leftovers: readonly string[];
}

/** Not an amount such as `$5`. */
const QUOTED_NAME = /^(['"])(\$\{?[a-z_].*?|\[\[.*?)\1/i;
const QUOTED_INTERVAL = /^(['"])\$__interval\1/;
const DOLLAR = /\$(\{[\w.:]+\})?/g;

/** Finds the macros outside strings, names and comments. */
export function scanMacros(text: string): Scanned {
  // SQL has no dollar sign, so a letter stands in for it.
  const masked = text.replace(DOLLAR, (found) => "_".repeat(found.length));
  const tokens = [...tokenize(masked, text)];
  const leftovers: string[] = [];
  let index = 0;
  let offset = 0;

  /** Up to the end, or in an argument, up to the comma or bracket that ends it. */
  function fragmentsUntil(isArgument: boolean): Fragment[] {
    const fragments: Fragment[] = [];
    for (let depth = 0; ;) {
      const token = tokens[index];
      const endsArgument = isArgument && depth === 0 && (token.key === "," || token.key === ")");
      if (token.kind === "end" || endsArgument)
        return [...fragments, text.slice(offset, token.offset)];
      index++;
      depth += Number(token.key === "(") - Number(token.key === ")");
      const before = text.slice(offset, token.offset);
      const macro = macroAt(token);
      if (macro) fragments.push(before, macro);
    }
  }

  function macroAt({ kind, value, offset: start }: Token): Macro | undefined {
    const at = { text, offset: start };
    if (kind === "string" && value === "___interval" && QUOTED_INTERVAL.test(text.slice(start))) {
      offset = start + value.length + 2;
      return { name: "interval", args: [], isQuoted: true, at };
    }
    const name = kind === "string" ? QUOTED_NAME.exec(text.slice(start))?.[2] : undefined;
    if (name !== undefined && isReference(name) && !name.startsWith("$__")) leftovers.push(name);
    if (kind !== "word" || text[start] !== "$") return undefined;
    if (!text.startsWith("$__", start)) {
      const variable = text.slice(start, start + value.length);
      throw invalid(`${variable} is no variable of the dashboard, and an alert has none.`, at);
    }
    offset = start + value.length;
    return { name: value.slice(3), args: argumentsAt(at), isQuoted: false, at };
  }

  function argumentsAt(at: Position): Fragment[][] {
    if (tokens[index].key !== "(") return [];
    const args: Fragment[][] = [];
    while (tokens[index].key !== ")") {
      if (tokens[index].kind === "end") throw invalid("This macro's ( is never closed.", at);
      offset = tokens[index++].offset + 1;
      if (args.length > 0 || tokens[index].key !== ")") args.push(fragmentsUntil(true));
    }
    offset = tokens[index++].offset + 1;
    return args;
  }

  return { fragments: fragmentsUntil(false), leftovers };
}

// A macro's text depends on the type of its column, which only the analysis of the query knows.
// So the query is first analysed with these functions in the place of its macros.
import { type Definition, FUNCTIONS, type Typed } from "@tsfile-js/sql/internal/plan";
import { types } from "@tsfile-js/sql/internal/types";
import { type Clock, markedUnit } from "./clock.js";

const COMPARISONS = ["=", "<=>", "<", "<=", ">", ">=", "between"];
const SHIFTS = ["+", "-"];

/**
 * A `number` is a column or an expression whose unit nothing tells. An end of the range that is
 * `shifted` by a number counts in the unit of the query's tables.
 */
export type Finding = Clock | "number" | "shifted" | "no time";

export class Probes {
  readonly functions = new Map<string, Definition>();
  readonly #findings = new Map<string, Finding>();

  constructor() {
    for (const name of COMPARISONS) {
      const usual = FUNCTIONS.get(name);
      if (usual) this.functions.set(name, this.#watching(usual));
    }
    for (const name of SHIFTS) {
      const usual = FUNCTIONS.get(name);
      if (usual) this.functions.set(name, this.#shifting(usual));
    }
  }

  /** Adds a function that gives this type, and notes the clock of its argument. */
  add(id: number, type: types.SqlType): string {
    const name = nameOf(id);
    this.functions.set(name, {
      arity: [0, 1],
      label: (args) => `a time macro on ${args.join()}`,
      bind: (args) => {
        if (args.length > 0) this.#findings.set(name, clockOf(args[0]));
        return { args: [], type, nullable: true };
      },
    });
    return name;
  }

  findingOf(id: number): Finding | undefined {
    return this.#findings.get(nameOf(id));
  }

  /** A time without a column takes the clock of what it is compared with. */
  #watching(comparison: Definition): Definition {
    return {
      ...comparison,
      bind: (args, clock) => {
        const other = args.find((arg) => arg.type.name !== "void" && arg.type.name !== "string");
        for (const { op } of args.filter(isBound)) {
          if (other && !this.#findings.has(op)) this.#findings.set(op, clockOf(other));
        }
        return comparison.bind(args, clock);
      },
    };
  }

  /** Such a time is a timestamp if an interval moves it, and a number if a number does. */
  #shifting(operator: Definition): Definition {
    return {
      ...operator,
      bind: (args, clock) => {
        const byInterval = args.some(({ type }) => types.isInterval(type));
        const byNumber = args.some(({ type }) => types.isNumeric(type));
        const typed = args.map((arg) => {
          if (!isBound(arg) || !(byInterval || byNumber)) return arg;
          if (!this.#findings.has(arg.op)) {
            this.#findings.set(arg.op, byInterval ? "timestamp" : "shifted");
          }
          return { ...arg, type: byInterval ? types.TIMESTAMP : types.BIGINT };
        });
        return operator.bind(typed, clock);
      },
    };
  }
}

function isBound(arg: Typed): arg is Typed & { op: string } {
  return arg.kind === "operation" && arg.type.name === "void" && arg.op.startsWith(nameOf(""));
}

function nameOf(id: number | ""): string {
  return `__macro_${id}`;
}

function clockOf(value: Typed): Finding {
  if (types.isInstant(value.type)) return "timestamp";
  if (!types.isNumeric(value.type)) return "no time";
  return markedUnit(value.kind === "attribute" ? value.metadata : undefined) ?? "number";
}

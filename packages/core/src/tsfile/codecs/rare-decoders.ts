import { DataFault } from "../../base/errors.js";
import { type DataType, widthOf } from "../../base/types.js";
import type { Encoding, ValueSummary } from "../types.js";
import type { Decoder, ValueFormat } from "./codec.js";
import {
  hasStuckSum,
  matchesExactly,
  matchesRounded,
  type Numbers,
  viewNumbers,
} from "./rare-checks.js";
import { BINARY } from "./rare.generated.js";
import { instantiate, workspace } from "./workspace.js";

/** Returns 0, or a key of `FAULTS`. */
type Kernel = (start: number, end: number, count: number, target: number, bits: number) => number;

/** The exports of wasm/rare/index.ts. */
interface Kernels {
  readonly camel: Kernel;
  readonly chimp: Kernel;
  readonly gorillaV1: Kernel;
  readonly regular: Kernel;
  readonly rlbe: Kernel;
  readonly rlbeFloatSteps: Kernel;
  readonly sprintzCppFloats: Kernel;
  readonly sprintzCppIntegers: Kernel;
  readonly sprintzFloats: Kernel;
  readonly sprintzIntegers: Kernel;
}

const CUT_SHORT = 1;
const MALFORMED = 2;
const TOO_MANY = 3;

const FAULTS: Partial<Record<number, string>> = {
  [CUT_SHORT]: "ends before the last of",
  [MALFORMED]: "is malformed within",
  [TOO_MANY]: "holds more than",
};

/** One way to read a page, and the test that its result must pass. */
interface Layout {
  readonly kernel: keyof Kernels;
  readonly accepts?: (values: Numbers, summary: ValueSummary) => boolean;
}

/** Java before 2.1 stored rounded differences of floats, and nothing in the file says so. */
const OLD_FLOAT_RLBE: Layout = {
  kernel: "rlbeFloatSteps",
  accepts: (values, summary) => !hasStuckSum(values) && matchesRounded(values, summary),
};

/** What each encoder is known to lose on writing. */
const LOSSES: Partial<Record<Encoding, string>> = {
  CAMEL: "turns NaN into 0",
  REGULAR: "cannot hold unevenly spaced values",
  RLBE: "before Java 2.1 loses the floats that follow a NaN, an infinity or a far larger value",
  SPRINTZ: "loses a step that flips only the sign bit",
};

const WAY_OUT = "Leave this column out to read the others, or write the data again with GORILLA";

let loading: Promise<Kernels> | undefined;

/** The decoder for CAMEL, CHIMP, GORILLA_V1, REGULAR, RLBE or SPRINTZ. */
export async function loadRareDecoder(format: ValueFormat): Promise<Decoder> {
  const { type, encoding } = format;
  const layouts = layoutsOf(type, encoding);
  if (layouts.length === 0) {
    throw new DataFault(`the encoding ${encoding} cannot hold ${type} values`, "UNSUPPORTED");
  }
  const kernels = await (loading ??= instantiate<Kernels>(BINARY));
  const width = widthOf(type);

  return (start, end, count, statistics) => {
    const size = count * width;
    let found: number | undefined;
    for (const { kernel, accepts } of layouts) {
      const target = workspace.allocate(size);
      throwIfFailed(kernels[kernel](start, end, count, target, width * 8), encoding, count);
      if (!accepts) return target;

      const summary = statistics.values();
      // Any bytes are valid in both layouts of RLBE, so only statistics can choose.
      if (encoding === "RLBE" && summary.last === undefined) throw unwitnessed(encoding);
      if (!accepts(viewNumbers(type, target, count), summary)) continue;
      if (found !== undefined && !isSame(found, target, size)) {
        throw summary.last === undefined ? unwitnessed(encoding) : undecided(encoding);
      }
      found ??= target;
      // The forecasts of SPRINTZ can part within one block, which only a finite sum is sure to show.
      if (encoding !== "SPRINTZ" || Number.isFinite(Number(summary.sum))) break;
    }
    if (found === undefined) throw lostValues(encoding);
    return found;
  };
}

/** The layouts to try in turn; none if the encoding does not fit the type. */
function layoutsOf(type: DataType, encoding: Encoding): Layout[] {
  if (widthOf(type) < 4) return [];
  const isFloat = type === "FLOAT" || type === "DOUBLE";
  switch (encoding) {
    case "CAMEL":
      return type === "DOUBLE" ? [{ kernel: "camel", accepts: matchesRounded }] : [];
    case "CHIMP":
      return [{ kernel: "chimp" }];
    case "GORILLA_V1":
      return isFloat ? [{ kernel: "gorillaV1" }] : [];
    case "REGULAR":
      return isFloat ? [] : [{ kernel: "regular", accepts: matchesExactly }];
    case "RLBE":
      if (!isFloat) return [{ kernel: "rlbe" }];
      return [{ kernel: "rlbe", accepts: matchesExactly }, OLD_FLOAT_RLBE];
    case "SPRINTZ":
      return sprintzLayouts(isFloat, widthOf(type));
    default:
      return [];
  }
}

/** Java and C++ 2.5 forecast 64-bit values differently, and nothing in the file names the writer. */
function sprintzLayouts(isFloat: boolean, width: number): Layout[] {
  const java = isFloat ? "sprintzFloats" : "sprintzIntegers";
  const cpp = isFloat ? "sprintzCppFloats" : "sprintzCppIntegers";
  const kernels: (keyof Kernels)[] = width === 8 ? [java, cpp] : [java];
  return kernels.map((kernel) => ({ kernel, accepts: matchesExactly }));
}

function isSame(left: number, right: number, size: number): boolean {
  const { bytes } = workspace;
  return bytes.subarray(left, left + size).every((byte, index) => byte === bytes[right + index]);
}

function throwIfFailed(outcome: number, encoding: Encoding, count: number): void {
  // REGULAR fills uneven gaps with steps that were never written.
  if (outcome === TOO_MANY && encoding === "REGULAR") throw lostValues(encoding);
  const fault = FAULTS[outcome];
  if (fault !== undefined) throw new DataFault(`the ${encoding} data ${fault} its ${count} values`);
}

function undecided(encoding: Encoding): DataFault {
  return new DataFault(
    `Java and C++ write ${encoding} differently, and a NaN or an infinity hides which of them ` +
      `wrote these values. ${WAY_OUT}`,
    "UNSUPPORTED",
  );
}

function unwitnessed(encoding: Encoding): DataFault {
  return new DataFault(
    `${encoding} has two layouts, and the statistics that tell them apart were lost with the ` +
      "file's index. Leave this column out with `measurements` to read the others",
    "UNSUPPORTED",
  );
}

function lostValues(encoding: Encoding): DataFault {
  return new DataFault(
    `the values disagree with their statistics. Either the page is damaged, or they were lost ` +
      `on writing: ${encoding} ${LOSSES[encoding] ?? "is lossy"}. ${WAY_OUT}`,
    "UNSUPPORTED",
  );
}

import { widthOf } from "../../base/types.js";
import type { Decoder, ValueFormat } from "./codec.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

export function plainDecoder(kernels: Kernels, { type, version }: ValueFormat): Decoder {
  const width = widthOf(type);
  if (width === 0) return textDecoder(kernels, version === 2);
  if (width === 1) return booleanDecoder(kernels);
  if (width === 4 && type !== "FLOAT" && version > 2) return varintDecoder(kernels);
  return fixedDecoder(kernels, width);
}

function booleanDecoder({ decodeBooleans }: Kernels): Decoder {
  return (start, end, count) => {
    if (end - start !== count) throw valuesFault("PLAIN", count);
    const out = workspace.allocate(count);
    if (!decodeBooleans(start, count, out)) throw valuesFault("PLAIN", count);
    return out;
  };
}

function fixedDecoder(kernels: Kernels, width: 4 | 8): Decoder {
  const decode = width === 4 ? kernels.decodeFixed32 : kernels.decodeFixed64;
  return (start, end, count) => {
    if (end - start !== count * width) throw valuesFault("PLAIN", count);
    const out = workspace.allocate(count * width);
    decode(start, count, out);
    return out;
  };
}

function varintDecoder({ decodeVarints32 }: Kernels): Decoder {
  return (start, end, count) => {
    if (end - start < count) throw valuesFault("PLAIN", count);
    const out = workspace.allocate(count * 4);
    if (!decodeVarints32(start, end, count, out)) throw valuesFault("PLAIN", count);
    return out;
  };
}

function textDecoder({ decodeTexts }: Kernels, fixedLengths: boolean): Decoder {
  return (start, end, count) => {
    if (end - start < count) throw valuesFault("PLAIN", count);
    const out = workspace.allocate(4 * (count + 1) + end - start);
    const next = decodeTexts(start, end, count, fixedLengths ? 1 : 0, out);
    if (next !== end) throw valuesFault("PLAIN", count);
    return out;
  };
}

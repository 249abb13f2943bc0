import type { Decoder } from "./codec.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

export function deltaDecoder(kernels: Kernels, width: 4 | 8): Decoder {
  const { countDeltas } = kernels;
  const decode = width === 4 ? kernels.decodeDeltas32 : kernels.decodeDeltas64;
  return (start, end, count) => {
    if (countDeltas(start, end, width) !== count) throw valuesFault("TS_2DIFF", count);
    const out = workspace.allocate(count * width);
    decode(start, end, out);
    return out;
  };
}

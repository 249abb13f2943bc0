import type { Decoder } from "./codec.js";
import { Cursor } from "./cursor.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

export function zigzagDecoder(kernels: Kernels, width: 4 | 8): Decoder {
  const decode = width === 4 ? kernels.decodeVarints32 : kernels.decodeVarints64;
  return (start, end, count) => {
    const cursor = new Cursor(start, end);
    const size = cursor.varint();
    const storedCount = cursor.varint();
    if (storedCount !== count || size !== end - cursor.at || size < count) {
      throw valuesFault("ZIGZAG", count);
    }
    const out = workspace.allocate(count * width);
    if (!decode(cursor.at, end, count, out)) throw valuesFault("ZIGZAG", count);
    return out;
  };
}

import { DataFault } from "../../base/errors.js";
import type { Compression, Encoding } from "../types.js";

export function valuesFault(encoding: Encoding, count: number): DataFault {
  return new DataFault(`the ${encoding} data is malformed or does not hold ${count} values`);
}

export function inflateFault(compression: Compression, size: number): DataFault {
  return new DataFault(`the ${compression} data is malformed or does not expand to ${size} bytes`);
}

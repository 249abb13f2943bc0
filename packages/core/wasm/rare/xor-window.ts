// One step of GORILLA, which SPRINTZ and CAMEL both fall back on.
import { countBits, takeFlag, takeU32, takeWindow } from "./stream";

let leading: u32 = 0;
let width: u32 = 0;

export function forgetWindow(): void {
  width = 0;
}

/** The bits in which the next value differs from the last one. */
export function takeXor(): u64 {
  if (!takeFlag()) return 0;
  if (takeFlag()) {
    leading = takeU32(countBits());
    width = takeU32(countBits()) + 1;
  }
  return takeWindow(leading, width);
}

import { DataFault } from "../../base/errors.js";
import { workspace } from "./workspace.js";

/** Reads the few header fields that come before a page's values in the workspace. */
export class Cursor {
  at: number;
  readonly end: number;

  constructor(start: number, end: number) {
    this.at = start;
    this.end = end;
  }

  /** Passes over `size` bytes, and returns their address. */
  skip(size: number): number {
    if (size > this.end - this.at) throw new DataFault("the encoded values are cut short");
    this.at += size;
    return this.at - size;
  }

  int32(): number {
    return workspace.view.getInt32(this.skip(4));
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = workspace.view.getUint8(this.skip(1));
      value += (byte & 127) * 2 ** shift;
      if (byte < 128) return value;
    }
    throw new DataFault("the header of the encoded values holds a number that is too long");
  }
}

import { type Data, type Field, Type, Vector } from "apache-arrow";
import { Column } from "../column.js";
import { compareBytes } from "../filter/scalars.js";
import { CellFault } from "./cell-fault.js";
import { appendTexts, type Importer, throughDictionary, validityOf } from "./from-data.js";
import { isText, valueTypeOf, wrongType } from "./from-schema.js";

// Invalid UTF-8 is refused, since replacing the bad bytes could give two devices one name.
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

/** Numbers the distinct values of a column that tells devices apart. A null is 0. */
export class LabelCodes {
  readonly texts: (string | null)[] = [null];
  private readonly codes = new Map<string, number>();
  private readonly column = new Column("INT32");
  private readonly importCodes: Importer;

  constructor(field: Field) {
    const type = valueTypeOf(field);
    if (!isText(type) && ![Type.Int, Type.Bool, Type.Float].includes(type.typeId)) {
      throw wrongType(field, "but what tells devices apart must be text or a number. Cast it");
    }
    this.importCodes = throughDictionary(field, (target, data) => {
      const codes = isText(type) ? this.codeTexts(data) : this.codeNumbers(data);
      target.appendValues(new Uint8Array(codes.buffer), codes.length);
    });
  }

  /** The code of each row. The next call overwrites the array. */
  codesOf(data: Data): Int32Array {
    this.column.length = 0;
    this.column.valid = undefined;
    this.importCodes(this.column, data);
    return this.column.int32();
  }

  private codeNumbers(data: Data): Int32Array {
    const values = new Vector([data]) as Iterable<number | bigint | boolean | null>;
    return Int32Array.from(values, (value) => (value === null ? 0 : this.codeOf(String(value))));
  }

  private codeTexts(data: Data): Int32Array {
    const column = new Column("STRING");
    appendTexts(column, data, validityOf(data));
    const { bytes, offsets, valid } = column;
    const codes = new Int32Array(data.length);
    let recent: Uint8Array | undefined;
    let code = 0;
    for (let row = 0; row < codes.length; row++) {
      if (valid?.[row] === 0) continue;
      if (!recent || compareBytes(bytes, offsets[row], offsets[row + 1], recent) !== 0) {
        recent = bytes.subarray(offsets[row], offsets[row + 1]);
        code = this.codeOf(decode(recent, row));
      }
      codes[row] = code;
    }
    return codes;
  }

  private codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) this.codes.set(text, (code = this.texts.push(text) - 1));
    return code;
  }
}

function decode(bytes: Uint8Array, row: number): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new CellFault(row, "the text is not UTF-8");
  }
}

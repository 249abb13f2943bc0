// Arrow's types, columns and batches. Not a public API.
export { adoptTable } from "../columns/arrow/adopt.js";
export { emptyBatch } from "../columns/arrow/empty-batch.js";
export type { WriteData } from "../columns/arrow/from-batches.js";
export { unpackBits, validityOf } from "../columns/arrow/from-data.js";
export { LabelCodes } from "../columns/arrow/from-labels.js";
export { nanosPerValue, unscaledAt } from "../columns/arrow/from-numbers.js";
export { isText, storedTypeOf, valueTypeOf, wrongType } from "../columns/arrow/from-schema.js";
export { batchOf } from "../columns/arrow/to-batch.js";
export { PRECISION_KEY, TIME_UNITS } from "../columns/arrow/to-schema.js";
export { PairCodes } from "../columns/pair-codes.js";

export { bloomHash } from "./bloom-hash";
export { encodeChimp32, encodeChimp64 } from "./chimp";
export { scale32, scale64 } from "./decimals";
export { hasLeast32, hasLeast64, hasNaN32, hasNaN64 } from "./end-marks";
export { encodeGorilla32, encodeGorilla64, window32, window64, windowWide } from "./gorilla";
export { compressLz4, compressSnappy } from "./lz77";
export { encodeBooleans, encodeFixed32, encodeFixed64 } from "./plain";
export { encodeRuns8, encodeRuns32, encodeRuns64 } from "./rle";
export {
  summarizeBooleans,
  summarizeFloat32,
  summarizeFloat64,
  summarizeInt32,
  summarizeInt64,
} from "./summaries";
export { encodeDictionary, encodeTexts } from "./text";
export { encodeDeltas32, encodeDeltas64 } from "./ts-2diff";
export { encodeVarints32 } from "./varint";
export { encodeZigzag32, encodeZigzag64 } from "./zigzag";

import { PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import type { Typed } from "../plan/resolved.js";

export function nanosPerTickOf(value: Typed): bigint | undefined {
  if (value.kind !== "attribute" || value.type.name !== "bigint") return undefined;
  if (value.metadata?.get("tsfile.type") !== "TIMESTAMP") return undefined;
  return { ms: 1_000_000n, us: 1000n, ns: 1n }[value.metadata.get(PRECISION_KEY) ?? "ms"];
}

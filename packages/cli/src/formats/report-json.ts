import type { FileReport } from "@tsfile-js/core/internal/inspect";

const CHARACTERS_PER_CHUNK = 65_536;

/** The whole report as one JSON object, with a line for each device. */
export function* reportJson({ devices, ...file }: FileReport): Generator<string> {
  let text = `{${membersOf(Object.entries(file))},"devices":[`;
  for (const [index, device] of devices.entries()) {
    text += `${index === 0 ? "" : ","}\n${toJson(device)}`;
    if (text.length >= CHARACTERS_PER_CHUNK) {
      yield text;
      text = "";
    }
  }
  yield `${text}\n]}\n`;
}

/** Unlike `JSON.stringify`, writes a bigint as an exact number and an absent value as null. */
function toJson(value: unknown): string {
  if (value === undefined || value === null) return "null";
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`;
  return `{${membersOf(value instanceof Map ? [...value] : Object.entries(value))}}`;
}

function membersOf(entries: readonly (readonly [unknown, unknown])[]): string {
  return entries.map(([name, value]) => `${JSON.stringify(name)}:${toJson(value)}`).join(",");
}

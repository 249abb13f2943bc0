// Header values are often secrets, so no message here shows what was given.
import { invalidOption } from "../../base/options/checks.js";
import { isRecord } from "../../base/options/values.js";

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** These decide which bytes a request or its reply holds. */
const RESERVED = new Set(["range", "accept-encoding", "content-length", "transfer-encoding"]);

export function checkHeaders(headers: unknown, option: string): void {
  if (!isRecord(headers)) {
    throw invalidOption(
      `Option \`${option}\` must be a plain object, such as { Authorization: "Bearer ..." }.`,
    );
  }
  for (const [name, value] of Object.entries(headers)) {
    if (!NAME.test(name)) {
      throw invalidOption(
        `Option \`${option}\` has a key that is not a header's name. ` +
          "Give the name alone, with no colon or space.",
      );
    }
    if (RESERVED.has(name.toLowerCase())) {
      throw invalidOption(`Option \`${option}\` cannot set ${name}. Leave it out.`);
    }
    if (typeof value !== "string" || !VALUE.test(value)) {
      throw invalidOption(
        `Option \`${option}\` must give ${name} one line of text, in Latin-1 characters.`,
      );
    }
  }
}

import { invalidOption } from "@tsfile-js/core/internal/options";

/** The values of a route such as `[device].arrow`, which Framework passes as `--device=pump-1`. */
export function routeParameters(args: readonly string[]): Record<string, string> {
  const entries = args.map((arg): [string, string] => {
    const match = /^--([^=]+)=(.*)$/s.exec(arg);
    if (match) return [match[1], match[2]];
    throw invalidOption(`Expected --name=value, not ${JSON.stringify(arg)}.`);
  });
  return Object.fromEntries(entries);
}

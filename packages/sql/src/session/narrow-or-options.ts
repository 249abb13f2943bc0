import { type TableForm, TsFileError } from "@tsfile-js/core";

/** What follows the path in `read.tsfile` and `write.tsfile`: options, or `true` for narrow. */
export function tsFileOptions<Options extends { form?: TableForm }>(
  narrowOrOptions: boolean | Options,
  hasMore = false,
): Partial<Options> {
  const isOptions = typeof narrowOrOptions === "object" && !Array.isArray(narrowOrOptions);
  if (hasMore || !(isOptions || typeof narrowOrOptions === "boolean")) {
    throw new TsFileError(
      "INVALID_OPTION",
      "tsfile() takes a path, and then `true` or an object of options. To read several paths, " +
        "give them as one array.",
    );
  }
  if (typeof narrowOrOptions === "object") return { ...narrowOrOptions };
  return narrowOrOptions ? ({ form: "narrow" } as Partial<Options>) : {};
}

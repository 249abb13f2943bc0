import { unsupported } from "../plan/position.js";
import type { Read } from "../plan/tree.js";
import type { TableSource } from "./table-source.js";
import { tsFileSource } from "./tsfile.js";

/** The source that a format's name stands for. The Spark connectors' class names count too. */
export function openSource(read: Read): TableSource {
  if (read.format.toLowerCase().split(".").includes("tsfile")) return tsFileSource(read);
  throw unsupported(`The format ${read.format}`, read.at);
}

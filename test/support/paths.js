import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "packages", "cli", "dist", "tsfile.js");
export const CORPUS = join(ROOT, "test", "fixtures", "corpus");
export const EXAMPLE = join(ROOT, "examples", "plant.tsfile");
export const GENERATORS = join(ROOT, "test", "generators");

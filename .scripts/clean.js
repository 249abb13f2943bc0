// Empties the current package's dist, where tsc would leave the output of sources that are gone.
import { rmSync } from "node:fs";

rmSync("dist", { recursive: true, force: true });

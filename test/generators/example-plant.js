// Writes examples/plant.tsfile again.
import { join } from "node:path";
import { runJava } from "../support/java.js";
import { EXAMPLE, GENERATORS } from "../support/paths.js";

await runJava(join(GENERATORS, "ExamplePlant.java"), [EXAMPLE]);

import { chmodSync } from "node:fs";

// The compiler writes plain files.
chmodSync(new URL("dist/tsfile.js", import.meta.url), 0o755);

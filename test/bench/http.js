import { fork } from "node:child_process";
import { join } from "node:path";
import { measure } from "./readers.js";

/**
 * Times a scan of a file that another process serves on loopback.
 * @param {string} file
 */
export async function measureOverHttp(file) {
  const server = fork(join(import.meta.dirname, "file-server.js"), [file]);
  try {
    const url = await new Promise((resolve, reject) => {
      server.once("message", resolve);
      server.once("exit", () => reject(new Error("The file server did not start.")));
    });
    return await measure("ours", "table", url);
  } finally {
    if (server.connected) server.disconnect();
  }
}

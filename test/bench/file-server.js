// file-server.js FILE: serves a file from memory, so that the server takes little of the machine.
// It tells its parent the URL, and ends when the parent lets go of it.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { sendFile, serve } from "../support/server.js";

const [file] = process.argv.slice(2);
const bytes = readFileSync(file);
const path = `/${basename(file)}`;

const server = await serve((request, response) => {
  if (request.url === path) sendFile(request, response, bytes);
  else response.writeHead(404).end();
});
process.on("disconnect", () => void server.close());
process.send?.(server.url + path);

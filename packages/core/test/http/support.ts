import type { IncomingMessage, ServerResponse } from "node:http";
import { onTestFinished } from "vitest";
import { serve } from "../../../../test/support/server.js";
import type { ReadOptions } from "../../src/index.js";
import { resolveOptions } from "../../src/read/read-settings.js";

export { sendFile } from "../../../../test/support/server.js";

/** `count` is the number of earlier requests. */
export type Handler = (
  request: IncomingMessage,
  response: ServerResponse,
  count: number,
) => unknown;

/**
 * A server for the length of one test, which keeps the requests it gets. A concurrent test must
 * pass the `onTestFinished` of its context.
 */
export async function start(handler: Handler, onFinished = onTestFinished) {
  const requests: IncomingMessage[] = [];
  const { url, close } = await serve((request, response) => {
    handler(request, response, requests.push(request) - 1);
  });
  onFinished(close);
  return { url, requests };
}

export function redirect(response: ServerResponse, location: string, status = 302) {
  response.writeHead(status, { location }).end();
}

/** Settings that collect their warnings. */
export function settingsWith(options: ReadOptions = {}) {
  const warnings: string[] = [];
  const settings = resolveOptions({ ...options, onWarning: ({ code }) => warnings.push(code) });
  return { settings, warnings };
}

export function textOf(bytes: Uint8Array) {
  return new TextDecoder().decode(bytes);
}

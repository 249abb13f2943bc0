// What a real server cannot be made to do on demand. See also test/interop/spark.test.ts.
import { status } from "@grpc/grpc-js";
import { expect, test, vi } from "vitest";
import { encode } from "../src/connect/messages.js";
import { resultOf } from "../src/connect/reattach.js";

vi.mock("node:timers/promises", () => ({ setTimeout: () => Promise.resolve() }));

const failure = (code: status, details: string) =>
  Object.assign(new Error(details), { code, details });
const BROKEN = failure(status.UNAVAILABLE, "Connection dropped");
const UNKNOWN = failure(status.INTERNAL, "[INVALID_HANDLE.OPERATION_NOT_FOUND] The handle");
const COMPLETE = { replyId: "end", complete: {} };
const row = (id: number) => ({ replyId: String(id), rows: { arrow: Uint8Array.of(id) } });

/** Each script is what one stream does. */
async function read(...scripts: object[][]) {
  const calls: string[] = [];
  async function* open(call: string) {
    calls.push(call);
    for (const step of scripts.shift() ?? [BROKEN]) {
      if (step instanceof Error) await Promise.reject(step);
      yield encode("ExecutePlanReply", step);
    }
  }
  const streams = { start: () => open("start"), resume: (last = "none") => open(`after ${last}`) };
  const rows: number[] = [];
  for await (const [id] of resultOf(streams, new AbortController().signal)) rows.push(id);
  return { rows, calls };
}

test("a result goes on after its last reply until it is said to be complete", async () => {
  expect(await read([row(1)], [], [row(2), BROKEN], [BROKEN], [row(3), COMPLETE])).toEqual({
    rows: [1, 2, 3],
    calls: ["start", "after 1", "after 1", "after 2", "after 2"],
  });
});

test("a plan is sent again only if it never arrived", async () => {
  expect(await read([BROKEN], [UNKNOWN], [row(1), COMPLETE])).toEqual({
    rows: [1],
    calls: ["start", "after none", "start"],
  });
  await expect(read([row(1), BROKEN], [UNKNOWN], [row(1), COMPLETE])).rejects.toBe(UNKNOWN);
});

test("a server that stays away, and a query's own failure, are errors", async () => {
  await expect(read([row(1)])).rejects.toBe(BROKEN);
  const own = failure(status.INTERNAL, "[DIVIDE_BY_ZERO] Division by zero.");
  await expect(read([own], [COMPLETE])).rejects.toBe(own);
});

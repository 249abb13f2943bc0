import { expect, test } from "vitest";
import { createSession } from "../dist/index.js";

test("a session on a cluster refuses a function in JavaScript before it connects", async () => {
  const spark = createSession({ remote: "sc://127.0.0.1:15002" });
  expect(() => spark.udf.register("twice", (x: number) => x * 2, "double")).toThrow(
    /cannot run on a Spark cluster/,
  );
  await spark.stop();
});

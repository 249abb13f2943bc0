import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Reporter } from "../src/terminal/reporter.js";

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function stderrAfter(milliseconds, isTTY) {
  let written = "";
  const reporter = new Reporter({ isTTY, write: (text) => (written += text) });
  vi.advanceTimersByTime(milliseconds);
  reporter.progress({ rows: 1234, bytesRead: 2048, fraction: 0.5 });
  reporter.warn("odd \x1b name");
  return written;
}

const WARNING = "warning: odd \\u001b name\n";

test("long work on a terminal shows progress, which a warning erases", () => {
  expect(stderrAfter(2000, true)).toBe(
    `\r\x1b[K50%  1,234 rows  2.0 KiB read  2 s\r\x1b[K${WARNING}`,
  );
});

test("short work and redirected stderr show none", () => {
  expect(stderrAfter(500, true)).toBe(WARNING);
  expect(stderrAfter(2000, false)).toBe(WARNING);
});

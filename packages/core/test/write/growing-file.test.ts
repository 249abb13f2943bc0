import { expect, test, vi } from "vitest";
import { GrowingFile } from "../../src/storage/local/node.js";

// A real disk cannot be made to fail a flush.
test("a flush that fails while the file grows fails the file, and its handle is closed", async () => {
  const handle = {
    write: async (_bytes, _start, size) => ({ bytesWritten: size }),
    datasync: vi.fn().mockRejectedValueOnce(new Error("EIO")).mockResolvedValue(undefined),
    close: vi.fn(),
  };
  const file = new GrowingFile(handle as never);
  for (let i = 0; i < 4; i++) await file.write(new Uint8Array(5 * 2 ** 20));
  await expect(file.close()).rejects.toThrow("EIO");
  expect(handle.close).toHaveBeenCalledOnce();
});

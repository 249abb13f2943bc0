import { rm, stat } from "node:fs/promises";
import { dataFile } from "./data.js";
import { measure, requireAgreement } from "./readers.js";

/**
 * Times a copy, which counts only if Java finds the original's values in it.
 * @param {"write" | "write-stream"} job
 * @param {import("./readers.js").Reader} writer
 * @param {string} file
 * @param {number} runs
 */
async function copy(job, writer, file, runs) {
  const output = `${file}.${writer}.tsfile`;
  try {
    const figure = await measure(writer, job, file, runs, output);
    const [found, original] = [
      await measure("java", "table", output, 1),
      await measure("java", "table", file, 1),
    ];
    requireAgreement(`${job}: ${writer}`, found, original);
    const { size } = await stat(output);
    console.log(
      `${job} ${writer.padEnd(5)} ${figure.seconds.toFixed(3)} s ${(size / 1e6).toFixed(1)} MB`,
    );
    return { ...figure, writer, size };
  } finally {
    await rm(output, { force: true });
  }
}

export async function write() {
  const file = await dataFile("plant");
  const java = await copy("write", "java", file, 5);
  const cpp = await copy("write", "cpp", file, 5);
  const ours = await copy("write", "ours", file, 5);
  const fastest = java.seconds < cpp.seconds ? java : cpp;
  const speed = `${(fastest.seconds / ours.seconds).toFixed(2)}x the fastest peer (${fastest.writer})`;
  return `${speed}, ${(ours.size / java.size).toFixed(3)} of Java's size`;
}

export async function writeStream() {
  const { seconds, peakMiB } = await copy("write-stream", "ours", await dataFile("plant-x10"), 0);
  return `${seconds.toFixed(2)} s and ${peakMiB} MiB peak, reading included`;
}

// Lays out a file: the head, the chunk groups and the footer (TsFileIOWriter.java,
// ChunkGroupHeader.java).
import { MAGIC } from "../../base/types.js";
import type { ByteSink } from "../../storage/target.js";
import { Marker } from "../markers.js";
import { storedSegments, writeDeviceId, type WrittenDevice } from "../metadata/write-device.js";
import { writeFooter } from "../metadata/write-footer.js";
import { alignedChunks } from "./aligned-group.js";
import type { DevicePath, DeviceRows, FileFormat } from "./chunk-group.js";
import { type EncodeContext, loadContext } from "./context.js";
import { Output } from "./output.js";
import { plainChunks } from "./plain-group.js";
import { writeChunk } from "./write-chunk.js";

const MAGIC_BYTES = new TextEncoder().encode(MAGIC);

/** Writes one file from start to end. The rows of each device must come in the order of time. */
export class FileWriter {
  /** Counts the values that have been written, without times and tags. */
  points = 0;
  private readonly format: FileFormat;
  private readonly context: EncodeContext;
  private readonly output: Output;
  private readonly devices = new Map<DevicePath, WrittenDevice>();

  private constructor(sink: ByteSink, format: FileFormat, context: EncodeContext) {
    this.format = format;
    this.context = context;
    this.output = new Output(sink);
    this.output.writer.append(MAGIC_BYTES);
    this.output.writer.byte(format.version);
  }

  static async open(sink: ByteSink, format: FileFormat): Promise<FileWriter> {
    return new FileWriter(sink, format, await loadContext(format));
  }

  get byteLength(): number {
    return this.output.offset;
  }

  get deviceCount(): number {
    return this.devices.size;
  }

  /** Adds a chunk group. A device is known by the identity of its path. */
  async write(rows: DeviceRows): Promise<void> {
    const { output, context, format } = this;
    const { segments, series } = this.deviceOf(rows.device);
    output.writer.byte(Marker.GROUP);
    writeDeviceId(output.writer, segments, format.version);

    for (const chunk of (format.aligned ? alignedChunks : plainChunks)(context, rows)) {
      const { name, type, role } = chunk;
      const { offset } = output;
      const tally = writeChunk(output.writer, context, chunk);
      const known = series.get(name);
      if (known) known.chunks.push({ offset, tally });
      else series.set(name, { name, type, role, chunks: [{ offset, tally }] });
      if (role !== "time") this.points += tally.count;
      if (output.isFull) await output.send();
    }
  }

  /** Writes the index and the footer, and waits until the sink has taken everything. */
  async close(): Promise<void> {
    await writeFooter(this.output, this.format, [...this.devices.values()], this.context.kernels);
    this.output.writer.append(MAGIC_BYTES);
    await this.output.end();
  }

  private deviceOf(path: DevicePath): WrittenDevice {
    let device = this.devices.get(path);
    if (!device) {
      device = { segments: storedSegments(path, this.format), series: new Map() };
      this.devices.set(path, device);
    }
    return device;
  }
}

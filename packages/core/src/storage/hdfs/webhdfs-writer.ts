import { startUpload } from "#storage/hdfs";
import { throwIfAborted, TsFileError } from "../../base/errors.js";
import { onAbort } from "../../base/waiting.js";
import type { HttpResponse } from "../http/request.js";
import { NetworkFault, type Upload, type UploadReply } from "../http/transport.js";
import type { NewFile } from "../renaming/file-system.js";
import { FailedDataNodes } from "./failed-data-nodes.js";
import type { Operation } from "./name-nodes.js";
import { dig, exceptionOf, isMissing, jsonOf } from "./replies.js";
import { DATA_NODE_ADVICE, WebHdfsClient } from "./webhdfs-client.js";

const CREATED = 201;

interface Connected {
  readonly upload: Upload;
  readonly origin: string;
  /** Until it is called, the signal cancels the upload. */
  readonly stopWatching: () => void;
}

/** The operations of WebHDFS that change something. */
export class WebHdfsWriter extends WebHdfsClient {
  /** One request carries the whole file: appending fails on small and erasure-coded clusters. */
  async create(path: string, finalPath: string): Promise<NewFile> {
    const { signal } = this.settings;
    const { upload, origin, stopWatching } = await this.connect(path, finalPath);
    const explained = <Result>(work: Promise<Result>): Promise<Result> =>
      work.catch((fault: unknown) => {
        throwIfAborted(signal);
        throw fault instanceof NetworkFault ? this.cannotWrite(finalPath, origin, fault) : fault;
      });

    let size = 0;
    return {
      write: async (bytes) => {
        size += bytes.length;
        const refusal = await explained(upload.write(bytes));
        if (refusal) throw this.explain(refusal, finalPath);
      },
      close: async () => {
        const reply = await explained(upload.end()).finally(stopWatching);
        await this.checkStored(reply, path, finalPath, size);
      },
      abandon: async () => {
        stopWatching();
        // A DataNode that has not begun yet would make the file after we have removed it.
        await upload.end().catch(() => undefined);
        upload.cancel();
      },
    };
  }

  async makeDirectory(path: string, permission?: string): Promise<void> {
    const reply = await this.nameNodes.ask(this.change("MKDIRS", path, { permission }));
    if (outcomeOf(reply) !== true) throw this.explain(reply, path);
  }

  async makeDirectoryLike(path: string, model: string): Promise<void> {
    const mode = await this.modeOf(model);
    await this.makeDirectory(path, mode === undefined ? undefined : (mode | 0o700).toString(8));
  }

  /** False if the name is taken. Without an option, Hadoop would move a file into a directory. */
  async rename(from: string, to: string, replace: boolean): Promise<boolean> {
    const parameters = { destination: to, renameoptions: replace ? "OVERWRITE" : "NONE" };
    const moving = await this.status(from);
    const reply = await this.nameNodes.ask(this.change("RENAME", from, parameters));
    if (reply.status === 200 && outcomeOf(reply) !== false) return true;
    const there = await this.status(to);
    // After a lost reply the request is sent again, and refused because it has been done.
    if (moving && moving.version.stamp === there?.version.stamp && !(await this.status(from)))
      return true;
    if (reply.status === 200 && replace) {
      throw new TsFileError(
        "IO_ERROR",
        `The server will not replace ${this.nameOf(to)} in one step, as HttpFS gateways do not. ` +
          "Remove the file first, or write through the NameNode.",
      );
    }
    const isRefused = reply.status === 200 || exceptionOf(reply) !== undefined;
    if (isRefused && !replace && there) return false;
    throw this.explain(reply, to);
  }

  async remove(path: string): Promise<void> {
    const operation = this.operation("DELETE", path, { recursive: "true" });
    const reply = await this.nameNodes.ask({ ...operation, method: "DELETE" });
    if (outcomeOf(reply) === undefined) throw this.explain(reply, path);
  }

  /** The permission bits of what is at a path, if anything is. */
  private async modeOf(path: string): Promise<number | undefined> {
    const reply = await this.nameNodes.ask(this.operation("GETFILESTATUS", path));
    if (isMissing(reply)) return undefined;
    if (reply.status !== 200) throw this.explain(reply, path);
    const octal = dig(jsonOf(reply), "FileStatus", "permission");
    return typeof octal === "string" ? parseInt(octal, 8) : undefined;
  }

  /** Only here can another DataNode be tried, since bytes that were sent are not kept. */
  private async connect(path: string, finalPath: string): Promise<Connected> {
    const { signal, access } = this.settings;
    const failed = new FailedDataNodes(this.cluster);
    const permission = (await this.modeOf(finalPath))?.toString(8);
    let fault: NetworkFault | undefined;
    while (failed.isWorthAsking) {
      const operation = this.change("CREATE", path, {
        overwrite: "false",
        permission,
        noredirect: "true",
        excludedatanodes: failed.excluded,
      });
      const direction = await this.nameNodes.ask({ ...operation, name: this.nameOf(finalPath) });
      if (direction.status >= 400 && !failed.isEmpty) break;
      if (direction.status >= 400) throw this.explain(direction, finalPath);
      const location = this.locationOf(direction, operation);
      if (failed.isRepeat(location)) continue;

      const upload = await startUpload(
        location,
        this.headersFor(location, direction),
        access.timeout,
      );
      const stopWatching = onAbort(signal, () => {
        upload.cancel();
      });
      try {
        await upload.connect();
        return { upload, origin: location.origin, stopWatching };
      } catch (error) {
        stopWatching();
        throwIfAborted(signal);
        if (!(error instanceof NetworkFault)) throw error;
        fault = error;
      }
      await failed.add(location);
    }
    throw this.cannotWrite(finalPath, failed.names, fault);
  }

  private cannotWrite(
    path: string,
    dataNode: string,
    fault: NetworkFault | undefined,
  ): TsFileError {
    return new TsFileError(
      "IO_ERROR",
      `Cannot write ${this.nameOf(path)} to the DataNode at ${dataNode}: ` +
        `${fault?.message ?? "it failed"}. ${fault?.wayOut ?? ""} ${DATA_NODE_ADVICE}`,
      { cause: fault },
    );
  }

  private async checkStored(
    reply: UploadReply,
    path: string,
    finalPath: string,
    size: number,
  ): Promise<void> {
    if (reply.status !== CREATED) throw this.explain(reply, finalPath);
    const stored = (await this.status(path))?.version.byteLength ?? 0;
    if (stored === size) return;
    throw new TsFileError(
      "IO_ERROR",
      `HDFS stored ${stored} of the ${size} bytes of ${this.nameOf(finalPath)}. Write it again.`,
    );
  }

  private change(op: string, path: string, parameters?: Operation["parameters"]): Operation {
    return { ...this.operation(op, path, parameters), method: "PUT" };
  }
}

function outcomeOf(reply: HttpResponse): unknown {
  return reply.status === 200 ? dig(jsonOf(reply), "boolean") : undefined;
}

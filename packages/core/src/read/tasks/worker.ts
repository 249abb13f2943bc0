// The script of a worker thread. It does not load Arrow, so that it starts quickly.

import { serveParent } from "#platform";
import { messageOf, TsFileError } from "../../base/errors.js";
import { type Warning, warnOnce } from "../../base/warnings.js";
import { Board } from "./board.js";
import type { FromWorker, TaskReport, ToWorker } from "./pool.js";
import { reopenJob } from "./reopen.js";
import type { TaskBatch } from "./task.js";

const running = new Map<number, AbortController>();

const send = serveParent((data) => {
  const message = data as ToWorker;
  if (message.kind === "start") void serve(message);
  else running.get(message.id)?.abort();
});

async function serve(start: Extract<ToWorker, { kind: "start" }>): Promise<void> {
  const { id, thread, job, files, tasks } = start;
  const board = new Board(start.board);
  if (board.areAllClaimed) return;

  const controller = new AbortController();
  const warnings: Warning[] = [];
  const warn = warnOnce((warning) => warnings.push(warning));
  const { runner, openFiles } = reopenJob(job, files, { signal: controller.signal, warn });

  function report(task: number, news: Pick<TaskReport, "batch" | "isDone" | "failure">): void {
    const { bytesRead } = openFiles;
    openFiles.bytesRead = 0;
    const message: FromWorker = { id, task, ...news, warnings: warnings.splice(0), bytesRead };
    send(message, news.batch ? buffersOf(news.batch) : []);
  }

  async function run(task: number): Promise<void> {
    try {
      for await (const batch of runner.run(tasks[task])) {
        board.addWaiting(task, batch, 1);
        report(task, { batch, isDone: false });
        if (!(await board.waitFor(() => board.hasRoom(task) || undefined))) return;
      }
      report(task, { isDone: true });
    } catch (error) {
      const code = error instanceof TsFileError ? error.code : "QUERY_FAILED";
      report(task, { isDone: true, failure: { code, message: messageOf(error) } });
    }
  }

  running.set(id, controller);
  board.setPresent(thread, true);
  while (true) {
    const task = await board.waitFor(
      () => board.claimNext(thread) ?? (board.areAllClaimed ? -1 : undefined),
    );
    if (task === undefined || task < 0) break;
    await run(task);
  }
  running.delete(id);
  openFiles.close();
}

/** The buffers to transfer. Tiny ones are copied, since columns without rows share theirs. */
function buffersOf({ rows }: TaskBatch): ArrayBuffer[] {
  const views = rows.columns.flatMap(([, { bytes, offsets, valid }]) => [bytes, offsets, valid]);
  return views.flatMap((view) => (view && view.byteLength > 4 ? [view.buffer as ArrayBuffer] : []));
}

send("ready" satisfies FromWorker);

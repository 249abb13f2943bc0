// Jupyter's clients drop what arrives after a cell has ended, and tslab has no hook for that moment.
import { kernelModule } from "./jupyter.js";

/** Keeps each cell open until `finish` is done, starting with the one that is running. */
export function beforeCellsEnd(finish: () => Promise<void>): void {
  const kernel = kernelModule();
  if (!kernel) return;
  let isFirstCell = true;

  const handler = kernel.JupyterHandlerImpl.prototype;
  const execute = handler.handleExecuteImpl;
  handler.handleExecuteImpl = async function (this: unknown, ...args) {
    isFirstCell = false;
    const count = await execute.apply(this, args);
    await finish();
    return count;
  };

  // The running cell has already entered that method, so its "idle" message is delayed in its
  // place.
  const server = kernel.ZmqServer.prototype;
  const publish = server.publishStatus;
  server.publishStatus = function (this: unknown, status, request) {
    const send = (): void => {
      publish.call(this, status, request);
    };
    if (status !== "idle" || request.header.msg_type !== "execute_request") {
      send();
      return;
    }
    server.publishStatus = publish;
    // By then a queued cell has started, and takes over what is left.
    setImmediate(() => {
      if (isFirstCell) void finish().then(send);
      else send();
    });
  };
}

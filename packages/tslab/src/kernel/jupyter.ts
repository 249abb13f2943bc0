// The kernel's own `display` takes one form at a time, and only cells can import it.
import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";

/** The forms of one output, by media type. */
export interface Bundle {
  readonly "text/plain": string;
  readonly "text/html"?: string;
  readonly "image/svg+xml"?: string;
}

type Send = (message: object, isUpdate: boolean) => void;

/** The part of tslab's kernel module that we use. */
export interface KernelModule {
  /** Sends to the cell that is running. */
  readonly lastWriteDisplayData: Send | null;
  readonly JupyterHandlerImpl: {
    prototype: { handleExecuteImpl: (...args: unknown[]) => Promise<unknown> };
  };
  readonly ZmqServer: {
    prototype: { publishStatus: (status: string, request: Request) => void };
  };
}

interface Request {
  readonly header: { readonly msg_type: string };
}

const { cache } = createRequire(import.meta.url);

export function isInKernel(): boolean {
  return process.argv[2] === "kernel" && /tslab(\.js)?$/.test(process.argv[1]);
}

/** The exports of tslab's own module, or undefined outside a notebook. */
export function kernelModule(): KernelModule | undefined {
  if (!isInKernel()) return undefined;
  return Object.keys(cache)
    .filter((path) => /tslab[\\/]dist[\\/]jupyter\.js$/.test(path))
    .map((path) => cache[path]?.exports as KernelModule)
    .find(({ lastWriteDisplayData }) => lastWriteDisplayData);
}

/** Shows an output, and gives a function that replaces it. Outside a notebook it is printed. */
export function display(bundle: Bundle): (next: Bundle) => void {
  const send = kernelModule()?.lastWriteDisplayData;
  if (!send) console.log(bundle["text/plain"]);
  const transient = { display_id: randomUUID() };
  send?.({ data: bundle, metadata: {}, transient }, false);
  return (next) => send?.({ data: next, metadata: {}, transient }, true);
}

import { TsFileError } from "../../base/errors.js";
import type { Backend, StoragePath } from "../backend.js";

function cannotRead(path: string): never {
  throw new TsFileError(
    "UNSUPPORTED",
    `A browser cannot open the path ${path}. Pass a full URL, a File, a Blob or a Uint8Array.`,
  );
}

function cannotWrite(path: string): never {
  throw new TsFileError(
    "UNSUPPORTED",
    `A browser cannot write to the path ${path}. Pass null as the target to get the file's bytes.`,
  );
}

const noDisk: Backend = {
  nameOf: (path) => path,
  stat: cannotRead,
  open: cannotRead,
  writer: { file: cannotWrite, directory: cannotWrite },
};

export function locate(url: string | URL): StoragePath {
  return { backend: noDisk, path: String(url) };
}

import { TsFileError } from "@tsfile-js/core";
import { messageOf } from "@tsfile-js/core/internal/errors";

/** Gives the failure of a format's library the file's name. Our own errors pass unchanged. */
export function unreadable(file: string, format: string, error: unknown): TsFileError {
  if (error instanceof TsFileError) return error;
  const message = `${file} is damaged, or is no ${format} file: ${messageOf(error)}.`;
  return new TsFileError("CORRUPT", message.replace(/\.+$/, "."), { cause: error });
}

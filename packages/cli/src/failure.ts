/** The command line itself is wrong. */
export class UsageError extends Error {}

/** Errors are known by code, not class, so that reporting one does not load the library. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError || codeOf(error) === "INVALID_OPTION" ? 2 : 1;
}

/** The program that reads our output has closed the pipe, as `head` does. */
export class ClosedPipe extends Error {}

/** The cause in a system error, without the code, call and path that Node puts around it. */
export function systemReason(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

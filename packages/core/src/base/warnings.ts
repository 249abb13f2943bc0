export interface Warning {
  /** Stable, such as `EMPTY_COLUMNS_DROPPED`. */
  readonly code: string;
  readonly message: string;
}

/** What happens to a warning unless the caller gives `onWarning`. */
export function printWarning({ message }: Warning): void {
  console.warn(message);
}

export type Warn = (code: string, message: string) => void;

/** Reports each distinct message once. */
export function warnOnce(onWarning: ((warning: Warning) => void) | undefined): Warn {
  const reported = new Set<string>();
  return (code, message) => {
    if (reported.has(message)) return;
    reported.add(message);
    (onWarning ?? printWarning)({ code, message });
  };
}

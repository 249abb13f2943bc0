import { escapeControls } from "./escape.js";
import { countOf, formatBytes } from "./quantities.js";

/** Work that ends sooner shows no progress. */
const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 200;
const ERASE_LINE = "\r\x1b[K";

export interface ErrorStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Progress {
  readonly rows?: number;
  readonly bytesRead?: number;
  readonly fraction?: number;
}

/** Everything that goes to stderr: errors, warnings and, on a terminal, a line of progress. */
export class Reporter {
  /** Puts the library's messages in the command's terms. */
  reword = (message: string): string => message;

  readonly #stream: ErrorStream;
  readonly #started = Date.now();
  #nextDraw = this.#started + QUIET_MILLISECONDS;
  #wantsProgress: boolean;
  #showsProgress = false;

  constructor(stream: ErrorStream) {
    this.#stream = stream;
    this.#wantsProgress = stream.isTTY === true && process.env.TERM !== "dumb";
  }

  error(message: string): void {
    this.#say("error", message);
  }

  warn(message: string): void {
    this.#say("warning", message);
  }

  /** Says what was done or chosen. */
  note(message: string): void {
    this.#say("note", message);
  }

  progress({ rows = 0, bytesRead, fraction }: Progress): void {
    const now = Date.now();
    if (!this.#wantsProgress || now < this.#nextDraw) return;
    this.#nextDraw = now + REDRAW_MILLISECONDS;

    const parts: string[] = [];
    if (fraction !== undefined) parts.push(`${Math.floor(fraction * 100)}%`);
    if (rows > 0) parts.push(countOf(rows, "row"));
    if (bytesRead !== undefined) parts.push(`${formatBytes(bytesRead)} read`);
    parts.push(`${Math.floor((now - this.#started) / 1000)} s`);
    // A line that wraps could not be erased.
    const room = (this.#stream.columns || 80) - 1;
    this.#stream.write(ERASE_LINE + parts.join("  ").slice(0, room));
    this.#showsProgress = true;
  }

  /** Erases the progress line and draws no other. */
  endProgress(): void {
    this.#wantsProgress = false;
    this.#erase();
  }

  #say(kind: string, message: string): void {
    this.#erase();
    const lines = this.reword(message).split("\n").map(escapeControls);
    this.#stream.write(`${kind}: ${lines.join("\n")}\n`);
  }

  #erase(): void {
    if (this.#showsProgress) this.#stream.write(ERASE_LINE);
    this.#showsProgress = false;
  }
}

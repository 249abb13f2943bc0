import type { TimePrecision } from "../../base/time/units.js";
import { inTurn } from "../../base/waiting.js";
import type { Address } from "../../base/socket.js";
import { cancelled, clientClosed, IoTDBError } from "../errors.js";
import type { ClientSettings } from "../options.js";
import { Connection } from "../wire/connection.js";
import { Session } from "./session.js";

/** The failures after which another server is worth trying. */
const PASSING = new Set(["CONNECTION_LOST", "TIMEOUT", "PROTOCOL", "SERVER_ERROR"]);

const MOST_IDLE = 6;

let nextPool = 0;

/** Lends each call a session of its own, so that calls cannot disturb each other. */
export class Pool {
  readonly settings: ClientSettings;
  /** The unit of time of the first server that answered. */
  precision: TimePrecision | undefined;
  readonly #line = `iotdb ${nextPool++}`;
  readonly #connections = new Set<Connection>();
  readonly #idle: Session[] = [];
  /** The address that answered last. */
  #first = 0;
  #isClosed = false;

  constructor(settings: ClientSettings) {
    this.settings = settings;
  }

  /**
   * Lends a session to work that waits only for the server. A few such calls run at once, and the
   * rest queue.
   */
  async use<Result>(
    database: string | undefined,
    signal: AbortSignal | undefined,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await inTurn(this.#line, signal, async () => {
        const session = await this.take(database, signal);
        try {
          return await work(session);
        } finally {
          this.giveBack(session);
        }
      });
    } catch (error) {
      throw signal?.aborted ? cancelled(signal) : error;
    }
  }

  /** Never waits for another call, which might in turn be waiting for this one's rows. */
  async take(database: string | undefined, signal: AbortSignal | undefined): Promise<Session> {
    this.#checkWanted(signal);
    for (let session = this.#idle.pop(); session; session = this.#idle.pop()) {
      // A server that is gone may not have said so, and a statement cannot be sent twice.
      const wait = { timeout: this.settings.connectTimeout, signal };
      const fits = session.database === database;
      if (
        fits &&
        (await session.ping(wait).then(
          () => true,
          () => false,
        ))
      )
        return session;
      session.connection.end(clientClosed());
      this.#checkWanted(signal);
    }
    return this.#open(database, signal);
  }

  giveBack(session: Session): void {
    if (session.connection.isOpen && this.#idle.length < MOST_IDLE) this.#idle.push(session);
    else session.connection.end(clientClosed());
  }

  /** The server ends a session, and its queries, when the socket closes. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const connections = [...this.#connections];
    for (const connection of connections) connection.end(clientClosed());
    await Promise.all(connections.map(({ ended }) => ended));
  }

  async #open(database: string | undefined, signal: AbortSignal | undefined): Promise<Session> {
    const { addresses } = this.settings;
    const failures: IoTDBError[] = [];
    for (const index of addresses.map((_, step) => (this.#first + step) % addresses.length)) {
      try {
        const session = await this.#logIn(addresses[index], database, signal);
        this.#first = index;
        return session;
      } catch (error) {
        if (!(error instanceof IoTDBError) || !PASSING.has(error.code)) throw error;
        failures.push(error);
        this.#checkWanted(signal);
      }
    }
    throw unreachable(failures);
  }

  async #logIn(
    address: Address,
    database: string | undefined,
    signal: AbortSignal | undefined,
  ): Promise<Session> {
    const { settings } = this;
    const connection = new Connection(address, settings);
    this.#connections.add(connection);
    void connection.ended.then(() => this.#connections.delete(connection));
    try {
      const session = new Session(connection, settings.username, database);
      const wait = { timeout: settings.connectTimeout, signal };
      await session.ping(wait);
      this.precision ??= session.precision;
      if (session.precision !== this.precision) {
        const message = `IoTDB at ${address.name} counts time in ${session.precision}, but this client has met ${this.precision}.`;
        throw new IoTDBError("PROTOCOL", message);
      }
      await session.logIn(settings, wait);
      return session;
    } catch (error) {
      connection.end(clientClosed());
      throw error;
    }
  }

  #checkWanted(signal: AbortSignal | undefined): void {
    if (this.#isClosed) throw clientClosed();
    if (signal?.aborted) throw cancelled(signal);
  }
}

function unreachable(failures: readonly IoTDBError[]): IoTDBError {
  if (failures.length === 1 && failures[0].code === "PROTOCOL") return failures[0];
  const reasons = failures.map(({ message }) => message).join(" ");
  return new IoTDBError(
    "UNREACHABLE",
    `No IoTDB server could be reached. ${reasons} Check that one is running there, that both ends ` +
      "agree on TLS, and that its RPC compression is off.",
  );
}

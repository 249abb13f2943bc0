// Turns the server's status codes into our errors.
import { IoTDBError, type IoTDBErrorCode } from "../errors.js";
import type { Struct } from "../wire/thrift.js";

/** What a call was for. */
export interface Purpose {
  readonly server: string;
  readonly username: string;
  /** The SQL text, or a few words for a call that has none. */
  readonly statement: string;
}

/** The `statement` of a login. */
export const LOGIN = "the login";

const SUCCESS = 200;
/** This status is a success. It only says that another node would have been nearer. */
const REDIRECT = 400;
/** With this status, each part of the request has a status of its own. */
const MULTIPLE = 302;
const UNKNOWN_USER = 804;
const LOCKED = 822;

const CODES: Partial<Record<number, IoTDBErrorCode>> = {
  ...{ 500: "UNKNOWN_DATABASE", 550: "UNKNOWN_TABLE", 616: "UNKNOWN_COLUMN" },
  ...{ 507: "INVALID_DATA", 607: "INVALID_DATA", 614: "INVALID_DATA", 615: "INVALID_DATA" },
  ...{ 700: "INVALID_SQL", 701: "INVALID_SQL", 712: "TIMEOUT", 720: "TIMEOUT" },
  ...{ 801: "LOGIN_FAILED", [LOCKED]: "LOGIN_FAILED" },
  ...{ 803: "PERMISSION_DENIED", 817: "PERMISSION_DENIED" },
};

const PRIVILEGES: readonly (readonly [RegExp, string])[] = [
  [/^\W*(select|with)\b/i, "the SELECT privilege"],
  [/^\W*insert\b/i, "the INSERT privilege"],
  [/^\W*desc/i, "any privilege on the table: SELECT to read it, or INSERT to write it"],
];

const SETS_PASSWORD = /\b(create|alter)\s+user\b|\bset\s+password\b/i;
const LONGEST_QUOTE = 300;

export function checkStatus(status: Struct, purpose: Purpose): void {
  const code = status.int32(1);
  const parts = status.structs(3);
  for (const part of parts) checkStatus(part, purpose);
  if (code === SUCCESS || code === REDIRECT || (code === MULTIPLE && parts.length > 0)) return;
  throw new IoTDBError(errorCodeOf(code, purpose), messageOf(code, status.text(2), purpose), {
    status: code,
  });
}

function errorCodeOf(code: number, { statement }: Purpose): IoTDBErrorCode {
  // A statement about another user gets this status too.
  if (code === UNKNOWN_USER && statement === LOGIN) return "LOGIN_FAILED";
  return CODES[code] ?? "SERVER_ERROR";
}

function messageOf(code: number, reason: string | undefined, purpose: Purpose): string {
  const { server, statement } = purpose;
  const user = JSON.stringify(purpose.username);
  if (errorCodeOf(code, purpose) === "LOGIN_FAILED") {
    const cause =
      code === LOCKED
        ? "it is locked after failed logins"
        : "the password or the user name is wrong";
    return `IoTDB at ${server} refused the login of ${user}: ${cause}.`;
  }
  const [shown, words] = withoutPassword(
    statement,
    reason?.trim().replace(/\.$/, "") ?? "no reason",
  );
  const start = `IoTDB at ${server} refused ${shown}: ${words} (status ${code}).`;
  if (CODES[code] === "PERMISSION_DENIED") {
    const lacking = PRIVILEGES.find(([pattern]) => pattern.test(statement))?.[1];
    return `${start} The user ${user} lacks ${lacking ?? "a privilege for this"}.`;
  }
  const needsDatabase = /database (is not|must be) specified/i.test(words);
  return needsDatabase ? `${start} Set the option \`database\`, or run USE.` : start;
}

/** The server's message may quote any part of a statement that it cannot parse, even a password. */
function withoutPassword(statement: string, reason: string): [shown: string, reason: string] {
  if (!SETS_PASSWORD.test(statement)) {
    const more = statement.length > LONGEST_QUOTE ? "..." : "";
    return [`\`${statement.slice(0, LONGEST_QUOTE)}${more}\``, reason];
  }
  return ["a statement that may hold a password", reason.replace(/['"`][^]*/, "...")];
}

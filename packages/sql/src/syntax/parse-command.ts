import { invalid, unsupported } from "../plan/position.js";
import type { Command, CreateView, Plan, Read } from "../plan/tree.js";
import type { Member } from "../types/sql-types.js";
import { parseQuery, seesQuery } from "./parse-query.js";
import { parseNames, parseTableName } from "./parse-relation.js";
import { parseMembers } from "./parse-type.js";
import type { Tokens } from "./tokens.js";

export const TIME_ZONE = "spark.sql.session.timeZone";

const PARSERS: Readonly<Record<string, (tokens: Tokens) => Command>> = {
  create: parseCreate,
  drop: parseDrop,
  insert: parseInsert,
  show: parseShow,
  describe: parseDescribe,
  desc: parseDescribe,
  explain: parseExplain,
  set: parseSet,
  reset: (tokens) => ({ kind: "reset", at: tokens.at, key: tokens.restOfStatement() || undefined }),
};

const REFUSED = "update delete merge alter truncate use cache uncache refresh analyze".split(" ");

export const COMMAND_WORDS = [...Object.keys(PARSERS), ...REFUSED];

/** Undefined if the statement is a query. */
export function parseCommand(tokens: Tokens): Command | undefined {
  for (const word of REFUSED) tokens.refuse(word);
  const word = tokens.acceptOneOf(Object.keys(PARSERS));
  return word === undefined ? undefined : PARSERS[word](tokens);
}

/** There is no catalog, so a table or a view lasts as long as the session, TEMPORARY or not. */
function parseCreate(tokens: Tokens): CreateView {
  const replaces = tokens.accept("or", "replace");
  tokens.refuse("global");
  tokens.acceptOneOf(["temporary", "temp", "external"]);
  const kind = tokens.acceptOneOf(["table", "view"]);
  if (!kind) throw unsupported("CREATE of anything but a table or a view", tokens.at);
  const keeps = tokens.accept("if", "not", "exists");
  const { at } = tokens;
  const name = tokens.dottedName().join(".");
  const head = {
    kind: "create view",
    name,
    at,
    ifExists: replaces ? "replace" : keeps ? "keep" : "fail",
  } as const;

  const hasTypes = tokens.sees("(") && ![",", ")"].includes(tokens.peek(2).key);
  const members = hasTypes ? tokens.inParentheses(() => parseMembers(tokens)) : undefined;
  if (hasTypes || tokens.sees("using")) {
    const query = parseUsing(tokens, members);
    return { ...head, query, rows: tokens.accept("as") ? parseQuery(tokens) : undefined };
  }
  const columns = tokens.sees("(") ? parseNames(tokens) : undefined;
  if (kind === "table") throw tokens.expected("USING and a format");
  if (!tokens.accept("as")) throw tokens.expected("USING or AS");
  return { ...head, query: { kind: "alias", input: parseQuery(tokens), columns, at } };
}

function parseUsing(tokens: Tokens, columns: Member[] | undefined): Read {
  tokens.expect("using");
  const { at } = tokens;
  const format = tokens.dottedName().join(".");
  const options: [string, string][] = [];
  while (true) {
    tokens.refuse("partitioned", "by");
    if (tokens.accept("location")) options.push(["path", tokens.string()]);
    else if (!tokens.accept("options")) return { kind: "read", format, options, columns, at };
    else options.push(...tokens.inParentheses(() => tokens.list(() => parseOption(tokens))));
  }
}

function parseOption(tokens: Tokens): [string, string] {
  const key = tokens.peek().kind === "string" ? tokens.next().value : tokens.dottedName().join(".");
  tokens.accept("=");
  const sign = tokens.accept("-") ? "-" : "";
  if (tokens.peek().kind === "number") return [key, sign + tokens.next().value];
  if (sign) throw tokens.expected("a number");
  return [key, tokens.acceptOneOf(["true", "false"]) ?? parseText(tokens)];
}

/** A string, or a parameter that stands for one. */
function parseText(tokens: Tokens): string {
  const { at, parameters } = tokens;
  if (!tokens.sees("?") && !tokens.sees(":")) return tokens.string();
  const given =
    tokens.next().key === "?" ? parameters.next(at) : parameters.named(tokens.name(), at);
  if (given.kind === "literal" && typeof given.value === "string") return given.value;
  throw invalid("This parameter must be a string.", at);
}

function parseDrop(tokens: Tokens): Command {
  if (!tokens.accept("table")) tokens.expect("view");
  const ifExists = tokens.accept("if", "exists");
  return { kind: "drop view", at: tokens.at, name: tokens.dottedName().join("."), ifExists };
}

function parseInsert(tokens: Tokens): Command {
  const overwrites = tokens.accept("overwrite");
  if (!overwrites) tokens.expect("into");
  tokens.accept("table");
  const { at } = tokens;
  const target = parseTableName(tokens);
  tokens.refuse("partition");
  tokens.refuse("by", "name");
  const columns = tokens.sees("(") && !seesQuery(tokens, 1) ? parseNames(tokens) : undefined;
  return { kind: "insert", target, columns, overwrites, query: parseQuery(tokens), at };
}

function parseShow(tokens: Tokens): Command {
  const { at } = tokens;
  if (!tokens.accept("tables")) throw unsupported("SHOW of anything but TABLES", at);
  const hasPattern = tokens.accept("like") || tokens.peek().kind === "string";
  return { kind: "show tables", pattern: hasPattern ? parseText(tokens) : undefined, at };
}

function parseDescribe(tokens: Tokens): Command {
  const { at } = tokens;
  const isQuery = tokens.accept("query") || seesQuery(tokens);
  if (!isQuery) tokens.accept("table");
  for (const word of ["extended", "formatted", "function", "database"]) {
    if (tokens.seesName(1)) tokens.refuse(word);
  }
  const query: Plan = isQuery ? parseQuery(tokens) : parseTableName(tokens);
  return { kind: "describe", query, at };
}

function parseExplain(tokens: Tokens): Command {
  const { at } = tokens;
  tokens.acceptOneOf(["extended", "formatted", "cost"]);
  return { kind: "explain", query: parseQuery(tokens), at };
}

function parseSet(tokens: Tokens): Command {
  const { at } = tokens;
  if (tokens.accept("time", "zone")) {
    const value = tokens.accept("local")
      ? new Intl.DateTimeFormat().resolvedOptions().timeZone
      : parseText(tokens);
    return { kind: "set", key: TIME_ZONE, value, at };
  }
  if (!tokens.seesName()) return { kind: "set", at };
  const key = tokens.dottedName().join(".");
  if (!tokens.accept("=")) return { kind: "set", key, at };
  const isText = tokens.peek().kind === "string" || tokens.sees("?") || tokens.sees(":");
  return { kind: "set", key, value: isText ? parseText(tokens) : tokens.restOfStatement(), at };
}

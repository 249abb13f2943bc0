import { unsupported } from "../plan/position.js";
import type { Command, CreateView, Plan, Read } from "../plan/tree.js";
import type { Member } from "../types/sql-types.js";
import { parseOptions, parseText } from "./parse-options.js";
import { parseTableName } from "./parse-relation.js";
import { parseMembers } from "./parse-type.js";
import { parseNames, type Parser, seesQuery } from "./parser.js";

export const TIME_ZONE = "spark.sql.session.timeZone";

const PARSERS: Readonly<Record<string, (parser: Parser) => Command>> = {
  create: parseCreate,
  drop: parseDrop,
  insert: parseInsert,
  show: parseShow,
  describe: parseDescribe,
  desc: parseDescribe,
  explain: parseExplain,
  set: parseSet,
  reset: (parser) => ({ kind: "reset", at: parser.at, key: parser.restOfStatement() || undefined }),
};

const REFUSED = "update delete merge alter truncate use cache uncache refresh analyze".split(" ");

export const COMMAND_WORDS = [...Object.keys(PARSERS), ...REFUSED];

/** Undefined if the statement is a query. */
export function parseCommand(parser: Parser): Command | undefined {
  for (const word of REFUSED) parser.refuse(word);
  const word = parser.acceptOneOf(Object.keys(PARSERS));
  return word === undefined ? undefined : PARSERS[word](parser);
}

/** There is no catalog, so a table or a view lasts as long as the session, TEMPORARY or not. */
function parseCreate(parser: Parser): CreateView {
  const replaces = parser.accept("or", "replace");
  parser.refuse("global");
  parser.acceptOneOf(["temporary", "temp", "external"]);
  const kind = parser.acceptOneOf(["table", "view"]);
  if (!kind) throw unsupported("CREATE of anything but a table or a view", parser.at);
  const keeps = parser.accept("if", "not", "exists");
  const { at } = parser;
  const name = parser.dottedName().join(".");
  const head = {
    kind: "create view",
    name,
    at,
    ifExists: replaces ? "replace" : keeps ? "keep" : "fail",
  } as const;

  const hasTypes = parser.sees("(") && ![",", ")"].includes(parser.peek(2).key);
  const members = hasTypes ? parser.inParentheses(() => parseMembers(parser)) : undefined;
  if (hasTypes || parser.sees("using")) {
    const query = parseUsing(parser, members);
    return { ...head, query, rows: parser.accept("as") ? parser.query() : undefined };
  }
  const columns = parser.sees("(") ? parseNames(parser) : undefined;
  if (kind === "table") throw parser.expected("USING and a format");
  if (!parser.accept("as")) throw parser.expected("USING or AS");
  return { ...head, query: { kind: "alias", input: parser.query(), columns, at } };
}

function parseUsing(parser: Parser, columns: Member[] | undefined): Read {
  parser.expect("using");
  const { at } = parser;
  const format = parser.dottedName().join(".");
  const options: [string, string][] = [];
  while (true) {
    parser.refuse("partitioned", "by");
    if (parser.accept("location")) options.push(["path", parser.string()]);
    else if (!parser.accept("options")) return { kind: "read", format, options, columns, at };
    else options.push(...parseOptions(parser));
  }
}

function parseDrop(parser: Parser): Command {
  if (!parser.accept("table")) parser.expect("view");
  const ifExists = parser.accept("if", "exists");
  return { kind: "drop view", at: parser.at, name: parser.dottedName().join("."), ifExists };
}

function parseInsert(parser: Parser): Command {
  const overwrites = parser.accept("overwrite");
  if (!overwrites) parser.expect("into");
  parser.accept("table");
  const { at } = parser;
  const target = parseTableName(parser);
  parser.refuse("partition");
  parser.refuse("by", "name");
  const columns = parser.sees("(") && !seesQuery(parser, 1) ? parseNames(parser) : undefined;
  return { kind: "insert", target, columns, overwrites, query: parser.query(), at };
}

function parseShow(parser: Parser): Command {
  const { at } = parser;
  if (!parser.accept("tables")) throw unsupported("SHOW of anything but TABLES", at);
  const hasPattern = parser.accept("like") || parser.peek().kind === "string";
  return { kind: "show tables", pattern: hasPattern ? parseText(parser) : undefined, at };
}

function parseDescribe(parser: Parser): Command {
  const { at } = parser;
  const isQuery = parser.accept("query") || seesQuery(parser);
  if (!isQuery) parser.accept("table");
  for (const word of ["extended", "formatted", "function", "database"]) {
    if (parser.seesName(1)) parser.refuse(word);
  }
  const query: Plan = isQuery ? parser.query() : parseTableName(parser);
  return { kind: "describe", query, at };
}

function parseExplain(parser: Parser): Command {
  const { at } = parser;
  parser.acceptOneOf(["extended", "formatted", "cost"]);
  return { kind: "explain", query: parser.query(), at };
}

function parseSet(parser: Parser): Command {
  const { at } = parser;
  if (parser.accept("time", "zone")) {
    const value = parser.accept("local")
      ? new Intl.DateTimeFormat().resolvedOptions().timeZone
      : parseText(parser);
    return { kind: "set", key: TIME_ZONE, value, at };
  }
  if (!parser.seesName()) return { kind: "set", at };
  const key = parser.dottedName().join(".");
  if (!parser.accept("=")) return { kind: "set", key, at };
  const isText = parser.peek().kind === "string" || parser.sees("?") || parser.sees(":");
  return { kind: "set", key, value: isText ? parseText(parser) : parser.restOfStatement(), at };
}

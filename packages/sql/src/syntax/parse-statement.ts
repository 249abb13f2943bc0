import { invalid, unsupported } from "../plan/position.js";
import type { Plan, Statement } from "../plan/tree.js";
import { parseQuery } from "./parse-query.js";
import { parseNames } from "./parse-relation.js";
import { tokenize } from "./tokenizer.js";
import { Tokens } from "./tokens.js";

const OTHER_STATEMENTS = (
  "insert update delete merge alter truncate set reset use show describe desc explain cache " +
  "uncache refresh analyze"
).split(" ");

/** Parses statements separated by semicolons. */
export function parseStatements(text: string): Statement[] {
  if (typeof text !== "string") throw invalid(`SQL must be a string, not ${typeof text}.`);
  const tokens = new Tokens(text);
  const statements: Statement[] = [];
  while (tokens.peek().kind !== "end") {
    if (tokens.accept(";")) continue;
    statements.push(parseStatement(tokens));
    if (tokens.peek().kind !== "end" && !tokens.sees(";")) {
      throw tokens.expected("the end of the statement");
    }
  }
  if (statements.length === 0) throw invalid("The SQL text holds no statement.");
  return statements;
}

/** Whether text that does not parse was meant to do more than query. */
export function holdsCommand(text: string): boolean {
  let atStart = true;
  try {
    for (const { key } of tokenize(text)) {
      if (atStart && ["create", "drop", ...OTHER_STATEMENTS].includes(key)) return true;
      atStart = key === ";";
    }
  } catch {
    // The parser has already reported this fault; the tokens before it decide.
  }
  return false;
}

function parseStatement(tokens: Tokens): Statement {
  if (tokens.accept("create")) return parseCreate(tokens);
  if (tokens.accept("drop")) {
    if (!tokens.accept("table")) tokens.expect("view");
    const ifExists = tokens.accept("if", "exists");
    return { kind: "drop view", at: tokens.at, name: tokens.name(), ifExists };
  }
  for (const word of OTHER_STATEMENTS) tokens.refuse(word);
  return { kind: "query", query: parseQuery(tokens) };
}

function parseCreate(tokens: Tokens): Statement {
  const replace = tokens.accept("or", "replace");
  if (!tokens.acceptOneOf(["temporary", "temp"])) {
    throw unsupported("CREATE of anything but a TEMPORARY VIEW", tokens.at);
  }
  if (!tokens.accept("table")) tokens.expect("view");
  const { at } = tokens;
  const name = tokens.name();
  if (tokens.sees("using")) {
    return { kind: "create view", name, replace, query: parseUsing(tokens), at };
  }
  const columns = tokens.sees("(") ? parseNames(tokens) : undefined;
  if (!tokens.accept("as")) throw tokens.expected("USING or AS");
  const query: Plan = { kind: "alias", input: parseQuery(tokens), columns, at };
  return { kind: "create view", name, replace, query, at };
}

function parseUsing(tokens: Tokens): Plan {
  tokens.expect("using");
  const { at } = tokens;
  const format = tokens.dottedName().join(".");
  const options = tokens.accept("options")
    ? tokens.inParentheses(() => tokens.list(() => parseOption(tokens)))
    : [];
  return { kind: "read", format, options, at };
}

function parseOption(tokens: Tokens): [string, string] {
  const key = tokens.peek().kind === "string" ? tokens.next().value : tokens.dottedName().join(".");
  tokens.accept("=");
  const sign = tokens.accept("-") ? "-" : "";
  if (tokens.peek().kind === "number") return [key, sign + tokens.next().value];
  if (sign) throw tokens.expected("a number");
  return [key, tokens.acceptOneOf(["true", "false"]) ?? tokens.string()];
}

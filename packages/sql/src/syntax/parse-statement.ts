import { invalid } from "../plan/position.js";
import type { Expression, Plan, Statement } from "../plan/tree.js";
import { misspeltKeyword } from "./misspelt-keywords.js";
import type { Parameters } from "./parameters.js";
import { COMMAND_WORDS, parseCommand } from "./parse-command.js";
import { parseExpression } from "./parse-expression.js";
import { parseQuery } from "./parse-query.js";
import type { Parser } from "./parser.js";
import { tokenize } from "./tokenizer.js";
import { Tokens } from "./tokens.js";

class SqlParser extends Tokens implements Parser {
  expression(least?: number): Expression {
    return parseExpression(this, least);
  }

  expressions(): Expression[] {
    return this.list(() => parseExpression(this));
  }

  query(): Plan {
    return parseQuery(this);
  }
}

/** Parses statements separated by semicolons. */
export function parseStatements(
  text: string,
  parameters?: Parameters,
  maxDepth?: number,
): Statement[] {
  if (typeof text !== "string") throw invalid(`SQL must be a string, not ${typeof text}.`);
  const parser = new SqlParser(text, parameters, maxDepth);
  const faultIn = (mended: string): number => {
    const again = new SqlParser(mended, parameters?.anew(), maxDepth);
    try {
      parseScript(again);
      return Infinity;
    } catch {
      return again.at.offset;
    }
  };
  try {
    return parseScript(parser);
  } catch (error) {
    const isSyntax = error instanceof Error && error.message.startsWith("Syntax error");
    throw (isSyntax ? misspeltKeyword(text, parser.at.offset, faultIn) : undefined) ?? error;
  }
}

function parseScript(parser: Parser): Statement[] {
  const statements: Statement[] = [];
  while (parser.peek().kind !== "end") {
    if (parser.accept(";")) continue;
    statements.push(parseCommand(parser) ?? { kind: "query", query: parser.query() });
    if (parser.peek().kind !== "end" && !parser.sees(";")) {
      throw parser.expected("the end of the statement");
    }
  }
  if (statements.length === 0) throw invalid("The SQL text holds no statement.");
  parser.parameters.checkAllUsed();
  return statements;
}

/** Whether text that does not parse was meant to do more than query. */
export function holdsCommand(text: string): boolean {
  let atStart = true;
  try {
    for (const { key } of tokenize(text)) {
      if (atStart && COMMAND_WORDS.includes(key)) return true;
      atStart = key === ";";
    }
  } catch {
    // The parser has already reported this fault; the tokens before it decide.
  }
  return false;
}

/** Whether a statement has begun in the text, and no semicolon has ended it. */
export function isUnfinished(text: string): boolean {
  try {
    const last = [...tokenize(text)].at(-2);
    return last !== undefined && last.key !== ";";
  } catch (error) {
    return String(error).includes("never closed") || !text.trimEnd().endsWith(";");
  }
}

export function hasStatement(text: string): boolean {
  try {
    return [...tokenize(text)].some(({ kind, key }) => kind !== "end" && key !== ";");
  } catch {
    return true;
  }
}

/** Parses a text that holds one thing and no more. */
export function parseWhole<Result>(
  text: string,
  parse: (parser: Parser) => Result,
  parameters?: Parameters,
): Result {
  if (typeof text !== "string") throw invalid(`SQL must be a string, not ${typeof text}.`);
  const parser = new SqlParser(text, parameters);
  const result = parse(parser);
  if (parser.peek().kind !== "end") throw parser.expected("the end");
  parser.parameters.checkAllUsed();
  return result;
}

// In `select * form plant`, the parser takes `form` for an alias and stumbles only over `plant`.
import { nearestNames } from "@tsfile-js/core/internal/text";
import { invalid, isSecretAt } from "../plan/position.js";
import { tokenize } from "./tokenizer.js";

const KEYWORDS = (
  "select distinct from where group order by having limit offset window qualify union intersect " +
  "except join inner left right full outer cross using pivot unpivot with values and between " +
  "like case when then else end over partition asc desc create replace temporary view table " +
  "options insert into overwrite describe explain show drop"
).split(" ");

/** Almost any shorter word is close to some keyword. */
const SHORTEST_SUSPECT = 3;

/**
 * An error that names a word beside the fault, if a keyword in its place lets the parser get
 * further. `faultIn` gives the offset at which a text stops parsing, or Infinity.
 */
export function misspeltKeyword(
  text: string,
  fault: number,
  faultIn: (text: string) => number,
): Error | undefined {
  const tokens = [...tokenize(text)];
  const stop = tokens.findIndex(({ offset }) => offset >= fault);
  for (const index of [stop - 1, stop, stop + 1]) {
    if (index < 0 || tokens.at(index)?.kind !== "word") continue;
    const { value, key, offset } = tokens[index];
    const at = { text, offset };
    if (key.length < SHORTEST_SUSPECT || KEYWORDS.includes(key) || isSecretAt(at)) continue;

    const toPass = Math.max(fault, tokens[index + 1].offset);
    const keyword = nearestNames(key, KEYWORDS).find((candidate) => {
      const mended = text.slice(0, offset) + candidate + text.slice(offset + value.length);
      return faultIn(mended) - (candidate.length - value.length) > toPass;
    });
    if (keyword === undefined) continue;
    const advice = `Did you mean ${keyword.toUpperCase()}?`;
    return invalid(`Syntax error: '${value}' is no keyword. ${advice}`, at);
  }
  return undefined;
}

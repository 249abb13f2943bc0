// Splits commands as a POSIX shell would, so that the docs' commands also run where there is none.

const CONTINUATION = /\\\n/.source;
const COMMENT = /#.*/.source;
const OPERATOR = /[\n|&;<>()]/.source;
const WORD = /(?:'[^']*'|"(?:[^"\\]|\\[^])*"|\\.|[^\s'"\\|&;<>()])+/.source;
const TOKEN = new RegExp(`${CONTINUATION}|${COMMENT}|(${OPERATOR})|(${WORD})`, "g");
const PART = /'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\(.)|([^'"\\]+)/g;

/**
 * @typedef {object} Command
 * @property {string[]} words
 * @property {boolean} needsShell Whether it has an operator, a variable, a glob or a substitution.
 */

/** @param {string} word */
function unquote(word) {
  return word.replace(PART, (_, single, double, escaped, bare) => {
    return single ?? escaped ?? bare ?? double.replace(/\\(?:\n|([$`"\\]))/g, "$1");
  });
}

/** @param {string} word */
function expands(word) {
  return [...word.matchAll(PART)].some(
    ([, , double = "", , bare = ""]) =>
      /[$`*?]/.test(bare) || /[$`]/.test(double.replace(/\\[^]/g, "")),
  );
}

/**
 * @param {string} script
 * @returns {Command[]}
 */
export function splitCommands(script) {
  /** @type {Command[]} */
  const commands = [{ words: [], needsShell: false }];
  for (const [, operator, word] of script.matchAll(TOKEN)) {
    const command = commands[commands.length - 1];
    if (word) {
      command.words.push(unquote(word));
      command.needsShell ||= expands(word);
    } else if (operator) {
      const needsShell = operator !== "\n";
      command.needsShell ||= needsShell;
      commands.push({ words: [], needsShell });
    }
  }
  return commands.filter(({ words }) => words.length > 0);
}

// ESLint rules for the direction of imports within a package. Types, re-exports and `import()`
// all count. The layers themselves are listed in eslint.config.js.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/**
 * @import { Rule } from "eslint"
 * @typedef {{ file: string, start: number }} Import
 * @typedef {(string | string[])[]} Layers
 */

/** @param {ts.Node} node */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
    return node.argument.literal;
  const isLoad = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isLoad ? node.arguments[0] : undefined;
}

/** @type {Map<string, { text: string, imports: Import[] }>} */
const parsed = new Map();

/**
 * The files that a source imports by a relative path. It is parsed again only if it has changed.
 * @param {string} file
 * @param {string} text
 */
function importsIn(file, text) {
  const known = parsed.get(file);
  if (known?.text === text) return known.imports;
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  /** @type {Import[]} */
  const imports = [];
  /** @param {ts.Node} node */
  function visit(node) {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier) && specifier.text.startsWith(".")) {
      const stem = resolve(dirname(file), specifier.text).replace(/\.js$/, "");
      const ending = existsSync(`${stem}.tsx`) ? "tsx" : "ts";
      imports.push({ file: `${stem}.${ending}`, start: specifier.getStart(source) });
    }
    ts.forEachChild(node, visit);
  }
  visit(source);
  parsed.set(file, { text, imports });
  return imports;
}

/** @param {string} file */
function importsOnDisk(file) {
  return existsSync(file) ? importsIn(file, readFileSync(file, "utf8")) : [];
}

/**
 * The shortest chain of imports from `start` to `goal`, if there is one.
 * @param {string} start
 * @param {string} goal
 * @param {Set<string>} deadEnds Files known not to lead to `goal`. A failed search adds to them.
 */
function chainBetween(start, goal, deadEnds) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    if (deadEnds.has(file)) continue;
    for (const next of importsOnDisk(file)) {
      if (!chains.has(next.file)) chains.set(next.file, [...chain, next.file]);
    }
  }
  for (const file of chains.keys()) deadEnds.add(file);
  return undefined;
}

/**
 * Reports each import of the linted file for which `faultOf` gives a message.
 * @param {Rule.RuleContext} context
 * @param {(imported: string) => string | undefined} faultOf
 * @returns {Rule.RuleListener}
 */
function checkImports(context, faultOf) {
  const { filename, sourceCode } = context;
  return {
    Program() {
      for (const { file, start } of importsIn(filename, sourceCode.text)) {
        const message = faultOf(file);
        if (message) context.report({ message, loc: sourceCode.getLocFromIndex(start) });
      }
    },
  };
}

/**
 * @param {string} folder
 * @param {string} file
 */
function pathFrom(folder, file) {
  return relative(resolve(ROOT, folder), file).replaceAll(sep, "/");
}

/**
 * Why one file may not import another, if it may not. The paths start at the layered folder.
 * @param {string} from
 * @param {string} to
 * @param {Layers} layers
 */
function layerFault(from, to, layers) {
  const names = layers.flat();
  const [own, other] = [from, to].map((path) => {
    const [top] = path.split("/");
    return top === path && !names.includes(top) ? "*" : top;
  });
  if (own === other || own === ".." || other === "..") return undefined;
  const unlisted = [own, other].find((name) => !names.includes(name));
  if (unlisted) return `${unlisted} is in no layer. Give it one in eslint.config.js.`;
  const [ownLevel, otherLevel] = [own, other].map((name) =>
    layers.findIndex((layer) => [layer].flat().includes(name)),
  );
  return otherLevel < ownLevel
    ? undefined
    : `${from} may not import ${to}, which is not in a lower layer.`;
}

/** @type {Record<string, Rule.RuleModule>} */
export const rules = {
  "no-rings": {
    create(context) {
      const { filename } = context;
      const deadEnds = new Set();
      return checkImports(context, (imported) => {
        const chain = chainBetween(imported, filename, deadEnds);
        const names = chain?.map((file) => pathFrom(dirname(filename), file));
        return names && `This import closes a ring: ${names.join(" -> ")}.`;
      });
    },
  },

  // Its option maps folders, from the repository's root, to their layers.
  downward: {
    meta: { schema: [{ type: "object" }] },
    create(context) {
      /** @type {[string, Layers][]} */
      const folders = Object.entries(context.options[0]);
      return checkImports(context, (imported) =>
        folders
          .map(([folder, layers]) =>
            layerFault(pathFrom(folder, context.filename), pathFrom(folder, imported), layers),
          )
          .find(Boolean),
      );
    },
  },
};

// Cells `require` Arrow's CommonJS build, while we import its ES modules. The writers of one make
// corrupt bytes from the tables of the other, without an error.
import { createRequire, Module } from "node:module";
import * as arrow from "apache-arrow";

type Arrow = typeof arrow;

/** Makes cells get our copy from now on. Gives every copy that is in use. */
export function shareArrow(): Arrow[] {
  const require = createRequire(import.meta.url);
  const path = require.resolve("apache-arrow");
  const earlier = require.cache[path]?.exports as Arrow | undefined;
  const exports = { ...arrow, __esModule: true };
  require.cache[path] = Object.assign(new Module(path), { filename: path, loaded: true, exports });
  if (!earlier) return [arrow];

  // A cell has already loaded the CommonJS build. The two builds only need to accept each other's
  // types.
  acceptTypes(earlier, arrow);
  acceptTypes(arrow, earlier);
  return [arrow, earlier];
}

function acceptTypes(own: Arrow, other: Arrow): void {
  const isOrdinaryInstance = Function.prototype[Symbol.hasInstance];
  Object.defineProperty(own.DataType, Symbol.hasInstance, {
    value(this: { name: string }, value: unknown): boolean {
      const twin: unknown = other[this.name as keyof Arrow];
      return [this, twin].some((type) => isOrdinaryInstance.call(type, value));
    },
  });
}

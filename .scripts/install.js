// Runs before anything is installed, so it may import only Node's own modules.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string} file */
function lockedPackages(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {};
}

/**
 * Compares the lock file with npm's own record of what it installed, whoever ran npm.
 * @param {string} root
 */
export function isInstalled(root) {
  const installed = lockedPackages(join(root, "node_modules", ".package-lock.json"));
  const wanted = lockedPackages(join(root, "package-lock.json"));
  return Object.entries(wanted).every(([path, entry]) => {
    if (!path.includes("node_modules/")) return true;
    // Optional packages are mostly binaries for other platforms.
    if (!(path in installed)) return entry.optional === true;
    return installed[path].version === entry.version;
  });
}

/**
 * No dependency needs its install script, and our own `prepare` must not start a second build.
 * @param {string} root
 */
export function install(root) {
  const command = "npm install --no-save --ignore-scripts --include=dev --include=optional";
  // On Windows npm is a batch file, which only a shell can start.
  return spawnSync(command, { cwd: root, shell: true, encoding: "utf8" });
}

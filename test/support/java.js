import { readFile, writeFile } from "node:fs/promises";
import { basename, delimiter, join } from "node:path";
import { cachedFolder } from "./cache.js";
import { findTool, run } from "./processes.js";

const JAVA = { title: "Java (JDK 17 or later)", names: ["java"], setting: "TSFILE_JAVA" };
const JAVAC = { title: "Java (JDK 17 or later)", names: ["javac"], setting: "TSFILE_JAVAC" };
const MAVEN = { title: "Maven", names: ["mvn"], setting: "TSFILE_MAVEN" };

/**
 * Fetches a POM's dependencies, and returns them as a class path.
 * @param {string | URL} [pomFile] Default: Apache's TsFile library.
 */
export async function mavenClassPath(pomFile = new URL("pom.xml", import.meta.url)) {
  const pom = await readFile(pomFile, "utf8");
  const folder = await cachedFolder("java/jars", [pom], async (cwd) => {
    const maven = findTool(MAVEN);
    // On Windows Maven is a batch file, which only a shell can start.
    const shell = process.platform === "win32";
    const args = ["-q", "-B", "dependency:copy-dependencies", "-DoutputDirectory=lib"];
    await writeFile(join(cwd, "pom.xml"), pom);
    await run(shell ? `"${maven}"` : maven, args, { cwd, shell });
  });
  return join(folder, "lib", "*");
}

/**
 * Compiles a one-file Java program against a POM's dependencies, and says how to start it.
 * @param {string} source The path of the .java file.
 * @param {string | URL} [pomFile] Default: Apache's TsFile library.
 */
export async function compileJava(source, pomFile) {
  const java = findTool(JAVA);
  const main = basename(source, ".java");
  const jars = await mavenClassPath(pomFile);
  const inputs = [jars, await readFile(source, "utf8")];
  const classes = await cachedFolder(`java/${main}`, inputs, (folder) => {
    const options = ["--release", "17", "-proc:none", "-encoding", "UTF-8"];
    return run(findTool(JAVAC), [...options, "-cp", jars, "-d", folder, source]);
  });
  return { java, classPath: classes + delimiter + jars, main };
}

/**
 * Runs a one-file Java program against Apache's library, and returns its standard output.
 * @param {string} source The path of the .java file.
 * @param {string[]} args
 * @param {{ input?: string, flags?: string[] }} [options] `flags` go to the virtual machine.
 */
export async function runJava(source, args, { input, flags = [] } = {}) {
  const { java, classPath, main } = await compileJava(source);

  // The bloom filter hashes names in the default charset, so that is pinned.
  const properties = ["-Dfile.encoding=UTF-8", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"];
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  return run(java, [...flags, ...properties, "-cp", classPath, main, ...args], { input, env });
}

import { readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, delimiter, join } from "node:path";
import { cachedFolder } from "./cache.js";
import { findTool, run } from "./processes.js";

const JAVA = { title: "Java (JDK 17 or later)", names: ["java"], setting: "TSFILE_JAVA" };
const JAVAC = { title: "Java (JDK 17 or later)", names: ["javac"], setting: "TSFILE_JAVAC" };
const JAR = { title: "Java (JDK 17 or later)", names: ["jar"], setting: "TSFILE_JAR" };
const MAVEN = { title: "Maven", names: ["mvn"], setting: "TSFILE_MAVEN" };

function runMaven(args, cwd) {
  const maven = findTool(MAVEN);
  // On Windows Maven is a batch file, which only a shell can start.
  const shell = process.platform === "win32";
  return run(shell ? `"${maven}"` : maven, ["-q", "-B", ...args], { cwd, shell });
}

/**
 * Fetches one jar, and returns a folder that holds some of its contents.
 * @param {string} artifact Its Maven coordinates.
 * @param {string[]} paths
 */
export function unpackedArtifact(artifact, paths) {
  return cachedFolder("java/unpacked", [artifact, ...paths], async (cwd) => {
    await runMaven(["dependency:copy", `-Dartifact=${artifact}`, `-DoutputDirectory=${cwd}`], cwd);
    const jars = (await readdir(cwd)).filter((name) => name.endsWith(".jar"));
    await run(findTool(JAR), ["xf", jars[0], ...paths], { cwd });
    await rm(join(cwd, jars[0]));
  });
}

/**
 * Fetches a POM's dependencies, and returns them as a class path.
 * @param {string | URL} [pomFile] Default: Apache's TsFile library.
 */
export async function mavenClassPath(pomFile = new URL("pom.xml", import.meta.url)) {
  const pom = await readFile(pomFile, "utf8");
  const folder = await cachedFolder("java/jars", [pom], async (cwd) => {
    await writeFile(join(cwd, "pom.xml"), pom);
    await runMaven(["dependency:copy-dependencies", "-DoutputDirectory=lib"], cwd);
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

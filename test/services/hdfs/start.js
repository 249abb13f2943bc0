import { userInfo } from "node:os";
import { JavaServer, launcherBeside } from "../java-server.js";

const READY = /^ready: rpc (\d+), web (\d+), standby (\d+)\r?\n/m;

/**
 * Starts Hadoop, and returns after a first write has succeeded.
 * @param {string} folder
 * @param {Record<string, string | number>} properties As in hdfs-site.xml.
 */
export async function startHdfs(folder, properties) {
  const server = new JavaServer("HDFS", await launcherBeside(import.meta.url), {
    folder,
    flags: [
      "-Xmx512m",
      "-XX:TieredStopAtLevel=1",
      "--add-opens=java.base/java.lang=ALL-UNNAMED",
      `-Dlog4j.configuration=${new URL("log4j.properties", import.meta.url).href}`,
    ],
    args: [folder, ...Object.entries(properties).map(([key, value]) => `${key}=${value}`)],
  });
  try {
    const ports = await server.until(() => READY.exec(server.log()));
    const [rpcPort, webPort, standbyWebPort] = ports.slice(1).map(Number);
    const superuser = process.env.HADOOP_USER_NAME || userInfo().username;
    return { rpcPort, webPort, standbyWebPort, superuser, stop: () => server.stop() };
  } catch (error) {
    await server.stop();
    throw error;
  }
}

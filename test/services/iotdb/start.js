import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { attempt } from "../../support/processes.js";
import { JavaServer, launcherBeside } from "../java-server.js";
import { freePorts, isListening } from "../ports.js";

const LOGGING = `-Dlogback.configurationFile=${fileURLToPath(new URL("logback.xml", import.meta.url))}`;
const OPENED = ["util.concurrent", "lang", "util", "nio", "io", "net"].map(
  (name) => `java.${name}`,
);
const PORT_KEYS = [
  "dn_rpc_port",
  "cn_internal_port",
  "cn_consensus_port",
  "dn_internal_port",
  "dn_mpp_data_exchange_port",
  "dn_schema_region_consensus_port",
  "dn_data_region_consensus_port",
];
const CONFIG_NODE = {
  name: "IoTDB-ConfigNode",
  main: "org.apache.iotdb.confignode.service.ConfigNode",
  flags: ["-Xmx384m", "-XX:TieredStopAtLevel=1"],
};
const DATA_NODE = {
  name: "IoTDB-DataNode",
  main: "org.apache.iotdb.db.service.DataNode",
  flags: ["-Xmx1536m", "-XX:MaxDirectMemorySize=512m", "-DOFF_HEAP_MEMORY=512M"],
};

/**
 * Starts IoTDB, and returns after a first write has succeeded.
 * @param {string} folder
 * @param {Record<string, string | number>} properties As in iotdb-system.properties.
 */
export async function startIoTDB(folder, properties) {
  const launcher = await launcherBeside(import.meta.url);
  const [port, configPort] = await configure(folder, properties);

  /** @type {JavaServer[]} */
  const servers = [];
  /** @param {typeof DATA_NODE} node */
  const launch = ({ name, main, flags }) => {
    const options = { folder, flags: [...flags, ...sharedFlags(folder)], args: [main, "-s"] };
    const server = new JavaServer(name, launcher, options);
    servers.push(server);
    return server;
  };
  const stop = async () => {
    await Promise.all(servers.map((server) => server.stop()));
  };

  const { key_store_path: store, key_store_pwd: secret } = properties;
  const probe = [port, ...(store ? [store, secret] : [])].map(String);
  const startDataNode = () =>
    launch(DATA_NODE).until(
      async () => (await isListening(port)) && acceptsWrites(launcher, probe),
    );

  try {
    await launch(CONFIG_NODE).until(() => isListening(configPort));
    await startDataNode();
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    ...{ url: `127.0.0.1:${port}`, username: "root", password: "root", folder, stop },
    killDataNode: () => servers[servers.length - 1].stop(),
    startDataNode,
  };
}

/**
 * Writes the configuration, and returns the ports in the order of `PORT_KEYS`.
 * @param {string} folder
 * @param {Record<string, string | number>} properties
 */
async function configure(folder, properties) {
  const ports = await freePorts(PORT_KEYS.length);
  const seed = `127.0.0.1:${ports[1]}`;
  const lines = [
    await readFile(new URL("iotdb-system.properties", import.meta.url), "utf8"),
    ...PORT_KEYS.map((key, index) => `${key}=${ports[index]}`),
    `cn_seed_config_node=${seed}`,
    `dn_seed_config_node=${seed}`,
    ...Object.entries(properties).map(([key, value]) => `${key}=${value}`),
  ];
  await mkdir(join(folder, "conf"), { recursive: true });
  await writeFile(join(folder, "conf", "iotdb-system.properties"), `${lines.join("\n")}\n`);
  return ports;
}

/** @param {string} folder */
function sharedFlags(folder) {
  return [
    ...[...OPENED, "sun.nio.ch"].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...["CONFIGNODE", "IOTDB", "TSFILE"].flatMap((part) => [
      `-D${part}_HOME=${folder}`,
      `-D${part}_DATA_HOME=${folder}`,
      `-D${part}_CONF=${join(folder, "conf")}`,
    ]),
    LOGGING,
    "-Diotdb-foreground=yes",
    "-Duser.timezone=UTC",
  ];
}

/**
 * @param {Awaited<ReturnType<typeof launcherBeside>>} launcher
 * @param {string[]} probe The port and, for TLS, a store of certificates with its password.
 */
async function acceptsWrites({ java, classPath, main }, probe) {
  const flags = ["-Xmx128m", "-XX:TieredStopAtLevel=1", LOGGING, "-cp", classPath];
  const { status } = await attempt(java, [...flags, main, "probe", ...probe]);
  return status === 0;
}

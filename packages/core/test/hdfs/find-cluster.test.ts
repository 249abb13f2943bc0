import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hadoopSetup } from "../../src/storage/hdfs/node.js";
import { findCluster } from "../../src/storage/hdfs/find-cluster.js";
import { parseHdfsUrl } from "../../src/storage/hdfs/hdfs-url.js";
import { SiteConfiguration } from "../../src/storage/hdfs/site-configuration.js";
import { siteXml } from "../../../../test/services/hdfs/site-xml.js";

function clusterOf(url: string, { site = {}, variables = {}, port = undefined as unknown } = {}) {
  const siteFiles = () => [{ path: "hdfs-site.xml", text: siteXml(site) }];
  const setup = { variables, accountName: "account", siteFiles };
  return findCluster(parseHdfsUrl(url), port as number | undefined, setup);
}

function configurationOf(...bodies: string[]) {
  const files = bodies.map((body) => ({
    path: "site.xml",
    text: `<?xml version="1.0"?>\n<configuration>${body}</configuration>`,
  }));
  return new SiteConfiguration(files, { HOST: "nn", EMPTY: "" });
}

const SINGLE = { "dfs.namenode.http-address": "0.0.0.0:50070" };
const PAIR = {
  "dfs.ha.namenodes.plant": "one, two",
  "dfs.namenode.rpc-address.plant.one": "a:8020",
  "dfs.namenode.rpc-address.plant.two": "b:8020",
  "dfs.namenode.http-address.plant.one": "a-web:1",
  "dfs.namenode.http-address.plant.two": "0.0.0.0:2",
};

describe("URLs", () => {
  test.each([
    ["hdfs://nn:9000/a/b?c#d*[e]{f,g}", "/a/b?c#d*[e]{f,g}"],
    ["HDFS://nn/a%20b c+d\\e", "/a%20b c+d\\e"],
    ["webhdfs://[::1]:1//a/./b/../c/", "/a/c"],
    ["hdfs://nn/../..", "/"],
    ["hdfs://nn", "/"],
    ["hdfs:/a@b", "/a@b"],
    [new URL("hdfs://nn/a b/é%25/f?.tsfile"), "/a b/é%/f?.tsfile"],
  ])("%s has the path %s", (url, path) => {
    expect(parseHdfsUrl(url).path).toBe(path);
  });

  test.each([
    ["hdfs:data", /absolute path/],
    ["hdfs://nn:70000/a", /valid host and port/],
    ["hdfs://nn:SECRET/a", /valid host and port/],
    ["hdfs://me:SECRET@nn/a", /HADOOP_USER_NAME/],
    ["webhdfs://nn/a?op=OPEN&delegation=SECRET", /no query string/],
  ])("%s is refused without being repeated", (url, message) => {
    expect(() => parseHdfsUrl(url)).toThrow(message);
    expect(() => parseHdfsUrl(url)).not.toThrow(/SECRET/);
  });
});

describe("the address of WebHDFS", () => {
  const variables = { TSFILE_WEBHDFS_PORT: "2" };
  const secure = { "dfs.http.policy": "HTTPS_ONLY", "dfs.namenode.https-address": "nn:4" };
  const sharing = {
    "dfs.ha.namenodes.ns": "one,two",
    "dfs.namenode.rpc-address.ns.one": "a:8020",
    "dfs.namenode.rpc-address.ns.two": "b:8020",
    "dfs.namenode.http-address.ns": "0.0.0.0:8",
    "dfs.namenode.http-address.ns.two": "[0:0:0:0:0:0:0:0]:9",
  };
  const federated = {
    "dfs.namenode.rpc-address.east": "e:8020",
    "dfs.namenode.http-address.east": "e:5",
  };

  test.each([
    ["hdfs://nn:9000/", { port: 1, variables, site: SINGLE }, ["http://nn:1"]],
    ["hdfs://nn:9000/", { variables, site: SINGLE }, ["http://nn:2"]],
    ["hdfs://nn:9000/", { site: SINGLE }, ["http://nn:50070"]],
    ["hdfs://nn:9000/", { variables: { TSFILE_WEBHDFS_PORT: "" } }, ["http://nn:9870"]],
    ["hdfs://[::1]/", {}, ["http://[::1]:9870"]],
    ["hdfs://nn/", { site: secure }, ["https://nn:4"]],
    ["webhdfs://nn:3/", { port: 1, variables }, ["http://nn:3"]],
    ["webhdfs://nn/", { site: SINGLE }, ["http://nn:50070"]],
    ["swebhdfs://nn:3/", {}, ["https://nn:3"]],
    ["swebhdfs://nn/", { site: SINGLE }, ["https://nn:9871"]],
    ["hdfs://plant/", { site: PAIR }, ["http://a-web:1", "http://b:2"]],
    ["hdfs://plant/", { site: PAIR, port: 7 }, ["http://a-web:7", "http://b:7"]],
    ["hdfs://b:8020/", { site: PAIR }, ["http://b:2"]],
    ["hdfs://other:8020/", { site: PAIR }, ["http://other:9870"]],
    ["hdfs://ns/", { site: sharing }, ["http://a:8", "http://b:9"]],
    ["hdfs://a:8020/", { site: sharing }, ["http://a:8"]],
    ["hdfs://nn/", { site: { "dfs.http.address": "0.0.0.0:8" } }, ["http://nn:8"]],
    ["hdfs://nn/", { port: 1, site: { "dfs.namenode.http-address": "${me}:0" } }, ["http://nn:1"]],
    ["hdfs://east/", { site: federated }, ["http://e:5"]],
    ["hdfs:///a", { site: { "fs.defaultFS": "hdfs://nn:9000" } }, ["http://nn:9870"]],
    ["webhdfs:///a", { site: { "fs.defaultFS": "hdfs://nn:9000" } }, ["http://nn:9870"]],
    ["hdfs:///a", { site: { "fs.default.name": "swebhdfs://nn:6" } }, ["https://nn:6"]],
  ])("of %s with %j is %j", (url, given, origins) => {
    expect(clusterOf(url, given).origins).toEqual(origins);
  });

  test.each([
    ["hdfs:///a", {}, /names no host.*fs\.defaultFS/],
    ["hdfs:///a", { site: { "fs.defaultFS": "file:///" } }, /names no host/],
    ["hdfs://nn/", { port: 70_000 }, /"70000" is not a port.*webhdfsPort/],
    ["hdfs://nn/", { variables: { TSFILE_WEBHDFS_PORT: "0x50" } }, /Set TSFILE_WEBHDFS_PORT/],
    ["hdfs://nn/", { site: { "dfs.namenode.http-address": "nn:${port}" } }, /must be HOST:PORT/],
    ["hdfs://ns/", { site: { "dfs.ha.namenodes.ns": "x" } }, /Set dfs.namenode.http-address.ns.x/],
  ])("of %s with %j is refused", (url, given, message) => {
    expect(() => clusterOf(url, given)).toThrow(message);
  });

  test("the user is HADOOP_USER_NAME, else the account", () => {
    expect(clusterOf("hdfs://nn/", { variables: { HADOOP_USER_NAME: "etl" } }).user).toBe("etl");
    expect(clusterOf("hdfs://nn/", { variables: { HADOOP_USER_NAME: "" } }).user).toBe("account");
  });
});

describe("site files", () => {
  test("comments, CDATA, attributes and entities", () => {
    const site = configurationOf(`
      <!-- <property><name>hidden</name><value>1</value></property> -->
      <property name="a" value='x &amp; &#x79;&#122;'/>
      <property>
        <description>Not the &lt;value&gt;.</description>
        <value> <![CDATA[<!-- &amp; -->]]> </value>
        <name> b </name>
      </property>
      <property><name>empty</name><value/></property>`);
    expect(site.keys()).toEqual(["a", "b"]);
    expect([site.get("a"), site.get("b")]).toEqual(["x & yz", "<!-- &amp; -->"]);
  });

  test("a later value wins unless the earlier is final", () => {
    const site = configurationOf(
      '<property name="a" value="1"/><property name="b" value="1" final="true"/>',
      '<property name="a" value="2"/><property name="b" value="2"/>',
    );
    expect([site.get("a"), site.get("b")]).toEqual(["2", "1"]);
  });

  test("an empty value replaces none, but can be final", () => {
    const site = configurationOf(
      '<property name="a" value="1"/><property name="b" final="true"><value/></property>',
      '<property name="a"><value></value></property><property name="b" value="2"/>',
    );
    expect([site.get("a"), site.get("b")]).toEqual(["1", undefined]);
  });

  test("an XInclude stands for its file, or else for its fallback", () => {
    const folder = mkdtempSync(join(tmpdir(), "tsfile-js-"));
    onTestFinished(() => {
      rmSync(folder, { recursive: true });
      vi.unstubAllEnvs();
    });
    vi.stubEnv("HADOOP_CONF_DIR", folder);
    const set = (name: string, value: string) => `<property name="${name}" value="${value}"/>`;
    const include = (href: string, fallback: string) =>
      `<xi:include href="${href}"><xi:fallback>${fallback}</xi:fallback></xi:include>`;
    const write = (name: string, ...elements: string[]) =>
      writeFileSync(join(folder, name), `<configuration>${elements.join("")}</configuration>`);
    const read = () => new SiteConfiguration(hadoopSetup().siteFiles(), {});

    mkdirSync(join(folder, "more"));
    writeFileSync(join(folder, "more", "lone.xml"), set("c", "lone"));
    write("more/ha.xml", set("a", "ha"), set("b", "ha"), '<xi:include href="lone.xml"/>');
    write(
      "hdfs-site.xml",
      set("a", "early"),
      include("more/ha.xml", include("none.xml", set("a", "no")) + set("c", "no")),
      include("none.xml", set("d", "fallback")),
      '<xi:include href="none.xml"/>',
      set("b", "late"),
    );
    expect(["a", "b", "c", "d"].map((key) => read().get(key))).toEqual([
      "ha",
      "late",
      "lone",
      "fallback",
    ]);

    write("more/ha.xml", `<xi:include href="${pathToFileURL(folder).href}/hdfs-site.xml"/>`);
    expect(read).toThrow("hdfs-site.xml includes itself");
  });

  test.each([
    ["${env.HOST}:${port}", "nn:1"],
    ["${env.NONE-x}${env.EMPTY:-y}${env.EMPTY-z}", "xy"],
    ["${unknown}", "${unknown}"],
    ["${a}", "${a}"],
  ])("%s becomes %s", (value, expected) => {
    const site = configurationOf(
      `<property name="a" value="${value}"/><property name="port" value="1"/>`,
    );
    expect(site.get("a")).toBe(expected);
  });

  test("a file that was cut short is refused by name", () => {
    const files = [{ path: "conf/hdfs-site.xml", text: siteXml(SINGLE).slice(0, -10) }];
    expect(() => new SiteConfiguration(files, {})).toThrow(/conf\/hdfs-site.xml has no complete/);
  });

  test("any value survives being written as XML", () => {
    const pieces = fc.constantFrom(
      "<",
      ">",
      "&",
      "amp;",
      '"',
      "<!--",
      "-->",
      "</value>",
      "é",
      "a b",
    );
    const values = fc.string({ unit: pieces, minLength: 1 });
    const property = fc.property(values, values, (a, b) => {
      const site = new SiteConfiguration([{ path: "site.xml", text: siteXml({ a, b }) }], {});
      expect([site.get("a"), site.get("b")]).toEqual([a, b]);
    });
    fc.assert(property, { seed: 1 });
  });
});

/**
 * The text of a file such as hdfs-site.xml.
 * @param {Record<string, string | number>} properties
 */
export function siteXml(properties) {
  const lines = Object.entries(properties).map(([name, value]) => {
    const text = String(value).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return `  <property><name>${name}</name><value>${text}</value></property>`;
  });
  return ["<configuration>", ...lines, "</configuration>"].join("\n");
}

/**
 * Changes files through WebHDFS as the superuser, with none of the code under test.
 * @param {{ webPort: number, superuser: string }} hdfs
 */
export function hdfsFiles({ webPort, superuser }) {
  /**
   * @param {string} method
   * @param {string} path
   * @param {Record<string, string>} parameters
   * @param {Uint8Array | string} [data] Goes to the DataNode that the NameNode chooses.
   * @returns {Promise<any>}
   */
  async function call(method, path, parameters, data) {
    const query = new URLSearchParams({ ...parameters, "user.name": superuser, noredirect: "true" });
    const encoded = path.split("/").map(encodeURIComponent).join("/");
    const answer = await send(`http://127.0.0.1:${webPort}/webhdfs/v1${encoded}?${query}`, method);
    return data === undefined ? answer : send(answer.Location, method, data);
  }

  return {
    call,
    /**
     * @param {string} path
     * @param {Uint8Array | string} data
     */
    put: (path, data) => call("PUT", path, { op: "CREATE", overwrite: "true" }, data),
  };
}

/**
 * @param {string} url
 * @param {string} method
 * @param {Uint8Array | string} [data]
 */
async function send(url, method, data) {
  const response = await fetch(url, { method, body: data && Buffer.from(data) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${url} gave ${response.status}: ${text}`);
  return text === "" ? undefined : JSON.parse(text);
}

import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";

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
    const query = new URLSearchParams({
      ...parameters,
      "user.name": superuser,
      noredirect: "true",
    });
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
 * Not with `fetch`, which fails on the "100 Continue" that a DataNode sends unasked.
 * @param {string} url
 * @param {string} method
 * @param {Uint8Array | string} [data]
 */
async function send(url, method, data) {
  const [response] = await once(request(url, { method, agent: false }).end(data), "response");
  const body = await text(response);
  const status = response.statusCode;
  if (status >= 300) throw new Error(`${method} ${url} gave ${status}: ${body}`);
  return body === "" ? undefined : JSON.parse(body);
}

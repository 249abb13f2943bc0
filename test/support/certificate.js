import { join } from "node:path";
import { findTool, run } from "./processes.js";

const KEYTOOL = { title: "Java (JDK 17 or later)", names: ["keytool"], setting: "TSFILE_KEYTOOL" };

/**
 * Makes a self-signed certificate for 127.0.0.1, and a PKCS #12 store with its key.
 * @param {string} folder
 */
export async function makeCertificate(folder) {
  const keys = join(folder, "keys.p12");
  const certificate = join(folder, "certificate.pem");
  const passphrase = "throwaway";
  const keytool = (/** @type {string[]} */ ...args) =>
    run(findTool(KEYTOOL), [...args, "-keystore", keys, "-storepass", passphrase]);
  await keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=test", "-ext", "san=ip:127.0.0.1");
  await keytool("-exportcert", "-rfc", "-file", certificate);
  return { keys, passphrase, certificate };
}
